"""Running and timing whole processes, for the benchmarks."""

import json
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
FOLDER = Path(os.environ.get("PATHDB_BENCH", ROOT / "target" / "benchmark"))
PATHDB = Path(os.environ.get("PATHDB_BIN", ROOT / "target" / "release" / "pathdb"))
RELEASE = Path(os.environ.get("PATHDB_RELEASE", FOLDER / "first-release/target/release/pathdb"))
"""The first release, which writes format 1."""

Word = str | Path


@dataclass
class Run:
    seconds: float
    megabytes: float
    output: str

    def __str__(self) -> str:
        duration = f"{self.seconds:.2f} s" if self.seconds >= 1 else f"{1e3 * self.seconds:.1f} ms"
        return f"{duration}, {self.megabytes:.0f} MB"


def run(*command: Word) -> Run:
    """Runs a process from start to exit. GNU time gives its peak memory, which is not ours."""
    start = time.perf_counter()
    done = subprocess.run(["time", "-f", "%M", *command], capture_output=True, text=True)
    seconds = time.perf_counter() - start
    if done.returncode != 0:
        sys.exit(done.stderr)
    return Run(seconds, int(done.stderr.split()[-1]) * 1024 / 1e6, done.stdout)


def typical(runs: Sequence[Run]) -> Run:
    """The median time, and the most memory."""
    seconds = statistics.median(run.seconds for run in runs)
    return Run(seconds, max(run.megabytes for run in runs), runs[0].output)


def in_turns(times: int, *rivals: Callable[[int], Run]) -> list[Run]:
    """The typical run of each rival. They take turns, so that a slow moment favours none."""
    turns = [[rival(turn) for rival in rivals] for turn in range(times)]
    return [typical(runs) for runs in zip(*turns, strict=True)]


def fresh_load(program: Path, store: Path, *arguments: Word) -> Run:
    store.unlink(missing_ok=True)
    return run(program, "--db", store, "load", "--json", *arguments)


def library_bench(*arguments: Word) -> dict[str, Any]:
    """What benches/search.rs measures within one process."""
    built = os.environ.get("PATHDB_SEARCH_BENCH")
    command = [built] if built else ["cargo", "bench", "--quiet", "--bench", "search", "--"]
    figures: dict[str, Any] = json.loads(subprocess.check_output([*command, *arguments], cwd=ROOT))
    return figures


def report(name: str, figure: object) -> None:
    print(f"  {name:44} {figure}", flush=True)
