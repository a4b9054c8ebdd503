"""Times a search by chemistry beside RDKit with SciPy, on the same steps and the same query.

    python tools/chemistry_peer.py PATHDB FLAT_FILE_FOLDER

It needs rdkit and scipy. Each side builds its index beforehand, and is then timed twice: as a new
process, and within a running one. The peer ranks pathways by the mean cosine of their nearest
steps, with differences of Morgan counts as vectors. It neither weighs order nor describes its hits.
"""

import json
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path

import numpy as np
from rdkit import Chem, RDLogger
from rdkit.Chem import rdFingerprintGenerator
from scipy import sparse

CHAIN = "FCCCCCCO > FCCCCCC=O > FCCCCCC(=O)O > FCCCCCC(=O)OC"
COLUMNS = 1 << 16
RUNS = 11
TOP = 10
MORGAN = rdFingerprintGenerator.GetMorganGenerator(radius=2, fpSize=COLUMNS)


def counts(molecules: list[str]) -> sparse.csr_array:
    rows, columns, values = [], [], []
    for row, smiles in enumerate(molecules):
        if molecule := Chem.MolFromSmiles(smiles):
            found = MORGAN.GetCountFingerprint(molecule).GetNonzeroElements()
            rows += [row] * len(found)
            columns += found.keys()
            values += found.values()
    return sparse.csr_array((values, (rows, columns)), (len(molecules), COLUMNS), np.float32)


def changes(pairs: list[tuple[str, str]]) -> sparse.csr_array:
    """Product minus substrate, of unit length."""
    numbers = {smiles: n for n, smiles in enumerate({s for pair in pairs for s in pair})}
    table = counts(list(numbers))
    change = table[[numbers[b] for _, b in pairs]] - table[[numbers[a] for a, _ in pairs]]
    lengths = np.sqrt(change.multiply(change).sum(axis=1))
    return sparse.diags_array(1 / np.maximum(lengths, 1)) @ change


def build(terms: str, folder: Path, index: Path) -> None:
    structures = {}
    for record in (folder / "compounds.dat").read_text(errors="replace").split("\n//"):
        fields = dict(re.findall(r"^(UNIQUE-ID|SMILES) - (.*)", record, re.MULTILINE))
        if "SMILES" in fields:
            structures[fields["UNIQUE-ID"]] = fields["SMILES"]
    pairs: dict[tuple[str, str], int] = {}
    pathways: dict[str, set[int]] = {}
    for term in map(json.loads, terms.splitlines()):
        ends = term["substrate_id"], term["product_id"]
        if all(end in structures for end in ends):
            number = pairs.setdefault((structures[ends[0]], structures[ends[1]]), len(pairs))
            pathways.setdefault(term["pathway"], set()).add(number)
    postings = changes(list(pairs)).T.tocsr()
    np.savez(
        index,
        data=postings.data,
        indices=postings.indices,
        indptr=postings.indptr,
        shape=postings.shape,
        members=[number for own in pathways.values() for number in own],
        starts=np.cumsum([0, *map(len, pathways.values())])[:-1],
    )


def searcher(index: Path) -> Callable[[], np.ndarray]:
    saved = dict(np.load(index))
    postings = sparse.csr_array((saved["data"], saved["indices"], saved["indptr"]), saved["shape"])

    def search() -> np.ndarray:
        molecules = CHAIN.split(" > ")
        cosines = (changes(list(pairwise(molecules))) @ postings).toarray()
        nearest = np.maximum.reduceat(cosines[:, saved["members"]], saved["starts"], axis=1)
        return np.argsort(-nearest.mean(axis=0))[:TOP]

    return search


def run(*command: object) -> str:
    return subprocess.run(
        list(map(str, command)), check=True, capture_output=True, text=True
    ).stdout


def milliseconds(work: Callable[[], object]) -> float:
    times = []
    for _ in range(RUNS):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return 1000 * statistics.median(times)


def show(case: str, ours: float, theirs: float) -> None:
    print(f"{case}: pathdb {ours:.2f} ms, peer {theirs:.2f} ms, {theirs / ours:.1f} times")


def compare(pathdb: str, folder: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        store, index = Path(scratch, "pathways.db"), Path(scratch, "peer.npz")
        run(pathdb, "--db", store, "load", folder)
        build(run(pathdb, "--db", store, "terms", "--json"), folder, index)
        search = [pathdb, "--db", store, "search", "--json"]
        ours = milliseconds(lambda: run(*search, "--chain", CHAIN))
        theirs = milliseconds(lambda: run(sys.executable, __file__, "--search", index))
        show("from process start", ours, theirs)
        answers = map(
            json.loads, run(*search, "--explain", *["--chain", CHAIN] * RUNS).splitlines()
        )
        stages = [answer["plan"]["explanation"]["stages"] for answer in answers]
        ours = 1000 * statistics.median(sum(stage["seconds"] for stage in own) for own in stages)
        theirs = milliseconds(searcher(index))
        show("in a running process", ours, theirs)


if __name__ == "__main__":
    RDLogger.DisableLog("rdApp.*")
    match sys.argv[1:]:
        case ["--search", index]:
            print(searcher(Path(index))())
        case [pathdb, folder]:
            compare(pathdb, Path(folder))
        case _:
            sys.exit(__doc__)
