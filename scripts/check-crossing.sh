#!/usr/bin/env bash
# Learns each level alone, and has independent referees judge the raw and delivered levels. `cross` has
# only jumps that never turn back, so it may miss a few that physics wins. Stretches are joined and checked.
#
#   scripts/check-crossing.sh PCGRL REFEREES OUT GAME:LEVEL...
#
# REFEREES is a folder with the programs `cross` and `resemble`, and GAME is mario or kid-icarus.
# STEPS can shorten the training, and COUNT is the levels of each kind, which are 100 by default.
set -euo pipefail
pcgrl=$1 referees=$2 out=$3 count=${COUNT:-100}
shift 3

for each in "$@"; do
    game=${each%%:*} example=${each#*:}
    run=$out/$(basename "$example" .txt)
    SECONDS=0
    "$pcgrl" train --game "$game" --examples "$example" --seed 1 ${STEPS:+--steps "$STEPS"} --out "$run" &>/dev/null
    echo "$example: trained in $SECONDS s"
    generate=("$pcgrl" generate --checkpoint "$run" --count "$count" --seed 2)
    "${generate[@]}" --raw --out "$run/raw" 2>/dev/null
    "${generate[@]}" --out "$run/levels" 2>/dev/null
    if [[ $game == mario ]]; then
        "${generate[@]}" --endless --size 48x14 --out "$run/stretches" 2>/dev/null
        paste -d '' "$run"/stretches/00[01]?.txt >"$run/endless.txt"
    else
        "${generate[@]}" --endless --size 16x48 --out "$run/stretches" 2>/dev/null
        printf '%s\n' "$run"/stretches/00[01]?.txt | sort -r | xargs -d '\n' cat >"$run/endless.txt"
    fi
    "$pcgrl" check --game "$game" "$run/endless.txt"
    {
        for levels in raw levels; do "$referees/cross" "$game" "$run/$levels" --json; done
        "$referees/resemble" "$run/levels" --examples "$example" --json
    } | python3 -c '
import json, sys
raw, levels, looks = map(json.loads, sys.stdin)
print("  crossed:", raw["crossed"], "raw,", levels["crossed"], "delivered;", looks)
count = int(sys.argv[1])
assert raw["crossed"] >= 0.8 * count and levels["crossed"] >= 0.8 * count and levels["distinct"] == count
assert looks["runs"] <= 0.25 and looks["edges"] <= 0.2 and looks["copy"] <= 0.6 and looks["sameness"] <= 0.55
' "$count"
done
