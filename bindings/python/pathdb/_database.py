"""A store of pathways."""

from __future__ import annotations

import pathlib
from collections.abc import Iterable
from typing import Any, Literal, TypeAlias

from . import _native
from ._arguments import File, Frame, Names, Pairs, Query, files, genomes, sources
from ._changes import Changes, Transaction
from ._errors import ClosedError
from ._records import Rows, build
from ._results import (
    Addressed,
    Alignment,
    Correspondence,
    Cover,
    Enrichment,
    Matrix,
    NetworkAlignment,
    Pathway,
    Profile,
    Search,
    SimilarReaction,
    Summary,
    Term,
    Tree,
)

Measure: TypeAlias = Literal["auto", "weighted", "cosine", "mcs", "align", "overlap", "chemistry"]
Shortlist: TypeAlias = int | Literal["all"] | None
Networks: TypeAlias = Pairs | Iterable[Pairs] | dict[str, Pairs]


def _reading(options: dict[str, Any]) -> dict[str, Any]:
    """Two options of a network's reader also go by longer names."""
    short = {"physical_only": "physical", "experimental_only": "experimental"}
    return {short.get(name, name): value for name, value in options.items()}


class Database(Changes):
    """A store of pathways, as `pathdb.open` gives it.

    Methods release the GIL, so threads can share one. Ctrl-C stops long work and leaves the store
    as it was. `source` and `organism`, where they filter, take one name or several. `**options`
    takes any further option of the library, and refuses a name that it does not know.
    """

    def __init__(self, handle: _native.Database, path: pathlib.Path | None) -> None:
        self._handle: _native.Database | None = handle
        self.path = path
        """The store's file, unless it is in memory."""

    @property
    def _open(self) -> _native.Database:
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

    def __contains__(self, address: str | Addressed) -> bool:
        return self.contains(address)

    def snapshot(self) -> Database:
        """A read-only handle that keeps seeing the store as it is now."""
        return Database(self._open.snapshot(), self.path)

    def transaction(self) -> Transaction:
        """Begins several changes that are committed together: `with db.transaction() as t:`."""
        return Transaction(self._open.transaction())

    def stats(self) -> dict[str, Any]:
        """Counts of what is stored."""
        return dict(self.call("stats"))

    def pathways(
        self,
        text: str = "",
        *,
        source: Names = None,
        organism: Names = None,
        after: str | Addressed | None = None,
        limit: int | None = None,
    ) -> Rows[Summary]:
        """The pathways that have every word of `text` in their id, names or organism.

        For pages, give a `limit`, and the last pathway of one page as `after` for the next.
        """
        page: dict[str, Any] = dict(after=after, limit=limit)
        return self._ask(Rows[Summary], "list", text=text, source=source, organism=organism, **page)

    def get(self, address: str | Addressed) -> dict[str, Any] | None:
        """The pathway at exactly `source:id`, as it was loaded. `insert` takes it back."""
        pathway: dict[str, Any] | None = self.call("get", address=address)
        return pathway

    def contains(self, address: str | Addressed) -> bool:
        """Whether a pathway is at exactly `source:id`. `address in db` asks the same."""
        return bool(self.call("contains", address=address))

    def show(self, pathway: Query) -> Pathway:
        """One pathway, step by step."""
        return self._ask(Pathway, "show", query=pathway)

    def terms(self, pathway: Query) -> Rows[Term]:
        """One row for each substrate:enzyme:product term of each step."""
        return build(Rows[Term], self.call("terms", query=pathway)["rows"])

    def compounds(self, text: str) -> list[dict[str, Any]]:
        """The compounds that a name, an id or a structure means, each with its `"records"`."""
        return list(self.call("compounds", text=text))

    def suggest(self, text: str, limit: int = 10) -> list[str]:
        """Names of compounds and genes that start as `text` does."""
        return list(self.call("suggest", text=text, limit=limit))

    def why(self, a: str, b: str) -> dict[str, Any]:
        """Whether two compounds, or two genes, are one (`"same"`), and the `"reasons"`."""
        return dict(self.call("why", a=a, b=b))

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
        **options: Any,
    ) -> Rows[Summary]:
        """The pathways with all, or `any`, of some genes or terms such as `"pyruvate:1.1.1:*"`."""
        options.update(substrate=substrate, enzyme=enzyme, product=product)
        options.update(any=any, without=without, source=source, organism=organism)
        return build(Rows[Summary], self.call("find", terms=terms, **options)["pathways"])

    def similar_reactions(
        self,
        reaction: str,
        *,
        top: int = 10,
        source: Names = None,
        organism: Names = None,
        **options: Any,
    ) -> Rows[SimilarReaction]:
        """The stored reactions whose change is most like that of a step such as `CCCO > CCC=O`."""
        options.update(top=top, source=source, organism=organism)
        found = self.call("similar_reactions", reaction=reaction, **options)
        return build(Rows[SimilarReaction], found["reactions"])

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
        **options: Any,
    ) -> Search:
        """The stored pathways most like `query`, with the steps that matched."""
        options.update(by=by, top=top, source=source, organism=organism)
        options.update(distinct=distinct, shortlist=shortlist, explain=explain)
        return self._ask(Search, "search", query=query, **options)

    def enrich(
        self,
        names: File | Frame | Iterable[str],
        *,
        background: File | Frame | Iterable[str] | None = None,
        top: int = 20,
        source: Names = None,
        organism: Names = None,
        **options: Any,
    ) -> Enrichment:
        """The pathways that have more of a list's genes, or compounds, than chance would give.

        The `background` is all that the list could have held: by default, all in the pathways.
        """
        options.update(background=background, top=top, source=source, organism=organism)
        return self._ask(Enrichment, "enrich", list=names, **options)

    def map(
        self, source: str, target: str, *, min_score: float | None = None, **options: Any
    ) -> Rows[Correspondence]:
        """Which pathways of two sources are the same, and which lie within which."""
        options.update(source=source, target=target, min_score=min_score)
        return self._ask(Rows[Correspondence], "map", **options)

    def cover(
        self,
        query: Query,
        *,
        top: int = 20,
        min_completeness: float = 0.5,
        source: Names = None,
        organism: Names = None,
        **options: Any,
    ) -> Cover:
        """The few stored pathways that explain a model, a genome or a list of EC numbers."""
        options.update(top=top, min_completeness=min_completeness, source=source, organism=organism)
        return self._ask(Cover, "cover", query=query, **options)

    def profile(
        self,
        *annotations: File | Frame | Iterable[File] | dict[str, Iterable[str]],
        min_completeness: float = 0,
        hits: bool = True,
        source: Names = None,
        organism: Names = None,
        **options: Any,
    ) -> Profile:
        """How complete each stored pathway is in each genome.

        A dictionary gives each genome's EC numbers and KEGG orthologues. `hits=False` leaves out
        the genes and missing steps, which for thousands of genomes are most of the answer.
        """
        options.update(min_completeness=min_completeness, source=source, organism=organism)
        return self._ask(Profile, "profile", files=genomes(annotations), hits=hits, **options)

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
        options.update(method=method, k=k, category=category)
        return self._ask(Alignment, "align", a=a, b=b, **options)

    def matrix(
        self,
        pathways: Iterable[Query] | None = None,
        columns: Iterable[Query] | None = None,
        *,
        by: Measure = "weighted",
        organisms: bool = False,
        source: Names = None,
        organism: Names = None,
        **options: Any,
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
        options.update(by=by, organisms=organisms, source=source, organism=organism)
        return self._ask(Matrix, "matrix", pathways=pathways, columns=columns, **options)

    def tree(
        self,
        pathways: Iterable[Query] | None = None,
        *,
        by: Measure = "weighted",
        organisms: bool = False,
        source: Names = None,
        organism: Names = None,
        **options: Any,
    ) -> Tree:
        """The neighbour-joining tree of what `matrix` compares."""
        options.update(by=by, organisms=organisms, source=source, organism=organism)
        return self.matrix(pathways, **options).tree()

    def precompute(
        self,
        by: Measure = "weighted",
        *,
        top: int | None = None,
        shortlist: Shortlist = None,
        **options: Any,
    ) -> dict[str, Any]:
        """Builds or refreshes a similarity table."""
        return dict(self.call("precompute", by=by, top=top, shortlist=shortlist, **options))

    def export(
        self,
        *pathways: str | Addressed,
        format: Literal["json", "sbml", "table"] = "json",
        source: Names = None,
        organism: Names = None,
        **options: Any,
    ) -> str:
        """Some pathways, or the whole store, as the text of a file. JSON loses nothing."""
        options.update(format=format, source=source, organism=organism)
        return str(self.call("export", pathways=pathways, **options)["text"])

    def verify(self) -> None:
        """Raises `DamagedError` unless every checksum holds and the index matches the facts."""
        self.call("verify")

    def reindex(self) -> None:
        """Rebuilds the index and the similarity tables from the facts."""
        self.call("reindex")

    def compact(self) -> None:
        """Shrinks the file to what it holds."""
        self.call("compact")

    def load_networks(
        self, networks: Networks | None = None, scores: Networks | None = None, **options: Any
    ) -> dict[str, Any]:
        """Stores protein interaction networks and their similarity scores, under their names."""
        options.update(networks=sources(networks, "network"), scores=sources(scores, "scores"))
        return dict(self.call("load_networks", **_reading(options)))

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
        options.update(networks=sources(networks, "network"), scores=sources(scores, "scores"))
        options.update(method=method, min_score=min_score, refine=refine)
        options.update(annotations=files([annotations]))
        return self._ask(NetworkAlignment, "align_networks", **_reading(options))
