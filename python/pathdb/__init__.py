"""An embedded database of biochemical pathways.

>>> import pathdb
>>> with pathdb.open() as db:
...     _ = db.load(pathdb.example(), source="textbook")
...     db.search("textbook:glycolysis-ecoli", top=1).hits[0].id
'glycolysis-human'
"""

import io
import os
import pathlib
from typing import IO, Any

from . import _native
from ._arguments import Query
from ._database import Database, Networks
from ._errors import (
    AmbiguousError,
    BusyError,
    ClosedError,
    DamagedError,
    DataWarning,
    Error,
    InputError,
    NewerFormatError,
    NotFoundError,
    OptionError,
    ReadOnlyError,
    StorageError,
    TooLargeError,
)
from ._records import Rows
from ._results import (
    Alignment,
    Cover,
    CoverPathway,
    Hit,
    LoadReport,
    Mapping,
    Matrix,
    MatrixItem,
    Message,
    MissingStep,
    NetworkAlignment,
    Pair,
    Pathway,
    Plan,
    Search,
    Side,
    Step,
    StepMatch,
    Summary,
    Term,
    Tree,
)

__version__ = _native.VERSION
__all__ = [
    "Alignment",
    "AmbiguousError",
    "BusyError",
    "ClosedError",
    "Cover",
    "CoverPathway",
    "DamagedError",
    "DataWarning",
    "Database",
    "Error",
    "Hit",
    "InputError",
    "LoadReport",
    "Mapping",
    "Matrix",
    "MatrixItem",
    "Message",
    "MissingStep",
    "NetworkAlignment",
    "NewerFormatError",
    "NotFoundError",
    "OptionError",
    "Pair",
    "Pathway",
    "Plan",
    "ReadOnlyError",
    "Rows",
    "Search",
    "Side",
    "Step",
    "StepMatch",
    "StorageError",
    "Summary",
    "Term",
    "TooLargeError",
    "Tree",
    "align",
    "align_networks",
    "example",
    "open",
]


def open(
    path: str | os.PathLike[str] | None = None, *, read_only: bool = False, timeout: float = 10
) -> Database:
    """Opens the store at `path`, or a new one in memory.

    A missing file is made by the first load, unless `read_only`. A change waits `timeout` seconds
    for another writer.
    """
    file = None if path is None or path == ":memory:" else pathlib.Path(path)
    return Database(_native.Database(file, read_only, timeout), file)


def example() -> list[IO[bytes]]:
    """A dozen textbook pathways, as two files to load."""
    files: list[IO[bytes]] = []
    for name, content in _native.example():
        file = io.BytesIO(content)
        file.name = name
        files.append(file)
    return files


def align(a: Query, b: Query, **options: Any) -> Alignment:
    """Aligns two files or cobrapy models without a store. See `Database.align`."""
    return open().align(a, b, **options)


def align_networks(networks: Networks, scores: Networks, **options: Any) -> NetworkAlignment:
    """Aligns protein interaction networks without a store. See `Database.align_networks`."""
    return open().align_networks(networks, scores, **options)
