"""What results have in common: being built from JSON, becoming tables, and being drawn."""

from __future__ import annotations

import dataclasses
import functools
import os
import pathlib
import types
import typing
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, TypeVar

from . import _native
from ._errors import OptionError

if TYPE_CHECKING:
    import pandas

T = TypeVar("T")


def build(kind: type[T], value: Any) -> T:
    """Turns parsed JSON into the dataclass `kind`, and its fields into their annotated types."""
    result: T = _builder(kind)(value)  # type: ignore[arg-type]
    return result


@functools.cache
def _builder(kind: Any) -> Callable[[Any], Any]:
    origin, arguments = typing.get_origin(kind), typing.get_args(kind)
    if origin is types.UnionType:
        present = _builder(arguments[0])
        return lambda value: None if value is None else present(value)
    if origin in (list, Rows) and arguments[0] not in (str, int, float):
        item = _builder(arguments[0])
        if origin is Rows:
            return lambda values: Rows.of(arguments[0], map(item, values))
        return lambda values: list(map(item, values))
    if isinstance(kind, type) and dataclasses.is_dataclass(kind):
        hints = typing.get_type_hints(kind)
        fields = [(field.name, _builder(hints[field.name])) for field in dataclasses.fields(kind)]
        return lambda value: kind(**{name: make(value.get(name)) for name, make in fields})
    return lambda value: value


class Rows(list[T]):
    """A list of results that can become a table."""

    _columns: list[str] | None = None

    @classmethod
    def of(cls, kind: Any, items: Iterable[T]) -> Rows[T]:
        """Rows of a dataclass, which has its columns even when there are none."""
        rows = cls(items)
        rows._columns = [field.name for field in dataclasses.fields(kind)]
        return rows

    def to_pandas(self) -> pandas.DataFrame:
        """One row for each item, and a column for each of its fields."""
        import pandas

        return pandas.DataFrame([plain(row) for row in self], columns=self._columns)


def plain(record: Any) -> dict[str, Any]:
    """A result as dictionaries and lists, as the command's `--json` prints it."""
    return dataclasses.asdict(record, dict_factory=_without_absent_extras)


def _without_absent_extras(fields: Iterable[tuple[str, Any]]) -> dict[str, Any]:
    extras = {"explanation", "likeness", "reversed", "enzymes", "conversion"}
    return {name: value for name, value in fields if name not in extras or value is not None}


class Record:
    """A result."""

    def to_dict(self) -> dict[str, Any]:
        """The result as dictionaries and lists, with the field names of the command's `--json`."""
        return plain(self)


class Drawn(Record):
    """A result that can be drawn. A notebook shows it as its picture."""

    _drawing: _native.Answer

    def _render(self, format: str) -> str:
        if "_drawing" not in vars(self):
            raise OptionError("a copied or unpickled result cannot be drawn: ask the store again")
        return self._drawing.render(format)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_drawing"}

    def to_svg(self) -> str:
        """The picture."""
        return self._render("svg")

    def to_html(self) -> str:
        """A web page in one file, with the picture and tables."""
        return self._render("html")

    def to_dot(self) -> str:
        """A graph for Graphviz."""
        return self._render("dot")

    def to_graphml(self) -> str:
        """A graph for Cytoscape."""
        return self._render("graphml")

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes a .svg, .html, .dot or .graphml file."""
        path = pathlib.Path(path)
        format = path.suffix.lower().lstrip(".")
        if format not in ("svg", "html", "dot", "graphml"):
            raise OptionError(f"{path} must end in .svg, .html, .dot or .graphml")
        path.write_text(self._render(format), encoding="utf-8")

    def _repr_svg_(self) -> str:
        return self.to_svg()


D = TypeVar("D", bound=Drawn)


def drawn(result: D, drawing: _native.Answer) -> D:
    vars(result)["_drawing"] = drawing
    return result
