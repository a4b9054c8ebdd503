"""The answers of a store. Their fields are those of the command's `--json`."""

from __future__ import annotations

import json
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from . import _native
from ._records import Drawn, Record, Rows, drawn

if TYPE_CHECKING:
    import networkx
    import pandas

Relation: TypeAlias = Literal["same", "within", "contains", "overlaps"]
"""How one pathway stands to another."""


@dataclass(frozen=True)
class Message(Record):
    """Something that was skipped or assumed, and where."""

    file: str | None
    line: int | None
    message: str

    def __str__(self) -> str:
        place = ", ".join(filter(None, [self.file, f"line {self.line}" if self.line else None]))
        return f"{place}: {self.message}" if place else self.message


@dataclass(frozen=True)
class LoadReport(Record):
    """What a load stored. `warnings` counts the `messages`; `notes` are advice.

    `replaced` pathways gave way to one of their id, and `removed` ones went because of `replace`.
    """

    pathways: int
    reactions: int
    warnings: int
    lookups: int
    sources: list[str]
    messages: list[Message]
    notes: list[Message]
    interactions: int
    replaced: int
    removed: int


@dataclass(frozen=True)
class Addressed(Record):
    """A stored pathway. It can be given wherever a pathway is asked for."""

    source: str
    id: str
    name: str

    @property
    def address(self) -> str:
        """`source:id`."""
        return f"{self.source}:{self.id}"


@dataclass(frozen=True)
class Stored(Addressed):
    """A stored pathway, with its organism."""

    organism: str | None


@dataclass(frozen=True)
class Summary(Stored):
    """A pathway in a list."""

    steps: int


@dataclass(frozen=True)
class Term(Record):
    """One term of one step. `substrate` and `product` are the store's keys."""

    source: str
    pathway: str
    step: str
    substrate: str
    enzyme: str
    product: str
    substrate_id: str
    product_id: str
    substrate_name: str
    product_name: str


@dataclass(frozen=True)
class Pair(Record):
    """A substrate and a product that carry a pathway."""

    substrate: str
    product: str
    substrate_name: str
    product_name: str


@dataclass(frozen=True)
class Step(Record):
    """A reaction as its pathway runs it."""

    id: str
    name: str
    equation: str
    both_ways: bool
    ec: list[str]
    pairs: list[Pair]
    catalysts: list[str]
    regulators: list[dict[str, str]]
    kind: str
    spontaneous: bool
    inputs: list[str]
    outputs: list[str]


@dataclass(frozen=True)
class Pathway(Drawn):
    """A pathway, step by step."""

    source: str
    id: str
    name: str
    synonyms: list[str]
    organism: str | None
    categories: list[str]
    sub_pathways: list[str]
    graph: str
    steps: Rows[Step]
    warnings: list[Message]
    members: list[str]
    rule: str | None

    def to_pandas(self) -> pandas.DataFrame:
        """One row for each step."""
        return self.steps.to_pandas()

    def to_networkx(self) -> networkx.MultiDiGraph:
        """Compounds as nodes, by key, with a `name`; main pairs as edges with a `step` and `ec`."""
        import networkx

        graph = networkx.MultiDiGraph(name=self.name)
        for step in self.steps:
            for pair in step.pairs:
                graph.add_node(pair.substrate, name=pair.substrate_name)
                graph.add_node(pair.product, name=pair.product_name)
                graph.add_edge(pair.substrate, pair.product, step=step.id, ec=step.ec)
                if step.both_ways:
                    graph.add_edge(pair.product, pair.substrate, step=step.id, ec=step.ec)
        return graph


@dataclass(frozen=True)
class StepMatch(Record):
    """A step of the query, its counterpart in a hit, and what the two share.

    Only a search by chemistry gives the rest, which describes the counterpart.
    """

    query: str
    hit: str
    shared: str
    likeness: float | None = None
    reversed: bool | None = None
    enzymes: list[str] | None = None
    conversion: str | None = None


