#!/usr/bin/env bash
# Builds the WebAssembly module as bindings/js/pcgrl.wasm, where the npm package and
# `pcgrl export --web` find it. WASM_RUST can name the bin folder of another Rust to build it with.
set -euo pipefail
CDPATH='' cd -- "$(dirname -- "$0")/.."

PATH=${WASM_RUST:+$WASM_RUST:}$PATH
target=wasm32-unknown-unknown
if [[ ! -d $(rustc --print target-libdir --target $target) ]]; then
    echo "error: Rust has no WebAssembly target; run: rustup target add $target" >&2
    echo "docs/web.md has a way without rustup." >&2
    exit 1
fi

# The module is published, so the home folder is left out of it.
flags=(-C target-feature=+simd128 --remap-path-prefix "${CARGO_HOME:-$HOME/.cargo}=cargo")
folder=${CARGO_TARGET_DIR:-target}/wasm
CARGO_ENCODED_RUSTFLAGS=$(IFS=$'\x1f' && echo "${flags[*]}") \
    cargo rustc --locked --package pcgrl-c --crate-type cdylib --profile wasm --target $target --target-dir "$folder"
install -m 644 "$folder/$target/wasm/pcgrl.wasm" bindings/js/pcgrl.wasm
echo "Wrote bindings/js/pcgrl.wasm ($(($(gzip -9 <bindings/js/pcgrl.wasm | wc -c) / 1000)) KB compressed)" >&2
