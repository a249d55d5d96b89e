#!/usr/bin/env bash
# Builds the WebAssembly module as bindings/js/pcgrl.wasm, where the npm package and
# `pcgrl export --web` find it. With RUSTC set, that compiler is used.
set -euo pipefail
CDPATH='' cd -- "$(dirname -- "$0")/.."

target=wasm32-unknown-unknown
if [[ ! -d $("${RUSTC:-rustc}" --print target-libdir --target $target) ]] &&
    ! { [[ -z ${RUSTC:-} ]] && rustup target add $target; }; then
    echo "error: Rust has no $target target here; docs/web.md says how to get one" >&2
    exit 1
fi

# The module is published, so the home folder is left out of it.
flags=(-C target-feature=+simd128 --remap-path-prefix "${CARGO_HOME:-$HOME/.cargo}=cargo")
folder=${CARGO_TARGET_DIR:-target}/wasm
CARGO_ENCODED_RUSTFLAGS=$(IFS=$'\x1f' && echo "${flags[*]}") \
    cargo rustc --locked --package pcgrl-c --crate-type cdylib --profile wasm --target $target --target-dir "$folder"
install -m 644 "$folder/$target/wasm/pcgrl.wasm" bindings/js/pcgrl.wasm
echo "Wrote bindings/js/pcgrl.wasm ($(($(gzip -9 <bindings/js/pcgrl.wasm | wc -c) / 1000)) KB compressed)" >&2
