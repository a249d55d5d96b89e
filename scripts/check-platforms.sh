#!/usr/bin/env bash
# Type-checks and lints the workspace, with its tests, and the C and Python bindings for Windows and
# macOS. It links and runs nothing. PLATFORMS_RUST can name the bin folder of another Rust to use.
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

checked=()
for target in x86_64-pc-windows-msvc aarch64-apple-darwin; do
    if [[ ! -d $(rustc --print target-libdir --target $target) ]]; then
        scripts/skip.sh "the type check for $target" "Rust lacks that target; run: rustup target add $target"
        continue
    fi
    # A value for what mimalloc links stands in for its build script, which needs the target's C compiler.
    lint=(cargo-clippy clippy --locked --target "$target" --config "target.$target.mimalloc.rustc-link-lib=[]")
    "${lint[@]}" --workspace --all-targets -- -D warnings
    "${lint[@]}" --manifest-path bindings/python/Cargo.toml -- -D warnings
    checked+=("$target")
done

((${#checked[@]} > 0)) || exit 0
echo "The workspace, its tests and the bindings type-check for ${checked[*]}."
scripts/skip.sh "linking and running on Windows and macOS, and mimalloc's C and the gpu feature for them" \
    "this is only a type check"
