"""Measures `pathdb profile` beside EBI's kegg-pathways-completeness, and on generated genomes.

    pip install kegg-pathways-completeness==1.4.4
    python tools/profile_peer.py target/release/pathdb ../shared/data

It exits with 1 if a goal is missed. The generated genomes take 600 MB in the temporary folder.
"""

import argparse
import csv
import os
import random
import shutil
import subprocess
import sys
import tempfile
import time
import zipfile
from dataclasses import dataclass
from pathlib import Path

LEAST_SPEEDUP = 200
MOST_SECONDS = 60
MOST_MEGABYTES = 2000
# Four times the genomes may take this many times as long.
MOST_GROWTH = 4.8

Gene = tuple[str, str, str]
"""A gene's name, its EC numbers and its orthologues, as eggNOG-mapper writes them."""

Completeness = dict[tuple[str, str], float]
"""By genome and module."""


@dataclass
class Cost:
    seconds: float
    cpu_seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s ({self.cpu_seconds:.2f} s of CPU), {self.megabytes:.0f} MB"


def run(command: list[str | Path], output: Path | str = os.devnull) -> Cost:
    """Runs a command from its start to its end, with its standard output in `output`."""
    with open(output, "wb") as out, tempfile.TemporaryFile() as errors:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=out, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        if status != 0:
            errors.seek(0)
            sys.exit(f"{command[0]} failed: {errors.read().decode(errors='replace')}")
    unit = 1e6 if sys.platform == "darwin" else 1e3
    return Cost(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / unit)


def read_genomes(archive: Path) -> dict[str, list[Gene]]:
    """The genes that have a function, read without pathdb."""
    genomes = {}
    with zipfile.ZipFile(archive) as files:
        for name in files.namelist():
            lines = [
                line for line in files.read(name).decode().splitlines() if not line.startswith("##")
            ]
            rows = csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE)
            genes = [(row["#query"], row["EC"], row["KEGG_ko"]) for row in rows]
            genomes[Path(name).name.split(".")[0]] = [
                gene for gene in genes if gene[1:] != ("-", "-")
            ]
    return genomes


def run_peer(peer: str, genomes: dict[str, list[Gene]], work: Path) -> tuple[Cost, Completeness]:
    """The peer takes one genome a run. It is handed ready lists, so it pays nothing for reading."""
    total, found = Cost(0, 0, 0), {}
    for name, genes in genomes.items():
        orthologues = {
            ko.removeprefix("ko:") for _, _, cell in genes if cell != "-" for ko in cell.split(",")
        }
        listed = work / f"{name}.kos"
        listed.write_text(",".join(sorted(orthologues)))
        cost = run([peer, "--input-list", listed, "--outdir", work, "--outprefix", name])
        total.seconds += cost.seconds
        total.cpu_seconds += cost.cpu_seconds
        total.megabytes = max(total.megabytes, cost.megabytes)
        with open(work / f"{name}_pathways.tsv") as table:
            for row in csv.DictReader(table, delimiter="\t"):
                found[name, row["module_accession"]] = float(row["completeness"]) / 100
    return total, found


def peer_modules(peer: str) -> Path:
    """The definitions that come with the peer, so that both tools judge the same modules."""
    tables = (
        Path(peer)
        .resolve()
        .parents[1]
        .glob("lib/*/site-packages/kegg_pathways_completeness/*/modules_table.tsv")
    )
    return next(tables, None) or sys.exit(
        f"there is no modules_table.tsv in the environment of {peer}"
    )


def read_profile(path: Path) -> Completeness:
    with open(path) as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    return {
        (row["genome"], pathway.split(":")[1]): float(share)
        for row in rows
        for pathway, share in row.items()
        if pathway != "genome"
    }


