#!/usr/bin/env bash
# Follows the example of docs/own-check.md in Arcade, with less training and fewer maps. The bot must
# cross each map that is delivered, and must lose one that has a wall across it.
set -euo pipefail
CDPATH='' cd -- "$(dirname -- "$0")/.."

root=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
python3 -m venv venv
PATH=$scratch/venv/bin:$(dirname "${PCGRL:?name the binary}"):$PATH
cp -r "$root/examples" .
awk '/^```bash/ { inside = 1; next } /^```/ { inside = 0 } inside' "$root/docs/own-check.md" |
    sed 's/pip install/& --quiet/; s/pcgrl train/& --steps 1/; s/--count 30/--count 2/' >example.sh
bash -e example.sh >/dev/null

for map in maps/*.json; do python examples/play_in_arcade.py "$map"; done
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
