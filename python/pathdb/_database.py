"""A store of pathways."""

from __future__ import annotations

import json
import pathlib
import warnings
from collections.abc import Iterable
from typing import Any, Literal, TypeAlias, TypeVar

from . import _native
from ._arguments import (
    CobraModel,
    File,
    Names,
    Pairs,
    Query,
    file,
    keywords,
    names,
    sources,
    target,
)
from ._errors import ClosedError, DataWarning
from ._records import Rows, build, drawn
from ._results import (
    Alignment,
    Cover,
    LoadReport,
    Matrix,
    Message,
    NetworkAlignment,
    Pathway,
    Search,
    Stored,
    Summary,
    Term,
    Tree,
)

Measure: TypeAlias = Literal["auto", "weighted", "cosine", "mcs", "align", "overlap"]
Shortlist: TypeAlias = int | Literal["all"] | None
Networks: TypeAlias = Pairs | Iterable[Pairs] | dict[str, Pairs]

T = TypeVar("T")


def _warn(messages: list[Message], depth: int = 3) -> None:
    """One warning that shows the first few messages."""
    if messages:
        more = [f"and {len(messages) - 3} more"] if len(messages) > 3 else []
        warnings.warn("\n".join([*map(str, messages[:3]), *more]), DataWarning, stacklevel=depth)


def _answer(kind: type[T], text: str) -> T:
    answer = build(kind, json.loads(text))
    _warn(getattr(answer, "warnings", []), depth=4)
    return answer


