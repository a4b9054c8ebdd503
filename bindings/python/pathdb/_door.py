"""Calls through the library's front door, which takes and gives JSON."""

from __future__ import annotations

import json
import math
import os
import sys
import warnings
from collections.abc import Iterable
from typing import Any, TypeVar

from . import _native
from ._arguments import Attachment, file, is_file
from ._errors import DataWarning, OptionError
from ._records import Drawn, build, drawn
from ._results import Addressed, Matrix, Message

T = TypeVar("T")


def encode(arguments: dict[str, Any]) -> tuple[str, list[_native._File]]:
    """The arguments as JSON, and the files that it refers to."""
    attached: list[_native._File] = []

    def plain(value: Any) -> Any:
        if isinstance(value, Addressed):
            return {"source": value.source, "id": value.id}
        if isinstance(value, Attachment) or is_file(value):
            attached.append((value if isinstance(value, Attachment) else file(value)).file)
            return {"attached": len(attached) - 1}
        if hasattr(value, "tolist"):  # NumPy's numbers and arrays, and pandas' columns
            return value.tolist()
        if isinstance(value, set | frozenset):
            return sorted(value, key=str)
        if isinstance(value, Iterable):
            return list(value)
        raise OptionError(f"{value!r} cannot be an option")

    def finite(value: Any) -> Any:
        """JSON has no number for infinity."""
        return str(value) if isinstance(value, float) and not math.isfinite(value) else value

    given = {name: finite(value) for name, value in arguments.items()}
    return json.dumps(given, default=plain), attached


def warn(messages: list[dict[str, Any]]) -> None:
    """One warning that shows the first few messages, and points at the line that called pathdb."""
    if not messages:
        return
    lines = [str(build(Message, message)) for message in messages[:3]]
    if len(messages) > 3:
        lines.append(f"and {len(messages) - 3} more")
    depth, frame = 1, sys._getframe()
    while frame.f_back and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
        depth, frame = depth + 1, frame.f_back
    warnings.warn("\n".join(lines), DataWarning, stacklevel=depth)


class Door:
    """What a store and a transaction have in common."""

    @property
    def _open(self) -> _native.Database | _native.Transaction:
        raise NotImplementedError

    def call(self, method: str, /, **arguments: Any) -> Any:
        """Any method of the library by its name, with its result as dictionaries and lists."""
        return self._answer(method, arguments)[0]

    def _ask(self, kind: type[T], method: str, /, **arguments: Any) -> T:
        data, answer = self._answer(method, arguments)
        result = build(kind, data)
        if isinstance(result, Drawn) and not isinstance(result, Matrix):
            drawn(result, answer)
        return result

    def _answer(self, method: str, arguments: dict[str, Any]) -> tuple[Any, _native.Answer]:
        answer = self._open.call(method, *encode(arguments))
        data = json.loads(answer.json())
        if isinstance(data, dict):
            # A load counts its warnings, and lists them as messages.
            warn(data.get("messages", data.get("warnings")) or [])
        return data, answer
