"""Chooses the constants of the genes' score by cross-validation on the human labels.

python3 tools/tune_ranking.py STORE

STORE holds WikiPathways, human Reactome and KEGG with their tables. This scores them as
docs/search.md defines, with other constants too, and maps genes through HGNC's table itself.
"""

import csv
import gzip
import itertools
import json
import sys
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np
from corpus import DATA
from numpy.typing import NDArray
from scipy import sparse
from timing import PATHDB, run

Scores = NDArray[np.float64]
Shares = dict[Hashable, float]
FOLDS = 5
GRID = {"power": (0.5, 0.6, 0.7, 0.8), "links": (0, 0.25, 0.5), "exponent": (1, 2, 4)}


def hgnc() -> dict[str, str]:
    symbols: dict[str, str] = {}
    with gzip.open(DATA / "genes/hgnc_complete_set.txt.gz", "rt") as file:
        for row in csv.DictReader(file, delimiter="\t"):
            ids = [row["entrez_id"], f"hsa:{row['entrez_id']}", row["ensembl_gene_id"]]
            symbols |= dict.fromkeys([*ids, *row["uniprot_ids"].split("|")], row["symbol"])
    return symbols


def greatest(all_shares: Iterable[Shares]) -> Shares:
    found: Shares = {}
    for shares in all_shares:
        found |= {key: max(share, found.get(key, 0)) for key, share in shares.items()}
    return found


def roles(export: dict[str, Any]) -> list[Shares]:
    """For each pathway, the roles of each gene and of each link, which is a set of two."""
    symbols = hgnc()

    @cache
    def genes(place: int) -> frozenset[str]:
        entity = export["entities"][place]
        if entity.get("parts") or entity.get("kind") not in ("protein", "nucleic_acid"):
            return frozenset().union(*map(genes, entity.get("parts", [])))
        known = (symbols.get(id_.split("-")[0]) for _, id_ in entity.get("xrefs", []))
        return frozenset([next(filter(None, known), entity["name"].upper())])

    def shares(places: Iterable[int]) -> Shares:
        return greatest({g: len(genes(at)) ** -0.5 for g in genes(at)} for at in places)

    def links(first: Shares, second: Shares) -> Shares:
        pairs = itertools.product(first, second) if len(first) * len(second) <= 64 else ()
        return {frozenset((a, b)): first[a] * second[b] for a, b in pairs if a != b}

    @cache
    def of_step(place: int) -> Shares:
        step = export["steps"][place]
        sides = ("left", "right", "catalysts", "regulators")
        left, right, *acting = ([own["entity"] for own in step.get(side, [])] for side in sides)
        before, after, actors = shares(left), shares(right), shares(itertools.chain(*acting))
        if "kind" in step or "left_primaries" in step:
            wired = [links(before, after)]
        else:
            wired = [links(shares([own]), shares(left[:at])) for at, own in enumerate(left)]
        return greatest([before, after, actors, links(actors, before or after), *wired])

    found = []
    for pathway in export["pathways"]:
        total: Shares = defaultdict(float)
        members = (shares([member]) for member in pathway.get("members", []))
        for own in itertools.chain(map(of_step, pathway.get("steps", [])), members):
            for key, share in own.items():
                total[key] += share
        found.append(total)
    return found


def graphs(store: str, addresses: Sequence[str], genes: Sequence[Shares]) -> list[Shares]:
    """Each pathway's features, each with its count. Its genes stand in for its proteins."""
    found: dict[str, Shares] = defaultdict(dict)
    for line in run(PATHDB, "--db", store, "terms", "--tsv").output.splitlines()[1:]:
        source, pathway, _, a, enzyme, b, *_ = line.split("\t")
        own = found[f"{source}:{pathway}"]
        own |= {(a, enzyme, b): 0.25, frozenset((a, b)): 0.25}
        if "/" not in a + b:
            own |= {(a, b): 2, a: 1, b: 1}
        if enzyme != "-":
            own |= {enzyme.rsplit(".", 1)[0]: 2} | ({} if enzyme[-1] == "-" else {enzyme: 4})
    proteins = [{(gene,): 2.0 for gene in own if isinstance(gene, str)} for own in genes]
    return [found[address] | own for address, own in zip(addresses, proteins, strict=True)]