@dataclass(frozen=True)
class Hit(Stored):
    """A pathway like the query. Coverages are the shares of each side's steps that matched."""

    score: float
    pathways: int
    query_coverage: float
    hit_coverage: float
    matches: Rows[StepMatch]
    relation: Relation


@dataclass(frozen=True)
class Plan(Record):
    """How a search was answered."""

    route: str
    measure: str
    exact: bool
    explanation: dict[str, Any] | None


@dataclass(frozen=True)
class Search(Drawn):
    """The hits of a search, the best first."""

    query: str
    query_name: str
    plan: Plan
    hits: Rows[Hit]
    warnings: list[Message]

    def to_pandas(self) -> pandas.DataFrame:
        """One row for each hit."""
        return self.hits.to_pandas()


@dataclass(frozen=True)
class SimilarReaction(Record):
    """A stored reaction that makes a change like the one asked for."""

    id: str
    name: str
    enzymes: list[str]
    substrates: list[str]
    products: list[str]
    likeness: float
    reversed: bool
    score: float
    pathways: Rows[Summary]
    pathway_count: int


@dataclass(frozen=True)
class EnrichedPathway(Addressed):
    """A pathway with `size` members in the background, `overlap` of which are in the list."""

    p_value: float
    fdr: float
    overlap: int
    size: int
    members: list[str]


@dataclass(frozen=True)
class Enrichment(Record):
    """The pathways that have more of a list than chance would give, by p-value.

    The store does not know the `unknown` names, and those `outside` are not in the background.
    """

    of_genes: bool
    list_size: int
    background_size: int
    tested: int
    hits: Rows[EnrichedPathway]
    unknown: list[str]
    outside: list[str]
    warnings: list[Message]

    def to_pandas(self) -> pandas.DataFrame:
        """One row for each hit."""
        return self.hits.to_pandas()


@dataclass(frozen=True)
class Correspondence(Addressed):
    """A pathway of one source, and one that it corresponds to in another."""

    target_source: str
    target_id: str
    target_name: str
    score: float
    relation: Relation
    share: float
    target_share: float


@dataclass(frozen=True)
class MissingStep(Record):
    """A step that a pathway has and the query lacks."""

    id: str
    name: str
    ec: list[str]


@dataclass(frozen=True)
class CoverPathway(Stored):
    """A pathway that explains some steps of the query."""

    steps: int
    completeness: float
    explains: list[str]
    missing: Rows[MissingStep]
    unknown: list[str]


@dataclass(frozen=True)
class Cover(Record):
    """The few pathways that explain a network, in the order chosen."""

    query: str
    steps: int
    explained: int
    pathways: Rows[CoverPathway]
    unexplained: list[str]
    warnings: list[Message]

    def to_pandas(self) -> pandas.DataFrame:
        """One row for each pathway."""
        return self.pathways.to_pandas()


@dataclass(frozen=True)
class StepGenes(Record):
    """A step that a genome has, and the genes behind it."""

    id: str
    genes: list[str]


@dataclass(frozen=True)
class ProfileHit(Addressed):
    """A pathway of which a genome has a part. No annotation could show the `unknown` steps."""

    genome: str
    completeness: float
    genes: list[str]
    found: Rows[StepGenes]
    missing: Rows[MissingStep]
    unknown: list[str]


@dataclass(frozen=True)
class Profile(Drawn):
    """How complete each pathway is in each genome: `completeness[genome][pathway]`."""

    genomes: list[str]
    pathways: Rows[Summary]
    completeness: list[list[float]]
    hits: Rows[ProfileHit]
    left_out: int
    warnings: list[Message]

    def to_pandas(self) -> pandas.DataFrame:
        """One row for each genome, and a column for each pathway."""
        import pandas

        columns = [pathway.address for pathway in self.pathways]
        return pandas.DataFrame(self.completeness, index=self.genomes, columns=columns)


@dataclass(frozen=True)
class Mapping(Record):
    """Steps of one pathway, by id, and their counterparts in the other."""

    left: list[str]
    right: list[str]
    score: float


