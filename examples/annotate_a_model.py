"""Says which known pathways a cobrapy model has, and which of their steps it lacks.

python examples/annotate_a_model.py [MODEL.xml DUMP...]

With no arguments it takes the E. coli core model that cobrapy ships, and the bundled pathways.
"""

import sys

import cobra.io
import pathdb

paths = sys.argv[1:]
model = cobra.io.read_sbml_model(paths[0]) if paths else cobra.io.load_model("textbook")

with pathdb.open() as db:
    db.load(paths[1:] or pathdb.example())
    cover = db.cover(model, min_completeness=0.6)

print(f"{cover.explained} of {cover.steps} reactions are explained")
for pathway in cover.pathways:
    print(f"{pathway.completeness:5.0%}  {pathway.name}")
    for step in pathway.missing:
        print(f"         lacks {step.name}")
