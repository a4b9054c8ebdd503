#!/usr/bin/env bash
# Installs the peers, builds everything, and runs tools/benchmark.py. Needs GNU time and 10 GB of disk.
set -euo pipefail
cd "$(dirname "$0")/.."

peers=target/peers
[ -x $peers/bin/python ] || python3 -m venv $peers
$peers/bin/pip install --quiet scipy pybiopax python-libsbml matplotlib
cargo bench --quiet --no-run --bench search # which builds the command too
cargo build --quiet --release --examples --manifest-path tools/tantivy-peer/Cargo.toml
exec $peers/bin/python tools/benchmark.py "$@"
