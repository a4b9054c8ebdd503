#!/bin/sh
# Puts libpathdb.a into the current folder, src/.
#
#   PATHDB_LIBRARY     a libpathdb.a that is already built, to use in place of building one
#   PATHDB_PROFILE     cargo's profile: release, unless this says dev
#   CARGO_TARGET_DIR   where cargo keeps its work, if that is to outlast the installation
#
# In the repository, tools/engine holds links to the Rust sources. R CMD build follows them, so a
# tarball has the sources themselves.
set -eu

if [ -n "${PATHDB_LIBRARY:-}" ]; then
    cp "$PATHDB_LIBRARY" libpathdb.a
    exit
fi

# RStudio does not read the shell's profile, where rustup adds this.
PATH="$PATH:${HOME:-}/.cargo/bin"
if ! command -v cargo > /dev/null; then
    echo "error: pathdb's engine is written in Rust, and cargo is not installed" >&2
    echo "  install it from https://rustup.rs, and try again" >&2
    exit 1
fi

# The build works on a copy, whose manifest names neither the targets nor the packages that are
# left behind. Its manifest has another name until now, or cargo would find two in the repository.
rm -rf engine
trap 'rm -rf engine' EXIT
cp -pRL ../tools/engine engine
awk '/^\[/ { skip = /^\[\[/ } /^members = / { $0 = "members = [\"bindings/c\"]" } !skip' \
    engine/Cargo.toml.in > engine/Cargo.toml

profile=${PATHDB_PROFILE:-release}
target=${CARGO_TARGET_DIR:-engine/target}
cargo rustc --manifest-path engine/bindings/c/Cargo.toml --crate-type staticlib \
    --profile "$profile" --target-dir "$target"
if [ "$profile" = dev ]; then
    profile=debug
fi
cp "$target/$profile/libpathdb.a" libpathdb.a
