"""The "BioCyc" corpus: any number of organisms' flat-file databases, made from the real ones.

Each has its own genes and proteins, a random half or more of the pathways, and 2% of its compound
records differing from the original's.
"""

import random
import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path

DATA = Path(__file__).resolve().parents[2] / "shared" / "data" / "biocyc"
KINDS = ["pathways", "reactions", "compounds", "classes", "enzrxns", "proteins", "genes"]
WORDS = re.compile(r'([\s()"|]+)')
OWN = "\0"
"""Stands in a record where an organism's prefix goes."""

FOLLOWED = {
    "pathways": ("REACTION-LIST",),
    "reactions": ("REACTION-LIST", "LEFT", "RIGHT", "ENZYMATIC-REACTION"),
    "enzrxns": ("ENZYME",),
    "proteins": ("COMPONENTS", "GENE"),
}
"""The slots that name the records which a record needs."""


@dataclass
class Record:
    kind: str
    text: str
    needs: list[str]


@cache
def read(name: str) -> dict[str, Record]:
    """A real database's records by frame id, with the ids of its genes and proteins marked."""
    found: dict[str, tuple[str, str]] = {}
    for kind in KINDS:
        path = DATA / name / f"{kind}.dat"
        text = path.read_text("latin-1") if path.exists() else ""
        for record in re.findall(r"(?ms)^UNIQUE-ID - .*?^//$", text):
            lines = [line for line in record.splitlines() if not line.startswith(("COMMENT", "/"))]
            found.setdefault(lines[0][12:].strip("| "), (kind, "\n".join(lines) + "\n"))
    own = {frame for frame, (kind, _) in found.items() if kind in ("proteins", "genes", "enzrxns")}
    own |= {enzyme for _, text in found.values() for enzyme in values(text, "ENZYME")}
    records = {}
    for frame, (kind, text) in found.items():
        needs = [value for slot in FOLLOWED.get(kind, ()) for value in values(text, slot)]
        marked = "".join(OWN + word if word in own else word for word in WORDS.split(text))
        if kind == "genes":
            marked = re.sub(r"(?m)^COMMON-NAME - (?!\0)", f"COMMON-NAME - {OWN}", marked)
        records[frame] = Record(kind, marked, needs)
    return records


def values(text: str, slot: str) -> list[str]:
    return [value.strip("| ") for value in re.findall(rf"(?m)^{slot} - (.*)", text)]


def write(folder: Path, number: int) -> None:
    """Writes one organism's database. Every fourth is made from EcoCyc, the rest from the alga."""
    records = read("ecocyc-14.6" if number % 4 == 3 else "alga-1.0")
    dice, code = random.Random(number), f"G{number:04X}"
    pathways = [frame for frame, record in records.items() if record.kind == "pathways"]
    waiting = dice.sample(pathways, round(len(pathways) * dice.uniform(0.5, 1)))
    texts: dict[str, list[str]] = {kind: [] for kind in KINDS}
    seen = set(waiting)
    while waiting:
        record = records[waiting.pop()]
        new = [need for need in dict.fromkeys(record.needs) if need in records and need not in seen]
        waiting += new
        seen.update(new)
        text = record.text.replace(OWN, f"{code}-")
        if record.kind == "compounds" and dice.random() < 0.02:
            text += f'DBLINKS - (PUBCHEM "{dice.randrange(10**8, 10**9)}")\n'
        texts[record.kind].append(text + "//\n")
    texts["species"] = [
        f"UNIQUE-ID - {code}\nPGDB-NAME - {code}Cyc\nCOMMON-NAME - Genus s{number}\n//\n"
    ]
    folder.mkdir(parents=True, exist_ok=True)
    for kind, own in texts.items():
        (folder / f"{kind}.dat").unlink(missing_ok=True)
        if own:
            (folder / f"{kind}.dat").write_text("".join(own), "latin-1")
