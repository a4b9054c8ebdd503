"""Generates the benchmark corpora from the real data in ../shared/data.

python3 tools/corpus.py FOLDER [organisms] [organisms-10x] [metacyc] [biopax]
"""

import gzip
import random
import re
import sys
import tarfile
from collections.abc import Callable, Iterator
from pathlib import Path
from xml.etree import ElementTree

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"

Map = tuple[str, dict[str, list[str]]]
"""A map's number, and for each EC number the rest of a table row for each of its terms."""


def reference_maps() -> Iterator[Map]:
    """Reads KEGG's reference maps, without pathdb, so that the peers can check it."""
    with tarfile.open(DATA / "kegg" / "ec-2010.tar.gz") as archive:
        for member in sorted(archive, key=lambda member: member.name):
            file = archive.extractfile(member)
            if file is None:
                continue
            root = ElementTree.parse(file).getroot()
            enzymes: dict[str, set[str]] = {}
            for entry in root.iterfind("entry[@type='enzyme']"):
                for name in entry.get("reaction", "").split():
                    enzymes.setdefault(name, set()).update(ids(entry))
            terms: dict[str, set[str]] = {}
            for reaction in root.iterfind("reaction"):
                substrates, products = (
                    [compound for side in reaction.iterfind(tag) for compound in ids(side)]
                    for tag in ("substrate", "product")
                )
                pairs = [(a, b) for a in substrates for b in products]
                if reaction.get("type") == "reversible":
                    pairs += [(b, a) for a, b in pairs]
                for name in reaction.get("name", "").split():
                    for ec in enzymes.get(name, ()):
                        terms.setdefault(ec, set()).update(f"{a}\t{ec}\t{b}\n" for a, b in pairs)
            yield root.get("number", ""), {ec: sorted(rows) for ec, rows in terms.items() if rows}


def ids(element: ElementTree.Element) -> list[str]:
    return [name.split(":")[-1] for name in element.get("name", "").split()]


def organisms(path: Path, copies: int = 1) -> None:
    """Each map restricted to each organism's enzymes.

    Every further copy of an organism loses 2% of its enzymes and gains as many, each drawn as
    often as organisms have it.
    """
    maps = list(reference_maps())
    with gzip.open(DATA / "kegg" / "organism-ec.tsv.gz", "rt") as file:
        genomes = [(code, ecs.split()) for code, ecs in (line.split("\t") for line in file)]
    pool = [ec for _, ecs in genomes for ec in ecs]
    with path.open("w") as table:
        table.write("pathway\torganism\tsubstrate\tenzyme\tproduct\n")
        for copy in range(copies):
            dice = random.Random(copy)
            for code, ecs in genomes:
                name, present = code, set(ecs)
                if copy > 0:
                    name, changes = f"{code}{copy}-", len(ecs) // 50
                    present -= set(dice.sample(ecs, changes))
                    present |= set(dice.choices(pool, k=changes))
                for number, terms in maps:
                    start = f"{name}{number}\t{name.rstrip('-')}\t"
                    rows = [row for ec in sorted(present & terms.keys()) for row in terms[ec]]
                    table.write(start.join(["", *rows]))


def metacyc(folder: Path) -> None:
    """Ten renamed copies of the alga's flat files: 3,040 pathways and 21,950 reactions."""
    source = DATA / "biocyc" / "alga-1.0"
    copied = ["pathways", "reactions", "compounds", "enzrxns", "proteins", "genes"]
    texts = {name: (source / f"{name}.dat").read_text("latin-1") for name in copied}
    frames = {frame for text in texts.values() for frame in re.findall(r"UNIQUE-ID - (\S+)", text)}
    folder.mkdir()
    for name in ["classes", "species"]:
        (folder / f"{name}.dat").write_bytes((source / f"{name}.dat").read_bytes())
    for name, text in texts.items():
        words = re.split(r'([\s()"|]+)', text)
        with (folder / f"{name}.dat").open("w", encoding="latin-1") as file:
            file.write(text)
            for copy in range(1, 10):
                renamed = "".join(f"{word}-{copy}" if word in frames else word for word in words)
                # Without their own names, links and structures, the copies would be one compound.
                renamed = re.sub(r"(?m)^((?:COMMON-NAME|SYNONYMS) - )", rf"\1copy{copy} ", renamed)
                renamed = re.sub(r'(?m)^(DBLINKS - \(\S+ "\D*)', rf"\g<1>{copy}", renamed)
                renamed = re.sub(r"(?m)^(INCHI - InChI=\S+?/C)", rf"\g<1>{copy}0", renamed)
                file.write(re.sub(r"InChIKey=.", f"InChIKey={chr(64 + copy)}", renamed))


def biopax(path: Path) -> None:
    """Ten renamed copies of Reactome's yeast dump in one file: over 250 MB."""
    dump = DATA / "reactome" / "biopax" / "Saccharomyces_cerevisiae.owl.gz"
    text = gzip.decompress(dump.read_bytes()).decode()
    start, end = text.index("<bp:"), text.rindex("</rdf:RDF>")
    with path.open("w", encoding="utf-8") as file:
        file.write(text[:end])
        for copy in range(1, 10):
            renamed = re.sub(r'(rdf:ID="|rdf:resource="#)', rf"\1c{copy}", text[start:end])
            file.write(re.sub(r">(R-(?:SCE|ALL)-)", rf">\g<1>{copy}000", renamed))
        file.write(text[end:])


CORPORA: dict[str, tuple[str, Callable[[Path], None]]] = {
    "organisms": ("organisms.tsv", organisms),
    "organisms-10x": ("organisms-10x.tsv", lambda path: organisms(path, copies=10)),
    "metacyc": ("metacyc-sized", metacyc),
    "biopax": ("reactome-sized.owl", biopax),
}


def generate(folder: Path, corpus: str) -> Path:
    """The path of a corpus in `folder`, which is generated unless it is there."""
    name, write = CORPORA[corpus]
    path = folder / name
    if not path.exists():
        folder.mkdir(parents=True, exist_ok=True)
        draft = folder / f"{name}.{random.getrandbits(32)}.new"
        write(draft)
        draft.rename(path)
    return path


if __name__ == "__main__":
    if len(sys.argv) < 2 or not set(sys.argv[2:]) <= CORPORA.keys():
        sys.exit(__doc__)
    for wanted in sys.argv[2:] or CORPORA:
        print(generate(Path(sys.argv[1]), wanted))
