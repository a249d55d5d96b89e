#!/usr/bin/env bash
# Runs clippy on all the Rust code, for the systems that the tests do not run on. The workspace, with its
# tests, is linted for Windows, and with the feature gpu for macOS on ARM. It links and runs nothing.
# PLATFORMS_RUST can name the bin folder of another Rust to use.
set -euo pipefail
CDPATH='' cd -- "$(dirname -- "$0")/.."

PATH=${PLATFORMS_RUST:+$PLATFORMS_RUST:}$PATH
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$PWD/target}/platforms
# Build scripts and macros are compiled for this machine, and faster without it.
export CARGO_PROFILE_DEV_DEBUG=false CARGO_INCREMENTAL=0
# PyO3 then asks for no Python of the target's.
export PYO3_NO_PYTHON=1

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
for autocrlf in true false; do
    git -c core.autocrlf=$autocrlf checkout-index --all --prefix="$scratch/$autocrlf/"
done
diff --recursive --brief "$scratch/true" "$scratch/false"
echo "A clone with core.autocrlf, as on Windows, has the same bytes."

# lint TARGET ARGUMENT...: lints for a target, or if Rust lacks that, for this machine.
lint() {
    local target=$1
    if [[ ! -d $(rustc --print target-libdir --target "$target") ]]; then
        scripts/skip.sh "the type check for $target" "Rust lacks that target; run: rustup target add $target"
        target=$(rustc --print host-tuple)
    fi
    # A value for what mimalloc links stands in for its build script, which needs the target's C compiler.
    cargo-clippy clippy --locked --target "$target" --config "target.$target.mimalloc.rustc-link-lib=[]" \
        "${@:2}" -- -D warnings
}

windows=x86_64-pc-windows-msvc
lint $windows --workspace --all-targets
lint $windows --manifest-path bindings/python/Cargo.toml
lint $windows --manifest-path scripts/benchmark/Cargo.toml --all-targets
lint aarch64-apple-darwin --workspace --all-targets --features gpu
lint wasm32-unknown-unknown --package pcgrl-c

echo "Clippy passes for each target that Rust has."
scripts/skip.sh "linking and running on Windows and macOS, and mimalloc's C for them" "this is only a type check"
