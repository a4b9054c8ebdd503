"""All-against-all alignment on a Dask cluster."""

from __future__ import annotations

import os
import pathlib
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

import pathdb

from ._database import Measure
from ._results import Matrix, Stored

if TYPE_CHECKING:
    from distributed import Client

__all__ = ["matrix"]


def matrix(
    client: Client,
    store: str | os.PathLike[str] | pathdb.Database,
    pathways: Iterable[str | Stored] | None = None,
    *,
    by: Measure = "align",
    block: int = 32,
    progress: Callable[[int, int], None] | None = None,
) -> Matrix:
    """What `Database.matrix` gives, computed in blocks of `block` by `block` pairs on a cluster.

    Every worker must be able to read the store at the same path, and nobody may change it
    meanwhile. Dask runs the blocks of a lost worker again. `progress` is told how many blocks are
    done, and how many there are.
    """
    import distributed

    path = store.path if isinstance(store, pathdb.Database) else pathlib.Path(store)
    if path is None:
        raise pathdb.OptionError("workers cannot read a store in memory: open one with a path")
    if block < 1:
        raise pathdb.OptionError("a block must have at least one row")
    with pathdb.open(path, read_only=True) as db:
        listed = db.pathways() if pathways is None else pathways
        names = [p if isinstance(p, str) else p.address for p in listed]
        # With no columns nothing is scored, but a wrong name or measure fails here.
        outline = db.matrix(names, [], by=by)

    scores = [[0.0] * len(names) for _ in names]
    starts = range(0, len(names), block)
    # Dask's own functions carry no annotations.
    dask: Any = distributed
    scheduler: Any = client
    corners = {
        scheduler.submit(
            _block,
            path.resolve(),
            names[top : top + block],
            names[left : left + block],
            by,
            pure=False,
        ): (top, left)
        for top in starts
        for left in starts
    }
    try:
        for done, future in enumerate(dask.as_completed(corners, loop=client.loop), 1):
            top, left = corners[future]
            # If its worker has died since, this waits for the block to be computed again.
            for row, part in enumerate(future.result(), top):
                scores[row][left : left + len(part)] = part
            if progress:
                progress(done, len(corners))
    finally:
        scheduler.cancel(list(corners))
    return Matrix(outline.measure, outline.rows, outline.rows, scores, outline.warnings)


def _block(
    path: pathlib.Path, rows: list[str], columns: list[str], by: Measure
) -> list[list[float]]:
    with pathdb.open(path, read_only=True) as db:
        return db.matrix(rows, columns, by=by).scores
