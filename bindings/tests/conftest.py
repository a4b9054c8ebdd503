"""The front ends under test.

PATHDB_BIN is the command, beside which libpathdb must lie (`cargo build --workspace`). The Python
and R packages must be installed.
"""

import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def binary():
    return Path(os.environ.get("PATHDB_BIN") or ROOT / "target/release/pathdb").resolve()


@pytest.fixture(scope="session")
def compile_c(binary, tmp_path_factory):
    """Builds a C file of the repository against the header and the library alone."""

    def build(source, compiler=("gcc", "-std=c99"), static=False):
        program = tmp_path_factory.mktemp("c") / "program"
        folder = binary.parent
        shared = [f"-L{folder}", f"-Wl,-rpath,{folder}", "-lpathdb"]
        library = [folder / "libpathdb.a", "-lm", "-ldl"] if static else shared
        flags = ["-Wall", "-Wextra", "-Werror", "-pedantic", f"-I{ROOT}/bindings/c/include"]
        command = [*compiler, *flags, ROOT / source, "-xnone", *library, "-pthread", "-o", program]
        subprocess.run(command, check=True)
        return program

    return build
