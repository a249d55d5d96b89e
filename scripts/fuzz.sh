#!/usr/bin/env bash
# Fuzzes our parsers with libFuzzer, each for SECONDS, on stable Rust. It needs a C++ compiler.
#
#   scripts/fuzz.sh SECONDS [TARGET...]
#
# With no targets it takes all, as many at a time as there are cores. Past 10 s or 1 GB, an input
# counts as a hang or as runaway memory.
set -euo pipefail

# Cargo runs this script again round each rustc. It adds coverage to the crates that check overflow, but
# not to their build scripts, which are linked without libFuzzer.
if [[ -n ${PCGRL_FUZZ_BUILD:-} ]]; then
    [[ " $* " == *" overflow-checks=on "* && $CARGO_CRATE_NAME != build_script_* ]] || exec "$@"
    exec "$@" --cfg fuzzing -C debug-assertions=on -C passes=sancov-module \
        -Cllvm-args=-sanitizer-coverage-{level=4,inline-8bit-counters,pc-table,trace-compares}
fi

CDPATH='' cd -- "$(dirname -- "$0")/.."
if [[ ! ${1:-} =~ ^[1-9][0-9]*$ ]]; then
    echo "error: usage: scripts/fuzz.sh SECONDS [TARGET...]" >&2
    exit 2
fi
export seconds=$1 cache=${XDG_CACHE_HOME:-$HOME/.cache}/pcgrl-fuzz
shift

covered=()
for crate in pcgrl pcgrl-{env,formats,runtime,studio,study,train,wfc-core} ppo csv png postcard roxmltree ruzstd; do
    covered+=(--config "profile.release.package.$crate.overflow-checks=true")
done
PCGRL_FUZZ_BUILD=1 RUSTC_WRAPPER=$PWD/scripts/fuzz.sh \
    cargo build --release --locked --features _fuzz --target-dir "$cache/target" "${covered[@]}"
(($#)) || read -ra all < <("$cache/target/release/pcgrl" 2>/dev/null)

fuzz() {
    mkdir -p "$cache/$1/corpus" && cd "$cache/$1" || return
    if PCGRL_FUZZ=$1 RAYON_NUM_THREADS=1 ../target/release/pcgrl corpus -max_total_time="$seconds" \
        -timeout=10 -rss_limit_mb=1024 -max_len=65536 -print_final_stats=1 >log 2>&1; then
        echo "$1: $(grep '^Done' log), $(sed -n 's/stat::peak_rss_mb: *//p' log) MB at most"
    else
        echo "$1: FAILED; see $PWD/log"
        return 1
    fi
}
export -f fuzz
printf '%s\n' "${all[@]}" "$@" | xargs -P "${JOBS:-$(getconf _NPROCESSORS_ONLN)}" -I{} bash -c 'fuzz {}'