def to_matrix(vectors: Sequence[Mapping[Hashable, float]]) -> tuple[Any, list[Hashable]]:
    keys = list(dict.fromkeys(key for vector in vectors for key in vector))
    columns = {key: column for column, key in enumerate(keys)}
    cells = [(n, at, columns[key]) for at, own in enumerate(vectors) for key, n in own.items()]
    values, rows, places = zip(*cells, strict=True)
    return sparse.csr_matrix((values, (rows, places)), (len(vectors), len(keys))), keys


def cosines(matrix: Any, counts: Scores, queries: list[int], lean: float) -> Scores:
    rarity = np.log1p(4096 / 2 ** np.ceil(np.log2(matrix.getnnz(0))))
    weighted = matrix @ sparse.diags(counts * rarity)
    lengths = np.asarray(weighted.multiply(matrix).sum(1)) + 1e-9
    own = lengths[queries]
    scale = np.sqrt(own * (lean * own + (1 - lean) * lengths.T))
    return np.asarray((weighted[queries] @ matrix.T).toarray() / scale)


def main(store: str) -> None:
    export = json.loads(run(PATHDB, "--db", store, "export").output)
    addresses = [f"{pathway['source']}:{pathway['id']}" for pathway in export["pathways"]]
    labels = [
        (name, *line.split("\t"))
        for name in ("same", "within")
        for line in (DATA / f"expected/human-{name}.tsv").read_text().splitlines()[1:]
    ]
    queries = [addresses.index(f"{source}:{id_}") for _, source, id_, _, _ in labels]
    allowed = np.array([[a.startswith(f"{row[3]}:") for a in addresses] for row in labels])
    right = np.array([[a.split(":")[1] in row[4].split() for a in addresses] for row in labels])

    def reciprocal_ranks(scores: Scores) -> Scores:
        top = np.argsort(np.where(allowed, -scores, 1), axis=1, kind="stable")[:, :10]
        found = np.take_along_axis(right & allowed & (scores > 0), top, axis=1)
        return np.asarray((found / np.arange(1, 11)).max(1))

    genes = roles(export)
    features, _ = to_matrix(graphs(store, addresses, genes))
    by_graphs = cosines(features.sign(), features.max(0).toarray().ravel(), queries, 0.25)
    matrix, keys = to_matrix(genes)
    is_link = np.array([isinstance(key, frozenset) for key in keys])
    ranks = {}
    for power, links, exponent in itertools.product(*GRID.values()):
        by_genes = cosines(matrix.power(power), np.where(is_link, links, 1.0), queries, 0)
        rest = (1 - by_graphs) * np.clip(1 - by_genes, 0, 1) ** exponent
        ranks[power, links, exponent] = reciprocal_ranks(1 - rest)

    # All labels of one query fall in one fold. The folds are dealt twenty times.
    is_same = np.array([row[0] == "same" for row in labels])
    held_out, chosen = np.zeros((20, len(labels))), Counter[tuple[float, ...]]()
    for deal, own in enumerate(held_out):
        folds = np.random.default_rng(deal).integers(FOLDS, size=len(addresses))[queries]
        for fold in range(FOLDS):
            parts = [(folds != fold) & part for part in (is_same, ~is_same)]
            merit = {key: sum(r[part].mean() for part in parts) for key, r in ranks.items()}
            best = max(merit, key=merit.__getitem__)
            own[folds == fold] = ranks[best][folds == fold]
            chosen[best] += 1
    same, within = held_out[:, is_same].mean(), held_out[:, ~is_same].mean()
    print(f"held out: same {same:.3f}, within {within:.3f}")
    print(f"{', '.join(GRID)}, and how often chosen:", *chosen.most_common(4))


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
