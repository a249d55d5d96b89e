#!/usr/bin/env bash
# Follows the examples of docs/physics.md and docs/own-check.md in Arcade, with less training and fewer
# maps. A bot in Arcade's own engine must cross each map that is delivered, and must lose one that has
# a wall across it. If REFEREE names play-in-arcade, that must win them too.
set -euo pipefail
CDPATH='' cd -- "$(dirname -- "$0")/.."

root=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
python3 -m venv venv
PATH=$scratch/venv/bin:$(dirname "${PCGRL:?name the binary}"):$PATH
cp -r "$root/examples" .
blocks() { awk -v start="\`\`\`$1" '$0 == start { inside = 1; next } /^```/ { inside = 0 } inside' "$root/docs/$2"; }
blocks bash own-check.md | sed 's/pip install/& --quiet/; s/pcgrl train/& --steps 1/; s/--count 30/--count 2/' >example.sh
bash -e example.sh >/dev/null

folder=$(python -c "from arcade import resources; print(resources.resolve(':resources:tiled_maps'))")
examples=("$folder"/map2_level_[12].json)
pcgrl generate --checkpoint runs/arcade --count 4 --seed 2 --out blank 2>/dev/null
blocks toml physics.md | sed -n '/^\[player\]/,/^gravity/p' | head -n 6 | cat arcade.toml - >known.toml
pcgrl check --game known.toml "${examples[@]}"
pcgrl train --game known.toml --examples "${examples[@]}" --steps 1 --seed 1 --out runs/known &>/dev/null
pcgrl generate --checkpoint runs/known --count 6 --seed 1 --out known 2>/dev/null

for map in maps/*.json blank/*.json known/*.json; do python examples/play_in_arcade.py "$map"; done
[[ -z ${REFEREE:-} ]] || python "$REFEREE" blank known
python - <<'END'
import array, base64, json, zlib
level = json.load(open("maps/0000.json"))
layer = next(layer for layer in level["layers"] if layer["name"] == "Platforms")
walls = array.array("I", zlib.decompress(base64.b64decode(layer["data"])))
walls[6 :: level["width"]] = array.array("I", [max(walls)] * level["height"])
layer["data"] = base64.b64encode(zlib.compress(walls)).decode()
json.dump(level, open("maps/walled.json", "w"))
END
{ python examples/play_in_arcade.py maps/walled.json || true; } | grep -x '[0-6],[0-9]*'
echo "Arcade's engine judges the maps."
