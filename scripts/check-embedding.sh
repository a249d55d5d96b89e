#!/usr/bin/env bash
# Builds and checks the C library, the npm package and the page of `pcgrl export --web`.
#
#   scripts/check-embedding.sh [GENERATOR.pcgrl...]
#
# Any generators that are named are compared and timed too. With SCREENSHOTS set to a folder, pictures
# of the pages are saved there. It needs gcc, Valgrind, Mono, npm, Chromium and .ci/requirements.txt.
set -euo pipefail
others=()
for file in "$@"; do others+=("$(realpath "$file")"); done
CDPATH='' cd -- "$(dirname -- "$0")/.."

root=$PWD
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$root/target}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

cargo build --quiet --release --locked
CARGO_PROFILE_DEV_DEBUG=false cargo test --quiet --locked --package pcgrl-c
cargo build --quiet --profile embed --locked --package pcgrl-c
export PCGRL=$CARGO_TARGET_DIR/release/pcgrl
library=$CARGO_TARGET_DIR/embed
# This builds the module.
npm pack --silent --pack-destination "$scratch" ./bindings/js >/dev/null
compressed=$(gzip -9 <bindings/js/pcgrl.wasm | wc -c)
echo "The module is $compressed bytes compressed."
((compressed <= 780000))

cd "$scratch"
train() {
    "$PCGRL" train --seed 1 --out "runs/$1" "${@:2}" >/dev/null
    "$PCGRL" export "runs/$1" --out "$1.pcgrl"
}
# Levels are only compared and played here, so the policies need to be no better than to give some.
train lode-runner --steps 50000
train hills --game mario --examples "$root/levels/hills.txt" --steps 50000
train zelda --config zelda --steps 1000000
train sokoban --config sokoban --steps 400000
train binary --config binary --steps 250000
"$PCGRL" init "$root/levels/grove/grove.tmx" >/dev/null
train grove --game game.toml --examples "$root/levels/grove/grove.tmx" --steps 20000

# C, with the shared library and with the static one.
flags=(-O2 -g -Wall -Wextra -Werror -pedantic -I "$root/bindings/c/include")
gcc -std=c99 "${flags[@]}" "$root/bindings/c/examples/level.c" -L "$library" -lpcgrl -Wl,-rpath,"$library" -o level
for program in guards levels; do
    gcc -std=c99 "${flags[@]}" "$root/bindings/c/tests/$program.c" "$library/libpcgrl.a" -lm -lpthread -o $program
done
g++ -std=c++11 "${flags[@]}" -fsyntax-only -x c++ "$root/bindings/c/include/pcgrl.h"
memcheck=(valgrind --quiet --error-exitcode=1 --leak-check=full)
frees_all=("${memcheck[@]}" --show-leak-kinds=all --errors-for-leak-kinds=all)
request=(lode-runner.pcgrl 7 size 40x22 target gold=12)
"${frees_all[@]}" ./level "${request[@]}" guarantee completable >/dev/null
"${frees_all[@]}" --num-callers=40 --suppressions="$root/bindings/c/tests/once.supp" ./level "${request[@]}" >level.txt
"$PCGRL" generate --checkpoint lode-runner.pcgrl --count 1 --seed 7 --size 40x22 --target gold=12 | diff - level.txt
"${memcheck[@]}" ./guards lode-runner.pcgrl zelda.pcgrl
"${memcheck[@]}" ./levels hills.pcgrl 3 size 40x13 endless true >/dev/null
mcs -warnaserror -out:print.exe "$root/bindings/c/examples/Pcgrl.cs" "$root/bindings/c/tests/Print.cs"
LD_LIBRARY_PATH=$library mono print.exe lode-runner.pcgrl | diff - level.txt
if [[ -x ${DOTNET_ROOT:-}/dotnet ]]; then
    "$root/scripts/check-engines.sh" "$library" lode-runner.pcgrl | diff - level.txt
else
    "$root/scripts/skip.sh" "loading the library as Godot does" "DOTNET_ROOT names no .NET 8"
fi

# The packed package, in an empty folder.
mkdir app
(
    cd app
    echo '{ "type": "module" }' >package.json
    npm install --silent --no-audit --no-fund ../pcgrl-*.tgz
    cp "$root"/bindings/js/tests/* .
    node --expose-gc --test-reporter=spec package.test.js
    npm install --silent --no-audit --no-fund typescript@5.9.3
    npx tsc --project "$root/bindings/js"
    npx tsc --strict --noEmit --module nodenext --target es2022 types.ts
)

python -B "$root/scripts/check_bindings.py" "${others[@]}"
python -B "$root/scripts/check_page.py" ${SCREENSHOTS:+--screenshots "$SCREENSHOTS"}
