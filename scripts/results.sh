#!/usr/bin/env bash
# Trains and scores each row of docs/papers-results.md, into a new folder. It needs the corpus in
# levels/vglc/ (see import-vglc.sh) and a release build, which PCGRL can name.
set -euo pipefail

root=$(CDPATH='' cd -- "$(dirname -- "$0")/.." && pwd)
pcgrl=${PCGRL:-$root/target/release/pcgrl}
out=${1:?usage: $0 FOLDER}

# measure SEED LEVEL_NUMBER...
measure() {
    local seed=$1 run=$out/levels examples=()
    shift
    for number in "$@"; do
        run+=-$number
        examples+=("$root/levels/vglc/Level $number.txt")
    done
    run+=-seed-$seed
    "$pcgrl" train --config "$root/configs/lode-runner.toml" --examples "${examples[@]}" \
        --seed "$seed" --out "$run" >/dev/null
    echo "$run"
    "$pcgrl" eval --checkpoint "$run" --count 300 --seed 100 --out "$run"
}

for seed in 1 2 3; do
    measure "$seed" 22
done
measure 1 22 1 20
measure 1 22 57 134
# Drawn at random, and not used to choose any setting.
for number in 93 140 136 86; do
    measure 1 "$number"
done