def compare(pathdb: Path, peer: str, archive: Path, work: Path) -> bool:
    store, table = work / "modules.db", work / "ten.tsv"
    run([pathdb, "--db", store, "load", peer_modules(peer)])
    ours = run([pathdb, "--db", store, "profile", archive, "--tsv"], table)
    detailed = run([pathdb, "--db", store, "profile", archive, "--json"])
    theirs, their_shares = run_peer(peer, read_genomes(archive), work)
    shares = read_profile(table)
    disputed = [
        pair for pair, share in shares.items() if (share == 1) != (their_shares.get(pair) == 1)
    ]
    apart = sum(abs(share - their_shares.get(pair, 0)) > 0.001 for pair, share in shares.items())
    speedup = theirs.seconds / max(ours.seconds, detailed.seconds)
    print(f"ten genomes, kegg-pathways-completeness: {theirs}")
    print(f"ten genomes, pathdb --tsv:  {ours}")
    print(f"ten genomes, pathdb --json: {detailed}")
    print(f"the slower of the two takes {speedup:.0f} times less (goal: {LEAST_SPEEDUP})")
    print(f"of {len(shares)} pairs, {apart} differ in completeness; in being complete: {disputed}")
    return speedup >= LEAST_SPEEDUP


def generate(genomes: dict[str, list[Gene]], count: int, folder: Path) -> list[Path]:
    """Genomes in four folders, each with 60-100% of a real one's genes and a tenth of another's."""
    chance = random.Random(15)
    real = [["\t".join(gene) + "\n" for gene in genes] for genes in genomes.values()]
    quarters = [folder / f"quarter{number}" for number in range(4)]
    for quarter in quarters:
        quarter.mkdir(parents=True)
    for number in range(count):
        own, other = chance.sample(real, 2)
        lines = chance.sample(own, int(len(own) * chance.uniform(0.6, 1))) + chance.sample(
            other, len(other) // 10
        )
        (quarters[number % 4] / f"g{number:05}.emapper.annotations").write_text(
            "#query\tEC\tKEGG_ko\n" + "".join(lines)
        )
    return quarters


def scale(pathdb: Path, data: Path, archive: Path, count: int, work: Path) -> bool:
    store = work / "all.db"
    dumps = [
        "kegg/flat/modules_table.tsv",
        "kegg/flat/list-ko.tsv.gz",
        "metacyc/rebuilt-flat-files.tar.zst",
    ]
    run([pathdb, "--db", store, "load", *(data / dump for dump in dumps)])
    quarters = generate(read_genomes(archive), count, work / "generated")
    is_met = True
    for style in ["--tsv", "--json"]:
        part = run([pathdb, "--db", store, "profile", quarters[0], style])
        whole = run([pathdb, "--db", store, "profile", *quarters, style])
        growth = whole.cpu_seconds / part.cpu_seconds
        print(f"{count // 4} generated genomes, {style}: {part}")
        print(f"{count} generated genomes, {style}: {whole}; {growth:.1f} times the CPU")
        is_met &= (
            whole.seconds < MOST_SECONDS
            and whole.megabytes < MOST_MEGABYTES
            and growth < MOST_GROWTH
        )
    print(f"(goals: {MOST_SECONDS} s, {MOST_MEGABYTES} MB, and time in proportion to the genomes)")
    return is_met


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("pathdb", type=Path, help="the binary to measure")
    parser.add_argument("data", type=Path, help="the folder of real dumps")
    parser.add_argument("--peer", default="give_completeness", help="EBI's command")
    parser.add_argument("--genomes", type=int, default=10_000, help="how many to generate")
    parser.add_argument("--only", choices=["peer", "scale"], help="run one half")
    arguments = parser.parse_args()
    pathdb, archive = (
        arguments.pathdb.resolve(),
        arguments.data / "annotations/eggnog-10-genomes.zip",
    )
    is_met = True
    with tempfile.TemporaryDirectory() as work:
        if arguments.only != "scale":
            peer = shutil.which(arguments.peer) or sys.exit(f"{arguments.peer} is not installed")
            is_met &= compare(pathdb, peer, archive, Path(work))
        if arguments.only != "peer":
            is_met &= scale(pathdb, arguments.data, archive, arguments.genomes, Path(work))
    sys.exit(0 if is_met else 1)


if __name__ == "__main__":
    main()
