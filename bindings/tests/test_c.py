"""The C library keeps the promises of its header, and leaks nothing."""

import ctypes
import json
import re
import subprocess
from pathlib import Path

import pytest

HEADER = (Path(__file__).parents[1] / "c/include/pathdb.h").read_text()
VALGRIND = ["valgrind", "--quiet", "--error-exitcode=1", "--leak-check=full"]


@pytest.mark.parametrize(
    ("compiler", "static", "runner"),
    [(("gcc", "-std=c99"), False, VALGRIND), (("g++", "-xc++"), True, [])],
)
def test_the_example_runs_as_c_and_as_cpp(compile_c, compiler, static, runner):
    program = compile_c("examples/embed_a_store.c", compiler, static)
    search, error = subprocess.check_output([*runner, program], text=True).split("\n", 1)
    assert [hit["id"] for hit in json.loads(search)["hits"]] == ["threonine"]
    assert "did you mean" in error


def test_misuse_transactions_monitors_and_threads(compile_c):
    subprocess.run([*VALGRIND, compile_c("bindings/tests/contract.c")], check=True)


def test_the_header_declares_what_the_library_exports(binary):
    path = binary.with_name("libpathdb.so")
    symbols = subprocess.check_output(["nm", "--dynamic", "--defined-only", path], text=True)
    exported = set(re.findall(r" T (\w+)", symbols)) - {"_init", "_fini"}
    assert exported == set(re.findall(r"(pathdb_\w+)\(", HEADER))

    library = ctypes.CDLL(path)
    library.pathdb_status_name.restype = library.pathdb_version.restype = ctypes.c_char_p
    statuses = [name.lower() for name in re.findall(r"PATHDB_(\w+) = ", HEADER)]
    numbers = [*map(int, re.findall(r"PATHDB_\w+ = (\d+)", HEADER)), len(statuses), -1]
    names = [library.pathdb_status_name(number).decode() for number in numbers]
    assert names == [*statuses, "unknown", "unknown"]
    assert library.pathdb_version() in subprocess.check_output([binary, "--version"]).split()