@dataclass(frozen=True)
class Side(Record):
    """One of two aligned pathways, and how many of its steps are in a mapping."""

    source: str
    id: str
    name: str
    steps: int
    covered: int
    reactions: list[dict[str, Any]]


@dataclass(frozen=True)
class Alignment(Drawn):
    """Two pathways, step by step."""

    method: str
    score: float
    reverse_score: float
    left: Side
    right: Side
    mappings: Rows[Mapping]
    conserved_links: int
    species: list[dict[str, Any]]
    cut_short: str | None
    warnings: list[Message]

    def to_pandas(self) -> pandas.DataFrame:
        """One row for each mapping."""
        return self.mappings.to_pandas()

    def to_networkx(self) -> networkx.Graph:
        """Steps as nodes `("left", id)` and `("right", id)`, joined where they are mapped."""
        import networkx

        graph = networkx.Graph()
        for name, side in [("left", self.left), ("right", self.right)]:
            graph.add_nodes_from(((name, step["id"]), step) for step in side.reactions)
        for mapping in self.mappings:
            pairs = [(("left", a), ("right", b)) for a in mapping.left for b in mapping.right]
            graph.add_edges_from(pairs, score=mapping.score)
        return graph


@dataclass(frozen=True)
class MatrixItem(Record):
    """A row or a column of a matrix: `source:id`, or an organism."""

    id: str
    name: str
    organism: str | None


@dataclass(frozen=True)
class Tree(Drawn):
    """A neighbour-joining tree. Its text is its Newick form."""

    newick: str

    def __str__(self) -> str:
        return self.newick


@dataclass(frozen=True)
class Matrix(Drawn):
    """Scores of pathways or organisms: `scores[row][column]`, with the row as the query."""

    measure: str
    rows: list[MatrixItem]
    columns: list[MatrixItem]
    scores: list[list[float]]
    warnings: list[Message]

    def to_pandas(self) -> pandas.DataFrame:
        """The scores, labelled by id."""
        import pandas

        rows, columns = ([item.id for item in items] for items in (self.rows, self.columns))
        return pandas.DataFrame(self.scores, index=rows, columns=columns)

    def tree(self) -> Tree:
        """The neighbour-joining tree, on the distance 1 - score."""
        answer = self._pass_to("tree")
        return drawn(Tree(json.loads(answer.json())["newick"]), answer)

    def _render(self, format: str) -> str:
        return self._pass_to("matrix").render(format)

    def _pass_to(self, method: str) -> _native.Answer:
        """It needs no store, so a matrix from a cluster or a pickle has its tree and picture."""
        arguments = json.dumps({"matrix": {**vars(self), "warnings": None}}, default=vars)
        return _native.Database(None, "").call(method, arguments, [])


@dataclass(frozen=True)
class NetworkAlignment(Record):
    """Sets of corresponding proteins. `networks[i][j]` says whose protein `sets[i][j]` is."""

    method: str
    network_names: list[str]
    sets: list[list[str]]
    networks: list[list[int]]
    measures: dict[str, Any]
    warnings: list[Message]

    def to_pandas(self) -> pandas.DataFrame:
        """One row for each aligned protein, with its set and its network."""
        import pandas

        return pandas.DataFrame(self._members(), columns=["set", "network", "protein"])

    def to_networkx(self) -> networkx.Graph:
        """Proteins as nodes `(network, protein)`, joined to the others of their set."""
        import networkx

        graph = networkx.Graph()
        sets: dict[int, list[tuple[str, str]]] = {}
        for number, network, protein in self._members():
            graph.add_node((network, protein), set=number)
            graph.add_edges_from(((network, protein), peer) for peer in sets.setdefault(number, []))
            sets[number].append((network, protein))
        return graph

    def _members(self) -> list[tuple[int, str, str]]:
        return [
            (number, self.network_names[network], protein)
            for number, members in enumerate(zip(self.networks, self.sets, strict=True))
            for network, protein in zip(*members, strict=True)
        ]
