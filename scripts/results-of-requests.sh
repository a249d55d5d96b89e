#!/usr/bin/env bash
# Measures the figures of docs/papers-results.md on digging, targets and sizes.
# Run scripts/import-vglc.sh first. It takes about 20 minutes on two cores.
set -euo pipefail
out=$(realpath -m "${1:?usage: scripts/results-of-requests.sh FOLDER}")
cd "$(dirname "$0")/.."
pcgrl=${PCGRL:-target/release/pcgrl}
example="levels/vglc/Level 22.txt"
TIMEFORMAT='%R s'
mkdir -p "$out"

# train RUN CONFIG FLAG...
train() {
    [[ -d $out/$1 ]] || "$pcgrl" train --config "configs/$2.toml" --seed 1 --out "$out/$1" "${@:3}" >/dev/null
}

score() {
    echo "== $*"
    "$pcgrl" eval --checkpoint "$out/$1" --seed 100 --out "$out/scores" --force "${@:2}"
}

deliver() {
    echo "== generate $*"
    time "$pcgrl" generate --checkpoint "$out/$1" --guarantee completable --seed 1 --out "$out/levels" --force "${@:2}"
    "$pcgrl" eval --levels "$out/levels" --examples "$example" --out "$out/scores" --force
}

# Plain WFC, with retries, is timed for 200 levels, of which some are playable.
large() {
    score "$1" --size 128x88 --count 100
    deliver "$1" --size 128x88 --count 20
    echo "== plain WFC"
    time "$pcgrl" wfc --examples "$example" --game lode-runner --size 128x88 --count 200 --seed 1 --out "$out/levels" --force
    "$pcgrl" eval --levels "$out/levels" --examples "$example" --out "$out/scores" --force
}

echo "== digging"
time { "$pcgrl" check levels/vglc --dig --json || true; } | grep -o '"solvable":[a-z]*' | sort | uniq -c

train lode-runner lode-runner --examples "$example"
score lode-runner
deliver lode-runner --count 1000
large lode-runner

train targets targets --examples "$example"
for target in gold={6,12,24} enemies={0,6} path={80,160,300}; do
    score targets --target "$target"
    deliver targets --target "$target" --count 100
done

example="levels/vglc/Level 93.txt"
train 93 lode-runner --examples "$example"
large 93

example="levels/vglc/Level 86.txt"
train 86 lode-runner --examples "$example"
deliver 86 --count 100
train 86-digging lode-runner --examples "$example" --set guarantee=solvable
score 86-digging
