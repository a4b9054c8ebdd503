#!/usr/bin/env bash
# Installs the peers, builds everything, and runs tools/benchmark.py. Needs GNU time and 15 GB of disk.
set -euo pipefail
cd "$(dirname "$0")/.."

peers=target/peers
[ -x $peers/bin/python ] || python3 -m venv $peers
$peers/bin/pip install --quiet scipy pybiopax python-libsbml matplotlib gseapy rdkit \
    kegg-pathways-completeness
cargo bench --quiet --no-run --bench search # which builds the command too
cargo build --quiet --release --examples --manifest-path tools/tantivy-peer/Cargo.toml
release=target/benchmark/first-release
if [ -z "${PATHDB_RELEASE:-}" ] && [ ! -x $release/target/release/pathdb ]; then
    mkdir -p $release
    git archive 61dabb3 | tar -x -C $release
    cargo build --quiet --release --manifest-path $release/Cargo.toml
fi
exec $peers/bin/python tools/benchmark.py "$@"
