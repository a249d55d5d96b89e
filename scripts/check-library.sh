#!/usr/bin/env bash
# Checks the library crates as other programs use them:
#
#   - A crate that depends on pcgrl-runtime alone runs the program in docs/library.md. It has no burn
#     in its tree, and prints the level that the command prints.
#   - The examples and the library tests of each release pass, unchanged, on today's crates.
set -euo pipefail
CDPATH='' cd -- "$(dirname -- "$0")/.."

releases=(c2d080b)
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
../pcgrl train --steps 50000 --seed 1 --out run >/dev/null
../pcgrl export run --out caves.pcgrl
../pcgrl generate --checkpoint run --count 1 --seed 7 >expected.txt
cargo run --quiet --release --target-dir "$CARGO_TARGET_DIR/outside" | diff - expected.txt
echo "A crate outside the checkout prints the command's level."

for release in "${releases[@]}"; do
    mkdir "$scratch/$release"
    cd "$root"
    git ls-files -z | tar --create --null --files-from - | tar --extract --touch --directory "$scratch/$release"
    mapfile -t files < <(git ls-tree -r --name-only "$release" crates |
        grep -E '^crates/[^/]+/(examples|tests)/[^/]+\.rs$')
    if ((${#files[@]} == 0)); then
        echo "error: release $release is not in this clone; fetch the whole history" >&2
        exit 1
    fi
    git archive "$release" "${files[@]}" | tar --extract --touch --directory "$scratch/$release"
    cd "$scratch/$release"
    targets=()
    for file in "${files[@]}"; do
        kind=$(basename "$(dirname "$file")")
        targets+=("--${kind%s}" "$(basename "$file" .rs)")
        # They use the names that are now deprecated.
        sed -i '1i #![allow(deprecated)]' "$file"
    done
    cargo test --quiet --release --locked "${targets[@]}"
    echo "The ${#files[@]} examples and library tests of release $release build and pass."
done
