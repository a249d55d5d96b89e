#!/usr/bin/env bash
# Has a crate that depends on pcgrl-runtime alone run the program in docs/library.md. It must have no burn
# in its tree, and print the level that the command prints.
set -euo pipefail
CDPATH='' cd -- "$(dirname -- "$0")/.."

root=$PWD
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$root/target}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

cargo build --quiet --release --locked
cp "$CARGO_TARGET_DIR/release/pcgrl" "$scratch"
cd "$scratch"
cargo new --quiet --vcs none game
cd game
echo "pcgrl-runtime = { path = '$root/crates/pcgrl-runtime' }" >>Cargo.toml
cp "$root/Cargo.lock" .
awk '/^```rust/ { inside = 1; next } /^```/ && inside { exit } inside' "$root/docs/library.md" >src/main.rs
if cargo tree --prefix none | grep -E '^(burn|clap|indicatif|rayon|getrandom)'; then
    echo "error: pcgrl-runtime must not depend on those crates" >&2
    exit 1
fi
../pcgrl train --steps 1 --seed 1 --out run >/dev/null
../pcgrl export run --out caves.pcgrl
../pcgrl generate --checkpoint run --count 1 --seed 7 >expected.txt
CARGO_PROFILE_DEV_DEBUG=false cargo run --quiet --target-dir "$CARGO_TARGET_DIR/outside" | diff - expected.txt
echo "A crate outside the checkout prints the command's level."
