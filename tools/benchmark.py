"""Measures pathdb beside its peers. `tools/benchmark.sh` installs what it needs and runs it.

tools/benchmark.sh [search] [scale] [parse] [growth] [mixed] [human] [models] [tree] [chemistry]
[profile]
"""

import gzip
import json
import statistics
import sys
from pathlib import Path
from typing import Any

import corpus
import growth
import peers
import workloads
from timing import (
    FOLDER,
    PATHDB,
    RELEASE,
    ROOT,
    Run,
    fresh_load,
    library_bench,
    report,
    run,
    typical,
)

TANTIVY = ROOT / "tools" / "tantivy-peer" / "target" / "release" / "examples" / "peer"


def load(path: Path, store: Path, times: int = 1, program: Path = PATHDB) -> Run:
    return typical([fresh_load(program, store, path, "--source", "kegg") for _ in range(times)])


def time_search(name: str, loaded: Run) -> dict[str, Any]:
    store = FOLDER / f"{name}.db"
    stats = json.loads(run(PATHDB, "--db", store, "stats", "--json").output)
    print(f"{name}: {stats['pathways']} pathways, {stats['graphs']} distinct graphs")
    report("load", loaded)
    report("file", f"{store.stat().st_size / 1e6:.0f} MB")
    ours = library_bench(store)
    for case, median in ours["median_ms"].items():
        report(case, f"{median:.3f} ms, {median / ours['median_ms']['cosine']:.2f} times cosine")
    one, two = ours["queries_a_second"]
    report("queries a second, one and two threads", f"{one:.0f}, {two:.0f}: {two / one:.2f} times")
    names = [f"kegg:{query['id']}" for query in ours["queries"][:50]]
    report(
        "cold `pathdb search`", typical([run(PATHDB, "--db", store, "search", n) for n in names])
    )
    (FOLDER / f"{name}.json").write_text(json.dumps(ours))
    return ours


def compare(ours: dict[str, Any]) -> None:
    """Times the peers on our queries, and checks that the exact ones give our scores."""
    table = peers.Corpus.read(corpus.generate(FOLDER, "organisms"))
    report("postings, counted by pathway", sum(map(len, table.pathways.values())))
    asked = ours["queries"][:1000]
    queries = [table.pathways[query["id"]] for query in asked]
    distinct = {name: terms for terms, name in {t: n for n, t in table.pathways.items()}.items()}
    medians = [ours["median_ms"][case] for case in ("cosine", "auto, with matched steps")]
    for title, pathways in [("every pathway", table.pathways), ("distinct graphs", distinct)]:
        documents, file = list(pathways.values()), FOLDER / "peer.sqlite"
        times = {"tantivy": peers.time_tantivy(TANTIVY, FOLDER, documents, queries)}
        for peer, search in [
            ("SciPy", peers.scipy_search(documents, len(table.terms))),
            ("SQLite", peers.sqlite_search(file, table, pathways)),
        ]:
            times[peer], answers = peers.time_queries(search, queries)
            for query, scores in zip(asked, answers, strict=True):
                pairs = zip(query["scores"], scores[1:], strict=True)
                if pathways is table.pathways and any(abs(a - b) > 1e-4 for a, b in pairs):
                    sys.exit(f"{peer} scores {query['id']} as {scores[1:]}, not {query['scores']}")
        for peer, median in times.items():
            ratios = (
                f"{median / medians[0]:.1f} times cosine, {median / medians[1]:.2f} the default"
            )
            report(f"{peer}, {title}", f"{median:.3f} ms, {ratios}")
        report(f"SQLite's file, {title}", f"{file.stat().st_size / 1e6:.0f} MB")


def search() -> None:
    store = FOLDER / "organisms.db"
    compare(time_search("organisms", load(corpus.generate(FOLDER, "organisms"), store, times=3)))
    with corpus.generate(FOLDER, "organisms").open() as rows:
        header, *known = (next(rows) for _ in range(31))
    for title, extra in [("known compounds", "C00022"), ("a new compound", "novelty {}")]:
        runs = []
        for number in range(1, 22):
            terms = [row.split("\t", 2)[2] for row in known]
            terms.append(f"C00031\t1.1.1.{number}\t{extra.format(number)}\n")
            path = FOLDER / "one.tsv"
            path.write_text(f"{title} {number}\tnew\t".join([header, *terms]))
            runs.append(run(PATHDB, "--db", store, "load", path, "--source", "kegg"))
        report(f"adding one pathway, {title}", typical(runs))
    table = run(PATHDB, "--db", store, "precompute", "--by", "cosine", "--top", "20")
    report("top-20 cosine table", table)


