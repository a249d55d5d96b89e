#!/usr/bin/env bash
# Copies the 150 Lode Runner levels of the Video Game Level Corpus into levels/vglc/, which git
# ignores. Give it a copy of the corpus, or any folder of it that holds those levels.
set -euo pipefail

fail() {
    echo "error: $1" >&2
    exit 2
}

[[ $# -eq 1 ]] || fail "usage: $0 CORPUS, where CORPUS is a copy of github.com/TheVGLC/TheVGLC"
[[ -d $1 ]] || fail "$1: no such folder; give a copy of github.com/TheVGLC/TheVGLC"
corpus=$(CDPATH='' cd -- "$1" && pwd)
destination=$(CDPATH='' cd -- "$(dirname -- "$0")/.." && pwd)/levels/vglc

for source in "$corpus/Lode Runner/Processed" "$corpus/Processed" "$corpus/lode-runner" "$corpus" ""; do
    [[ -n $source ]] || fail "$1: no 'Level 1.txt' in it or in its 'Lode Runner/Processed'; give the folder that holds the levels"
    [[ ! -f "$source/Level 1.txt" ]] || break
done
[[ ! $source -ef $destination ]] || fail "$1: this is where the levels go; give the corpus"

mkdir -p "$destination"
levels=("$source"/Level\ *.txt)
cp -f -- "${levels[@]}" "$destination"
for licence in "$source"/{.,..,../..}/License.md; do
    if [[ -f $licence ]]; then
        cp -f -- "$licence" "$destination"
        break
    fi
done
echo "Copied ${#levels[@]} levels to $destination"
