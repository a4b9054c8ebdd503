"""Does a change, or a question, cost more in a store of 1,000 organisms than in one of 10?"""

import shutil
from collections.abc import Callable
from functools import partial
from pathlib import Path

import biocyc_corpus
from corpus import DATA
from timing import FOLDER, PATHDB, RELEASE, Run, Word, fresh_load, in_turns, report, run

SIZES = (10, 1000)
CHAIN = "citrate > 4.2.1.3 > cis-aconitate"
RULINGS = [
    ("betaine aldehyde", "glyoxylate"),
    ("dTDP", "dUDP"),
    ("urea", "allantoate"),
    ("L-saccharopine", "L-histidinol"),
    ("shikimate", "3-dehydroquinate"),
]


def database(number: int) -> Path:
    folder = FOLDER / "biocyc" / str(number)
    if not (folder / "species.dat").exists():
        biocyc_corpus.write(folder, number)
    return folder


def ask(store: Path, *arguments: Word) -> Run:
    return run(PATHDB, "--db", store, *arguments)


def rule(store: Path, turn: int) -> Run:
    table = FOLDER / "ruling.tsv"
    table.write_text("{}\tsame\t{}\n".format(*RULINGS[turn]))
    return ask(store, "load", table)


def organisms() -> None:
    small, large = (FOLDER / f"biocyc-{size}.db" for size in SIZES)
    large.unlink(missing_ok=True)
    seconds = 0.0
    for number in range(SIZES[1]):
        seconds += ask(large, "load", database(number)).seconds
        if number + 1 == SIZES[0]:
            shutil.copy(large, small)
    print(f"BioCyc: {SIZES[0]} organisms and {SIZES[1]}, loaded one at a time in {seconds:.0f} s")
    size = large.stat().st_size
    cases: dict[str, tuple[int, Callable[[Path, int], Run]]] = {
        "stats": (21, lambda store, _: ask(store, "stats")),
        "search --chain": (21, lambda store, _: ask(store, "search", "--chain", CHAIN)),
        "a misspelt find": (21, lambda store, _: ask(store, "find", "L-asparate:*:*")),
        "the next load": (9, lambda store, turn: ask(store, "load", database(SIZES[1] + turn))),
        "one ruling": (len(RULINGS), rule),
    }
    for name, (times, case) in cases.items():
        few, many = in_turns(times, partial(case, small), partial(case, large))
        report(name, f"{few}; {many}: {many.seconds / few.seconds:.2f} times")
    report("verify", ask(large, "verify"))
    report("reindex", ask(large, "reindex"))

    # The first release slows with each load, so it takes them by the hundred, which suits its file.
    old = FOLDER / "biocyc-format-1.db"
    old.unlink(missing_ok=True)
    for start in range(0, SIZES[1], 100):
        run(RELEASE, "--db", old, "load", *map(database, range(start, start + 100)))
    former = old.stat().st_size
    report("file, and format 1's", f"{size / 1e6:.0f}, {former / 1e6:.0f} MB: {size / former:.2f}")
    report("migrating format 1", ask(old, "reindex"))


def mixed() -> None:
    print("MetaCyc, human Reactome and KEGG in one store")
    inputs = [DATA / "metacyc", DATA / "reactome/human", DATA / "kegg/hsa-recent.tar.gz"]
    store, old, scratch = (FOLDER / f"{name}.db" for name in ("mixed", "mixed-1", "scratch"))
    fresh_load(PATHDB, store, *inputs)
    fresh_load(RELEASE, old, *inputs)
    ours, theirs = in_turns(
        11,
        lambda _: ask(store, "search", "--chain", CHAIN),
        lambda _: run(RELEASE, "--db", old, "search", "--chain", CHAIN),
    )
    report("a typed chain; in the first release", f"{ours}; {theirs}")

    def load_beside(_: int) -> Run:
        shutil.copy(store, scratch)
        run("sync")
        return ask(scratch, "load", ecocyc)

    ecocyc = DATA / "biocyc/ecocyc-14.6"
    beside, alone = in_turns(7, load_beside, lambda _: fresh_load(PATHDB, scratch, ecocyc))
    report("loading EcoCyc; into an empty store", f"{beside}; {alone}")
