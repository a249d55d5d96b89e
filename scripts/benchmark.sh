#!/usr/bin/env bash
# Measures pcgrl beside its peers, as docs/speed.md describes. It installs them outside the clone,
# and needs Python 3.11 or later and the corpus in levels/vglc/ (see import-vglc.sh).
# `scripts/benchmark.sh --help` lists the parts.
set -euo pipefail
CDPATH='' cd -- "$(dirname -- "$0")/.."

if [[ ! -f "levels/vglc/Level 22.txt" ]]; then
    echo "error: levels/vglc/ has no 'Level 22.txt'; run scripts/import-vglc.sh first" >&2
    exit 2
fi
cache=${XDG_CACHE_HOME:-$HOME/.cache}/pcgrl-bench
[[ -x $cache/venv/bin/pip ]] || python3 -m venv --clear "$cache/venv"
"$cache/venv/bin/pip" install --disable-pip-version-check --quiet -r scripts/benchmark/requirements.txt
cargo build --release --locked
cargo build --release --locked --manifest-path scripts/benchmark/Cargo.toml --target-dir "$cache/target"

PATH=$(CDPATH='' cd -- "${CARGO_TARGET_DIR:-target}/release" && pwd):$cache/target/release:$PATH
exec "$cache/venv/bin/python" -B scripts/benchmark/main.py "$@"