def scale() -> None:
    """Ten times the corpus, and time against postings touched (Neglur et al. 2006, Figure 13)."""
    from matplotlib import pyplot

    if not (FOLDER / "organisms.json").exists():
        search()
    small = json.loads((FOLDER / "organisms.json").read_text())
    # A long load averages out a machine's slow spells, so it is set against the mean of short ones.
    table, scratch = corpus.generate(FOLDER, "organisms"), FOLDER / "scratch.db"
    before = [load(table, scratch).seconds for _ in range(5)]
    loaded = load(corpus.generate(FOLDER, "organisms-10x"), FOLDER / "organisms-10x.db")
    mean = statistics.mean(before + [load(table, scratch).seconds for _ in range(5)])
    large = time_search("organisms-10x", loaded)
    report("load time, against the small corpus", f"{loaded.seconds / mean:.1f} times {mean:.2f} s")
    figure, axes = pyplot.subplots(figsize=(7, 4), layout="constrained")
    for label, colour, results in [
        ("ten times", "#E69F00", large),
        ("Organisms", "#0072B2", small),
    ]:
        postings, times = (
            [query[key] for query in results["queries"]] for key in ("postings", "ms")
        )
        axes.scatter(postings, times, s=5, alpha=0.5, color=colour, label=label, linewidths=0)
        slope, start = statistics.linear_regression(postings, times)
        fit = f"{1e3 * start:.0f} µs + {1e6 * slope:.2f} ns a posting"
        report(f"fit, {label}", f"{fit}, r = {statistics.correlation(postings, times):.2f}")
    axes.set(xlabel="postings touched", ylabel="top-10 cosine query (ms)")
    axes.legend(markerscale=3)
    figure.savefig(FOLDER / "query-time.png", dpi=110)
    report("plot", FOLDER / "query-time.png")


def parse() -> None:
    print("loading real files, and the peers parsing them")
    store = FOLDER / "parse.db"
    for name, peer, call in [
        ("reactome/biopax/Saccharomyces_cerevisiae.owl", "pybiopax", "model_from_owl_file"),
        ("sbml/genome-scale/Recon3D.xml", "libsbml", "readSBMLFromFile"),
    ]:
        path = FOLDER / Path(name).name
        path.write_bytes(gzip.decompress((corpus.DATA / f"{name}.gz").read_bytes()))
        # The peer's clock leaves out starting Python and importing it.
        timed = f"t = time.time(); model = {peer}.{call}('{path}'); print(time.time() - t)"
        script = f"import time, {peer}; {timed}"
        turns = [(load(path, store), run(sys.executable, "-c", script)) for _ in range(9)]
        ours = typical([loaded for loaded, _ in turns])
        theirs = typical([Run(float(run.output), run.megabytes, "") for _, run in turns])
        report(f"pathdb load {path.name}", ours)
        ratios = theirs.seconds / ours.seconds, theirs.megabytes / ours.megabytes
        report(peer, f"{theirs}: {ratios[0]:.1f} times the time, {ratios[1]:.1f} times the memory")
    for name in ["biopax", "metacyc"]:
        path = corpus.generate(FOLDER, name)
        size = sum(file.stat().st_size for file in (path.iterdir() if path.is_dir() else [path]))
        turns = [(load(path, store), load(path, store, program=RELEASE)) for _ in range(5)]
        ours, theirs = (typical(runs) for runs in zip(*turns, strict=True))
        counts = "{pathways} pathways, {reactions} reactions".format(**json.loads(ours.output))
        report(f"pathdb load {path.name} ({size / 1e6:.0f} MB)", f"{ours} ({counts})")
        report("the first release", f"{theirs}: {theirs.seconds / ours.seconds:.2f} times the time")


if __name__ == "__main__":
    parts = {
        "search": search,
        "scale": scale,
        "parse": parse,
        "growth": growth.organisms,
        "mixed": growth.mixed,
        "human": workloads.human,
        "models": workloads.models,
        "tree": workloads.tree,
        "chemistry": workloads.chemistry,
        "profile": workloads.profile,
    }
    if not set(sys.argv[1:]) <= parts.keys():
        sys.exit(__doc__)
    FOLDER.mkdir(parents=True, exist_ok=True)
    for part in sys.argv[1:] or parts:
        parts[part]()
