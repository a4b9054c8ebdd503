"""Loading, inserting and removing: at once in a store, or together in a transaction."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from . import _arguments, _native
from ._arguments import CobraModel, File, Frame
from ._door import Door
from ._results import Addressed, LoadReport


class Changes(Door):
    """The changes that a store and a transaction both make."""

    def load(
        self,
        *files: File | CobraModel | Frame | Iterable[File],
        source: str | None = None,
        organism: str | None = None,
        format: str | None = None,
        strict: bool = False,
        replace: bool = False,
        **options: Any,
    ) -> LoadReport:
        """Loads files, folders, archives, data frames or cobrapy models, all or nothing.

        With `strict`, a record that would be skipped with a warning is an error. With `replace`,
        each source that is loaded loses the pathways that the files lack.
        """
        options.update(source=source, organism=organism, format=format)
        options.update(strict=strict, replace=replace)
        return self._ask(LoadReport, "load", files=_arguments.files(files), **options)

    def insert(self, *pathways: dict[str, Any]) -> LoadReport:
        """Stores pathways in the form that `Database.get` gives, all or nothing."""
        return self._ask(LoadReport, "insert", pathways=pathways)

    def remove(self, *pathways: str | Addressed) -> int:
        """Removes pathways, or whole sources given as `source:*`, and says how many went."""
        return int(self.call("remove", pathways=pathways)["pathways"])


class Transaction(Changes):
    """Changes that take effect together when the `with` block ends, or not at all if it raises.

    Each sees those before it. Nobody else sees any until then, and other writers wait.
    """

    def __init__(self, handle: _native.Transaction) -> None:
        self._handle = handle

    @property
    def _open(self) -> _native.Transaction:
        return self._handle

    def __enter__(self) -> Transaction:
        return self

    def __exit__(self, kind: type[BaseException] | None, *details: object) -> None:
        if kind is None:
            self._handle.commit()
        else:
            self._handle.rollback()
