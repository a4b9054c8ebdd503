"""Python's ways of giving a pathway, a file or a network."""

from __future__ import annotations

import io
import os
from collections.abc import Iterable
from dataclasses import dataclass
from typing import IO, Any, Protocol, TypeAlias, runtime_checkable

from . import _native
from ._results import Addressed

File: TypeAlias = str | os.PathLike[str] | IO[bytes] | IO[str]
"""A path, or an open file."""

Names: TypeAlias = str | Iterable[str] | None
"""One name or several."""


@runtime_checkable
class CobraModel(Protocol):
    """A `cobra.Model`."""

    reactions: Any
    metabolites: Any


@runtime_checkable
class Graph(Protocol):
    """A `networkx.Graph`."""

    nodes: Any
    edges: Any


@runtime_checkable
class Frame(Protocol):
    """A `pandas.DataFrame`."""

    columns: Any
    index: Any
    to_csv: Any


Query: TypeAlias = File | Addressed | CobraModel | Frame | Iterable[str]
"""`source:id`, a name, a chain, a file, a hit, a cobrapy model, or a list of names."""

Pairs: TypeAlias = File | Graph | Iterable[tuple[str, str]] | Iterable[tuple[str, str, float]]
"""A network or its scores: a file, a stored name, a NetworkX graph, or the pairs themselves."""


@dataclass(frozen=True)
class Attachment:
    """A file that travels beside the JSON of a call: its path, or a name and its bytes."""

    file: _native._File


def is_file(value: object) -> bool:
    """Whether it can be nothing but a file. A string can also be a name."""
    return isinstance(value, os.PathLike | CobraModel | Frame) or hasattr(value, "read")


def file(value: Any) -> Attachment:
    if isinstance(value, str | os.PathLike):
        return Attachment(value)
    if isinstance(value, CobraModel):
        import cobra.io

        sbml = io.StringIO()
        cobra.io.write_sbml_model(value, sbml)
        name, content = f"{getattr(value, 'id', None) or 'model'}.xml", sbml.getvalue()
    elif isinstance(value, Frame):
        # An index of bare numbers only counts the rows.
        has_labels = value.index.name is not None or value.index.dtype.kind != "i"
        name, content = "table.tsv", value.to_csv(sep="\t", index=has_labels)
    elif hasattr(value, "read"):
        name, content = str(getattr(value, "name", "file")), value.read()
    else:
        raise TypeError(
            "expected a path, an open file, a data frame or a cobrapy model, "
            f"not {type(value).__name__}"
        )
    return Attachment((name, content.encode() if isinstance(content, str) else content))


def files(values: Iterable[Any]) -> list[Attachment]:
    """Files, and lists of files, as one list."""
    attachments: list[Attachment] = []
    for value in values:
        is_many = isinstance(value, Iterable) and not (isinstance(value, str) or is_file(value))
        attachments.extend(map(file, value if is_many else [value]))
    return attachments


def genomes(values: Iterable[Any]) -> list[Attachment]:
    """Files of annotations. A dictionary gives the EC numbers and orthologues of each genome."""
    attachments = []
    for value in values:
        if isinstance(value, dict):
            for name, functions in value.items():
                attachments.append(Attachment((f"{name}.txt", "\n".join(functions).encode())))
        else:
            attachments.extend(files([value]))
    return attachments


def sources(values: Any, kind: str) -> list[Any]:
    """One network or table of scores, or several. `kind` is "network" or "scores"."""
    if values is None:
        return []
    if isinstance(values, str | Graph) or is_file(values):
        return [_source(values, kind, kind)]
    if isinstance(values, dict):
        return [_source(value, name, kind) for name, value in values.items()]
    values = list(values)
    if values and isinstance(values[0], tuple) and isinstance(values[0][0], str):
        return [_source(values, kind, kind)]
    return [_source(value, f"{kind} {number}", kind) for number, value in enumerate(values, 1)]


def _source(value: Any, name: str, kind: str) -> Any:
    if isinstance(value, str) and not os.path.exists(value) and not os.path.dirname(value):
        return {"stored": value}
    if isinstance(value, str) or is_file(value):
        return file(value)
    if isinstance(value, Graph):
        # A protein paired with itself is kept, without an edge.
        pairs = [(node, node) for node in value.nodes] + list(value.edges())
        name, value = getattr(value, "name", "") or name, pairs
    rows = [(str(a), str(b), str(float(score[0]) if score else 0)) for a, b, *score in value]
    return {"name": name, "pairs": rows if kind == "scores" else [row[:2] for row in rows]}
