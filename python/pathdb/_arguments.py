"""Python's ways of giving a pathway, a file or a network, as the native half takes them."""

from __future__ import annotations

import io
import json
import os
import sys
from collections.abc import Iterable
from typing import IO, Any, Protocol, TypeAlias, runtime_checkable

from . import _native
from ._errors import OptionError
from ._results import Stored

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


Query: TypeAlias = File | Stored | CobraModel | Iterable[str]
"""`source:id`, a name, a chain, a file, a hit, a cobrapy model, or EC numbers and compounds."""

Pairs: TypeAlias = File | Graph | Iterable[tuple[str, str]] | Iterable[tuple[str, str, float]]
"""A network or its scores: a file, a stored name, a NetworkX graph, or the pairs themselves."""


def names(value: Names) -> list[str]:
    return [] if value is None else [value] if isinstance(value, str) else list(value)


def keywords(*, source: Names = None, organism: Names = None, **others: Any) -> str:
    """The keywords that were given, as JSON."""
    if others.get("shortlist") == "all":
        others["shortlist"] = sys.maxsize
    filters = {"source": names(source) or None, "organism": names(organism) or None}
    given = {name: value for name, value in (filters | others).items() if value is not None}
    return json.dumps(given, default=_plain)


def _plain(value: Any) -> Any:
    """NumPy's numbers and arrays, sets and other iterables."""
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, Iterable):
        return list(value)
    raise OptionError(f"{value!r} cannot be an option")


def file(value: File | CobraModel) -> str | os.PathLike[str] | tuple[str, bytes]:
    if isinstance(value, str | os.PathLike):
        return value
    if isinstance(value, CobraModel):
        import cobra.io

        sbml = io.StringIO()
        cobra.io.write_sbml_model(value, sbml)
        return f"{getattr(value, 'id', None) or 'model'}.xml", sbml.getvalue().encode()
    if not hasattr(value, "read"):
        raise TypeError(
            f"expected a path, an open file or a cobrapy model, not {type(value).__name__}"
        )
    content = value.read()
    return str(getattr(value, "name", "file")), content.encode() if isinstance(
        content, str
    ) else content


def target(query: Query) -> _native.Target:
    if isinstance(query, str):
        return _native.Target.argument(query)
    if isinstance(query, Stored):
        return _native.Target.stored(query.address)
    if isinstance(query, os.PathLike | CobraModel) or hasattr(query, "read"):
        return _native.Target.file(file(query))  # type: ignore[arg-type]
    items = sorted(query) if isinstance(query, set | frozenset) else query
    return _native.Target.typed("\n".join(items))


def sources(values: Any, kind: str) -> list[_native._Source]:
    """One network or table of scores, or several."""
    if values is None:
        return []
    if isinstance(values, str | os.PathLike | Graph) or hasattr(values, "read"):
        return [_source(values, kind)]
    if isinstance(values, dict):
        return [_source(value, name) for name, value in values.items()]
    values = list(values)
    if values and isinstance(values[0], tuple) and isinstance(values[0][0], str):
        return [_source(values, kind)]
    return [_source(value, f"{kind} {number}") for number, value in enumerate(values, 1)]


def _source(value: Any, name: str) -> _native._Source:
    if isinstance(value, str) and not os.path.exists(value) and not os.path.dirname(value):
        return {"stored": value}
    if isinstance(value, str | os.PathLike) or hasattr(value, "read"):
        return file(value)
    if isinstance(value, Graph):
        # A protein paired with itself is kept, without an edge.
        pairs = [(node, node) for node in value.nodes] + list(value.edges())
        name, value = getattr(value, "name", "") or name, pairs
    return name, [(str(a), str(b), float(score[0]) if score else 0.0) for a, b, *score in value]