class Database:
    """A store of pathways, as `pathdb.open` gives it.

    Methods release the GIL, so threads can share one. Ctrl-C stops long work and leaves the store
    as it was. `source` and `organism`, where they filter, take one name or several.
    """

    def __init__(self, handle: _native.Database, path: pathlib.Path | None) -> None:
        self._handle: _native.Database | None = handle
        self.path = path
        """The store's file, unless it is in memory."""

    @property
    def _db(self) -> _native.Database:
        if self._handle is None:
            raise ClosedError("the database is closed")
        return self._handle

    def close(self) -> None:
        """Lets go of the file. Every change is committed as it is made, so none is pending."""
        self._handle = None

    def __enter__(self) -> Database:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<pathdb.Database {self.path or 'in memory'}{'' if self._handle else ', closed'}>"

    def snapshot(self) -> Database:
        """A read-only handle that keeps seeing the store as it is now."""
        return Database(self._db.snapshot(), self.path)

    def load(
        self,
        *files: File | CobraModel | Iterable[File],
        source: str | None = None,
        organism: str | None = None,
        format: str | None = None,
        strict: bool = False,
    ) -> LoadReport:
        """Loads files, folders, archives or cobrapy models, all or nothing.

        With `strict`, a record that would be skipped with a warning is an error.
        """
        flat: list[Any] = []
        for given in files:
            is_many = isinstance(given, Iterable) and not (
                isinstance(given, str) or hasattr(given, "read")
            )
            flat.extend(given if is_many else [given])  # type: ignore[arg-type]
        options = keywords(source=source, organism=organism, format=format, strict=strict)
        report = build(LoadReport, json.loads(self._db.load([file(one) for one in flat], options)))
        _warn(report.messages)
        return report

    def remove(self, *pathways: str | Stored) -> int:
        """Removes pathways, or whole sources given as `source:*`, and says how many went."""
        return self._db.remove([p if isinstance(p, str) else p.address for p in pathways])

    def stats(self) -> dict[str, Any]:
        """Counts of what is stored."""
        return dict(json.loads(self._db.stats()))

    def pathways(
        self, text: str = "", *, source: Names = None, organism: Names = None
    ) -> Rows[Summary]:
        """The pathways that have every word of `text` in their id, names or organism."""
        return _answer(
            Rows[Summary], self._db.pathways(text, keywords(source=source, organism=organism))
        )

    def show(self, pathway: Query) -> Pathway:
        """One pathway, step by step."""
        text, drawing = self._db.show(target(pathway))
        return drawn(_answer(Pathway, text), drawing)

    def terms(self, pathway: Query) -> Rows[Term]:
        """One row for each substrate:enzyme:product term of each step."""
        parts = json.loads(self._db.terms(target(pathway)))
        _warn(build(list[Message], [message for part in parts for message in part["warnings"]]))
        return build(Rows[Term], [row for part in parts for row in part["rows"]])

    def why(self, a: str, b: str) -> dict[str, Any]:
        """Whether two compounds are one (`"same"`), and the `"reasons"`."""
        return dict(json.loads(self._db.why(a, b)))

    def find(
        self,
        *terms: str,
        substrate: str | None = None,
        enzyme: str | None = None,
        product: str | None = None,
        any: bool = False,
        without: Names = None,
        source: Names = None,
        organism: Names = None,
    ) -> Rows[Summary]:
        """The pathways that have all, or `any`, of some terms such as `"pyruvate:1.1.1:*"`."""
        options = keywords(
            terms=terms, substrate=substrate, enzyme=enzyme, product=product, any=any,
            without=names(without), source=source, organism=organism,
        )  # fmt: skip
        found = json.loads(self._db.find(options))
        _warn(build(list[Message], found["warnings"]))
        return build(Rows[Summary], found["pathways"])

    def search(
        self,
        query: Query,
        *,
        by: Measure = "auto",
        top: int = 10,
        source: Names = None,
        organism: Names = None,
        distinct: bool = False,
        shortlist: Shortlist = None,
        explain: bool = False,
    ) -> Search:
        """The stored pathways most like `query`, with the steps that matched."""
        options = keywords(
            by=by, top=top, source=source, organism=organism, distinct=distinct,
            shortlist=shortlist, explain=explain,
        )  # fmt: skip
        text, drawing = self._db.search(target(query), options)
        return drawn(_answer(Search, text), drawing)

    def cover(
        self,
        query: Query,
        *,
        top: int = 20,
        min_completeness: float = 0.5,
        source: Names = None,
        organism: Names = None,
    ) -> Cover:
        """The few stored pathways that explain a genome-scale model or a list of EC numbers."""
        options = keywords(
            top=top, min_completeness=min_completeness, source=source, organism=organism
        )
        return _answer(Cover, self._db.cover(target(query), options))

    def align(
        self,
        a: Query,
        b: Query,
        *,
        method: Literal["campways", "mimo"] = "campways",
        k: int | None = None,
        category: str | None = None,
        **options: Any,
    ) -> Alignment:
        """Aligns two pathways step by step. docs/python.md lists the further options."""
        given = keywords(method=method, k=k, category=category, **options)
        text, drawing = self._db.align(target(a), target(b), given)
        return drawn(_answer(Alignment, text), drawing)

    def matrix(
        self,
        pathways: Iterable[Query] | None = None,
        columns: Iterable[Query] | None = None,
        *,
        by: Measure = "weighted",
        organisms: bool = False,
        source: Names = None,
        organism: Names = None,
    ) -> Matrix:
        """Scores pathways against each other, or against `columns`.

        Without `pathways` it takes all that pass the filters: each by itself, or with `organisms`
        those of each organism merged.
        """
        if isinstance(pathways, str) or isinstance(columns, str):
            raise TypeError("give a list of pathways, not one string")
        if pathways is not None and (organisms or source or organism):
            raise TypeError(
                "organisms, source and organism choose the pathways: leave out the list"
            )
        if pathways is None and not organisms:
            pathways = self.pathways(source=source, organism=organism)
        sides = [
            None if side is None else [target(p) for p in side] for side in (pathways, columns)
        ]
        options = keywords(by=by, source=source, organism=organism)
        return _answer(Matrix, self._db.matrix(sides[0], sides[1], options))

    def tree(
        self,
        pathways: Iterable[Query] | None = None,
        *,
        by: Measure = "weighted",
        organisms: bool = False,
        source: Names = None,
        organism: Names = None,
    ) -> Tree:
        """The neighbour-joining tree of what `matrix` compares."""
        return self.matrix(
            pathways, by=by, organisms=organisms, source=source, organism=organism
        ).tree()

    def precompute(
        self, by: Measure = "weighted", *, top: int | None = None, shortlist: Shortlist = None
    ) -> dict[str, Any]:
        """Builds or refreshes a similarity table."""
        return dict(json.loads(self._db.precompute(keywords(by=by, top=top, shortlist=shortlist))))

    def export(
        self,
        *pathways: str | Stored,
        format: Literal["json", "sbml", "table"] = "json",
        source: Names = None,
        organism: Names = None,
    ) -> str:
        """Some pathways, or the whole store, as the text of a file. JSON loses nothing."""
        addresses = [p if isinstance(p, str) else p.address for p in pathways]
        content, skipped = self._db.export(
            addresses, keywords(format=format, source=source, organism=organism)
        )
        _warn(build(list[Message], json.loads(skipped)))
        return content.decode()

    def verify(self) -> None:
        """Raises `DamagedError` unless every checksum holds and the index matches the facts."""
        self._db.verify()

    def reindex(self) -> None:
        """Rebuilds the index and the similarity tables from the facts."""
        self._db.reindex()

    def compact(self) -> None:
        """Shrinks the file to what it holds."""
        self._db.compact()

    def load_networks(
        self, networks: Networks | None = None, scores: Networks | None = None, **options: Any
    ) -> dict[str, Any]:
        """Stores protein interaction networks and their similarity scores, under their names."""
        given = sources(networks, "network"), sources(scores, "scores")
        loaded = dict(json.loads(self._db.load_networks(*given, keywords(**options))))
        _warn(build(list[Message], loaded["warnings"]))
        return loaded

    def align_networks(
        self,
        networks: Networks,
        scores: Networks | None = None,
        *,
        method: Literal["proper", "multiple"] | None = None,
        min_score: float | None = None,
        refine: bool | None = None,
        annotations: Iterable[File] = (),
        **options: Any,
    ) -> NetworkAlignment:
        """Aligns protein interaction networks; without `scores`, by those that are stored.

        Two are aligned by PROPER, and more by clustering. docs/python.md lists the further options.
        """
        given = keywords(method=method, min_score=min_score, refine=refine, **options)
        files = [file(one) for one in annotations]
        text = self._db.align_networks(
            sources(networks, "network"), sources(scores, "scores"), files, given
        )
        return _answer(NetworkAlignment, text)
