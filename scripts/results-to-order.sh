#!/usr/bin/env bash
# Measures the figures of docs/results.md on digging, targets, sizes and other games.
# Run scripts/import-vglc.sh first. It takes about a quarter of an hour on two cores.
set -euo pipefail
out=$(realpath -m "${1:?usage: scripts/results-to-order.sh FOLDER}")
cd "$(dirname "$0")/.."
pcgrl=${PCGRL:-target/release/pcgrl}
example="levels/vglc/Level 22.txt"
TIMEFORMAT='%R s'
mkdir -p "$out"

train() {
    [[ -d $out/$1 ]] || "$pcgrl" train --config "configs/$1.toml" --seed 1 --out "$out/$1" "${@:2}" >/dev/null
}

score() {
    echo "== $*"
    "$pcgrl" eval --checkpoint "$out/$1" --seed 100 --out "$out/scores" --force "${@:2}"
}

deliver() {
    echo "== generate $*"
    time "$pcgrl" generate --checkpoint "$out/$1" --seed 1 --out "$out/levels" --force "${@:2}"
    "$pcgrl" eval --levels "$out/levels" --examples "$example" --out "$out/scores" --force
}

echo "== digging"
time { "$pcgrl" check levels/vglc --dig --json || true; } | grep -o '"solvable":[a-z]*' | sort | uniq -c

train lode-runner --examples "$example"
score lode-runner
deliver lode-runner --count 1000
score lode-runner --size 128x88 --count 100
deliver lode-runner --size 128x88 --count 20
echo "== plain WFC with retries"
time {
    "$pcgrl" wfc --examples "$example" --game lode-runner --size 128x88 --count 10000 --seed 1 --out "$out/plain" --force
    { "$pcgrl" check "$out/plain" --json || true; } | grep -o '"playable":[a-z]*' | sort | uniq -c
}

train targets --examples "$example"
for target in gold={6,12,24} enemies={0,6} path={80,160,300}; do
    score targets --target "$target"
    deliver targets --target "$target" --count 100
done

for game in dungeon platformer; do
    train "$game"
    score "$game"
done
