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
from ._changes import Transaction
from ._database import Database, Networks
from ._door import encode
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
    Correspondence,
    Cover,
    CoverPathway,
    EnrichedPathway,
    Enrichment,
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
    Profile,
    ProfileHit,
    Search,
    Side,
    SimilarReaction,
    Step,
    StepGenes,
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
    "Correspondence",
    "Cover",
    "CoverPathway",
    "DamagedError",
    "DataWarning",
    "Database",
    "EnrichedPathway",
    "Enrichment",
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
    "Profile",
    "ProfileHit",
    "ReadOnlyError",
    "Rows",
    "Search",
    "Side",
    "SimilarReaction",
    "Step",
    "StepGenes",
    "StepMatch",
    "StorageError",
    "Summary",
    "Term",
    "TooLargeError",
    "Transaction",
    "Tree",
    "align",
    "align_networks",
    "example",
    "open",
]


def open(
    path: str | os.PathLike[str] | None = None,
    *,
    read_only: bool = False,
    timeout: float = 10,
    cache_size: int | None = None,
) -> Database:
    """Opens the store at `path`, or a new one in memory.

    A missing file is made by the first load, unless `read_only`. A change waits `timeout` seconds
    for another writer. Queries keep about `cache_size` bytes of what they read: 512 MiB by default.
    """
    file = None if path is None or path == ":memory:" else pathlib.Path(path)
    options, _ = encode(dict(read_only=read_only, timeout=timeout, cache_size=cache_size))
    return Database(_native.Database(file, options), file)


def example() -> list[IO[bytes]]:
    """A dozen textbook pathways, as two files to load."""
    files: list[IO[bytes]] = []
    for given in open().call("example"):
        file = io.BytesIO(given["content"].encode())
        file.name = given["name"]
        files.append(file)
    return files


def align(a: Query, b: Query, **options: Any) -> Alignment:
    """Aligns two files or cobrapy models without a store. See `Database.align`."""
    return open().align(a, b, **options)


def align_networks(networks: Networks, scores: Networks, **options: Any) -> NetworkAlignment:
    """Aligns protein interaction networks without a store. See `Database.align_networks`."""
    return open().align_networks(networks, scores, **options)
