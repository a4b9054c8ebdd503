"""What people would search with instead of pathdb, each set up as well as we know how."""

import math
import sqlite3
import statistics
import subprocess
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy import sparse

TOP = 10

Terms = tuple[int, ...]
Search = Callable[[Terms], list[float]]
"""Gives the best scores for a query. One more than TOP, as the query finds itself."""


@dataclass
class Corpus:
    """A pathway table, read without pathdb."""

    terms: list[str]
    pathways: dict[str, Terms]
    organisms: dict[str, str]

    @classmethod
    def read(cls, table: Path) -> "Corpus":
        numbers: dict[str, int] = {}
        pathways: dict[str, list[int]] = {}
        organisms = {}
        with table.open() as rows:
            next(rows)
            for row in rows:
                pathway, organisms[pathway], term = row.split("\t", 2)
                pathways.setdefault(pathway, []).append(numbers.setdefault(term, len(numbers)))
        sets = {pathway: tuple(sorted(set(terms))) for pathway, terms in pathways.items()}
        return cls(list(numbers), sets, organisms)


def time_queries(search: Search, queries: list[Terms]) -> tuple[float, list[list[float]]]:
    """The median milliseconds, once warm, and the scores."""
    for query in queries[:100]:
        search(query)
    times, scores = [], []
    for query in queries:
        start = time.perf_counter()
        best = search(query)
        times.append(time.perf_counter() - start)
        scores.append(best)
    return 1e3 * statistics.median(times), scores


def scipy_search(documents: list[Terms], term_count: int) -> Search:
    """One sparse product with a matrix in memory, whose columns are already of unit length."""
    lengths = np.array([len(document) for document in documents])
    weights = np.repeat(1 / np.sqrt(lengths), lengths).astype(np.float32)
    columns = (weights, np.concatenate(documents), np.concatenate([[0], np.cumsum(lengths)]))
    matrix = sparse.csr_matrix(sparse.csc_matrix(columns, shape=(term_count, len(documents))))

    def search(query: Terms) -> list[float]:
        unit = np.full(len(query), 1 / math.sqrt(len(query)), dtype=np.float32)
        scores = (sparse.csr_matrix((unit, query, [0, len(query)]), (1, term_count)) @ matrix).data
        if len(scores) > TOP + 1:
            scores = scores[np.argpartition(-scores, TOP)[: TOP + 1]]
        return sorted(scores.tolist(), reverse=True)

    return search


def sqlite_search(path: Path, corpus: Corpus, pathways: dict[str, Terms]) -> Search:
    """Postings clustered by term, in a vacuumed file that is mapped and cached whole."""
    path.unlink(missing_ok=True)
    db = sqlite3.connect(path, cached_statements=1024)
    db.executescript("""
        PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA temp_store = MEMORY;
        PRAGMA cache_size = -2000000; PRAGMA mmap_size = 2000000000;
        CREATE TABLE term (id INTEGER PRIMARY KEY, text TEXT UNIQUE);
        CREATE TABLE pathway (id INTEGER PRIMARY KEY, name TEXT UNIQUE, organism TEXT, size INT);
        CREATE TABLE posting (term INT, pathway INT, PRIMARY KEY (term, pathway)) WITHOUT ROWID;
    """)
    db.executemany("INSERT INTO term VALUES (?, ?)", enumerate(corpus.terms))
    rows = (
        (number, name, corpus.organisms[name], len(terms))
        for number, (name, terms) in enumerate(pathways.items())
    )
    db.executemany("INSERT INTO pathway VALUES (?, ?, ?, ?)", rows)
    postings = ((term, number) for number, terms in enumerate(pathways.values()) for term in terms)
    db.executemany("INSERT INTO posting VALUES (?, ?)", postings)
    db.commit()
    db.executescript("ANALYZE; VACUUM;")

    def search(query: Terms) -> list[float]:
        statement = f"""
            SELECT 1.0 * shared * shared / size AS score
            FROM (SELECT pathway, count(*) AS shared FROM posting
                  WHERE term IN ({",".join("?" * len(query))}) GROUP BY pathway)
            JOIN pathway ON pathway.id = pathway ORDER BY score DESC LIMIT {TOP + 1}"""
        return [math.sqrt(score / len(query)) for (score,) in db.execute(statement, query)]

    return search


def time_tantivy(
    program: Path, folder: Path, documents: list[Terms], queries: list[Terms]
) -> float:
    """The median milliseconds of the program in tantivy-peer/."""
    files = {folder / "documents.txt": documents, folder / "queries.txt": queries}
    for path, lines in files.items():
        path.write_text("".join(" ".join(map(str, terms)) + "\n" for terms in lines))
    return float(subprocess.check_output([program, *files]))
