#!/usr/bin/env bash
# Measures pcgrl beside its peers, as docs/speed.md describes.
set -euo pipefail
CDPATH='' cd -- "$(dirname -- "$0")/.."

fail() {
    echo "error: $1" >&2
    exit 2
}

python3 -c 'import sys; sys.exit(sys.version_info < (3, 11))' || fail "python3 must be 3.11 or later"
cache=${XDG_CACHE_HOME:-$HOME/.cache}/pcgrl-bench
[[ -x $cache/venv/bin/pip ]] || python3 -m venv --clear "$cache/venv"
"$cache/venv/bin/pip" install --disable-pip-version-check --quiet -r scripts/benchmark/requirements.txt
export PCGRL_BENCH_CACHE=$cache
exec "$cache/venv/bin/python" -B scripts/benchmark/main.py "$@"
