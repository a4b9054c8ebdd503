"""Keeps a store inside a program: loads files, adds a typed pathway, searches and aligns."""

import io
import pathlib
import tempfile

import pathdb

MINE = """pathway,substrate,enzyme,product
aspartate-branch,L-aspartate,2.7.2.4,L-4-aspartyl phosphate
aspartate-branch,L-4-aspartyl phosphate,1.2.1.11,L-aspartate semialdehyde
"""

with tempfile.TemporaryDirectory() as folder, pathdb.open(pathlib.Path(folder, "my.db")) as db:
    db.load(pathdb.example(), source="textbook")
    db.load(io.StringIO(MINE), source="lab")

    hits = db.search("lab:aspartate-branch", top=3).hits
    for hit in hits:
        print(f"{hit.score:.2f}  {hit.name}  ({hit.query_coverage:.0%} of my steps)")

    for mapping in db.align("lab:aspartate-branch", hits[0]).mappings:
        print(" + ".join(mapping.left), "is", " + ".join(mapping.right))
