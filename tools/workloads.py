"""Whole tasks beside their peers: human genes, two models, a large tree, chemistry and genomes."""

import gzip
import json
import random
import statistics
import subprocess
import sys
import time
from itertools import islice
from pathlib import Path

import corpus
import numpy as np
import peers
import tune_ranking
from corpus import DATA
from scipy import sparse
from timing import FOLDER, PATHDB, RELEASE, ROOT, fresh_load, library_bench, report, run, typical

HUMAN = [
    "wikipathways/human-gpml2013a.tar.zst",
    "reactome/human",
    "kegg/hsa-recent.tar.gz",
    "tables",
    "genes/hgnc_complete_set.txt.gz",
]


def human() -> None:
    import gseapy

    print("WikiPathways, human Reactome and KEGG in one store")
    store = FOLDER / "human.db"
    report("load", fresh_load(PATHDB, store, *(DATA / path for path in HUMAN)))
    for pair in [("reactome", "wikipathways"), ("reactome", "hsa"), ("wikipathways", "hsa")]:
        runs = [run(PATHDB, "--db", store, "map", *pair, "--json") for _ in range(3)]
        report(f"map {' '.join(pair)}", typical(runs))

    export = json.loads(run(PATHDB, "--db", store, "export").output)
    roles = tune_ranking.roles(export)
    approved = set(tune_ranking.hgnc().values())
    sets = {str(at): [str(g) for g in own if g in approved] for at, own in enumerate(roles)}
    sets = {name: genes for name, genes in sets.items() if genes}
    genes, dice = sorted({gene for own in sets.values() for gene in own}), random.Random(1)
    lists, file = [dice.sample(genes, 300) for _ in range(200)], FOLDER / "lists.txt"
    file.write_text("".join(",".join(own) + "\n" for own in lists))
    ours, times = library_bench(store, "enrich", file), []
    for own in lists[-7:]:
        start = time.perf_counter()
        gseapy.enrich(own, sets, background=genes, outdir=None, no_plot=True)
        times.append(1e3 * (time.perf_counter() - start))
    theirs, warm = statistics.median(times), ours["median_ms"]
    report("enrich, 300 genes: first call, later ones", f"{ours['first_ms']:.0f}, {warm:.2f} ms")
    report("gseapy.enrich", f"{theirs:.0f} ms: {theirs / warm:.0f} times a later one")

    medians = library_bench(store, "500")["median_ms"]
    addresses = [f"{pathway['source']}:{pathway['id']}" for pathway in export["pathways"]]
    both = [roles, tune_ranking.graphs(str(store), addresses, roles)]
    matrices = [tune_ranking.to_matrix(own)[0].astype(np.float32) for own in both]
    transposed = [sparse.csr_matrix(matrix.T) for matrix in matrices]

    def search(query: peers.Terms) -> list[float]:
        a, b = ((m[query[0]] @ t).toarray()[0] for m, t in zip(matrices, transposed, strict=True))
        return list(np.sort(np.partition(1 - (1 - b) * (1 - a) ** 2, -11)[-11:]))

    theirs, _ = peers.time_queries(search, [(at,) for at in range(0, len(roles), 6)])
    default, bare = medians["auto, with matched steps"], medians["weighted"]
    report("default search; without matched steps", f"{default:.2f}; {bare:.2f} ms")
    report("SciPy, scores only, on like features", f"{theirs:.2f} ms")


def models() -> None:
    print("aligning two genome-scale models")
    pairs = [("iMM904", "iML1515"), ("iMM1415", "iMM904"), ("Recon3D", "iMM904")]
    for pair in pairs:
        files = [DATA / f"sbml/genome-scale/{name}.xml.gz" for name in pair]
        arguments: list[str | Path] = ["--db", FOLDER / "none.db", "align", *files, "--json"]
        ours = typical([run(PATHDB, *arguments) for _ in range(3)])
        report(" and ".join(pair), ours)
        if pair == pairs[0]:
            theirs = run(RELEASE, *arguments)
            report("the first release", f"{theirs}: {theirs.seconds / ours.seconds:.1f} times")


def tree() -> None:
    """Each leaf is an organism's genome: a list of EC numbers, a few of them dropped."""
    with gzip.open(DATA / "kegg" / "organism-ec.tsv.gz", "rt") as file:
        genomes = [line.split()[1:] for line in file]
    table, dice = FOLDER / "genomes.tsv", random.Random(1)
    with table.open("w") as rows:
        rows.write("genome\tec\n")
        for number, ecs in enumerate(islice(genomes * 2, 10_000)):
            rows.writelines(f"g{number}\t{ec}\n" for ec in ecs if dice.random() > 0.02)
    print("a tree")
    report(
        "10,000 genomes, from their file", run(PATHDB, "--db", FOLDER / "none.db", "tree", table)
    )


def flat_metacyc() -> str:
    """The folder of the rebuilt MetaCyc, unpacked."""
    folder = FOLDER / "metacyc-rebuilt"
    if not folder.exists():
        packed = next((corpus.DATA / "metacyc").glob("*.tar.zst"))
        folder.mkdir()
        run("tar", "--zstd", "-xf", packed, "-C", folder)
    return str(next(folder.glob("**/pathways.dat")).parent)


def chemistry() -> None:
    script = ROOT / "tools" / "chemistry_peer.py"
    subprocess.run([sys.executable, script, PATHDB, flat_metacyc()], check=True)


def profile() -> None:
    subprocess.run([sys.executable, ROOT / "tools" / "profile_peer.py", PATHDB, DATA], check=True)
