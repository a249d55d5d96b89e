#!/usr/bin/env bash
# Checks the manual's steps for Godot and Unity as far as can be done with neither engine.
#
#   scripts/check-engines.sh LIBRARY_FOLDER GENERATOR.pcgrl
#
# It prints the level of bindings/c/tests/Print.cs. DOTNET_ROOT names the folder of .NET 8's SDK.
set -euo pipefail
library=$(realpath "$1") generator=$(realpath "$2")
CDPATH='' cd -- "$(dirname -- "$0")/.."

root=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export DOTNET_SYSTEM_GLOBALIZATION_INVARIANT=1

compile() {
    local compilers=("$DOTNET_ROOT"/sdk/8.*/Roslyn/bincore/csc.dll)
    local references=("$DOTNET_ROOT"/packs/Microsoft.NETCore.App.Ref/8.*/ref/net8.0/*.dll)
    "$DOTNET_ROOT/dotnet" "${compilers[0]}" -nologo -warnaserror "${references[@]/#/-r:}" "$@" >&2
}
cd "$scratch"
sources=("$root/bindings/c/examples/Pcgrl.cs" "$root/bindings/c/tests/Print.cs")
compile -out:loader.dll "$root/bindings/c/tests/Godot.cs"
echo '{ "runtimeOptions": { "framework": { "name": "Microsoft.NETCore.App", "version": "8.0.0" } } }' >loader.runtimeconfig.json

# Godot loads a game from memory, so only the file's own resolver finds the library in the project.
compile -out:plain.dll "${sources[@]}"
compile -out:game.dll -define:GODOT "${sources[@]}" "$root/bindings/c/tests/Godot.cs"
export GODOT_PROJECT=$library
(ulimit -c 0 && "$DOTNET_ROOT/dotnet" loader.dll plain.dll "$generator" || true) >plain.log 2>&1
grep -q DllNotFoundException plain.log
"$DOTNET_ROOT/dotnet" loader.dll game.dll "$generator"

# For iOS the functions are looked for in the game itself, so the manual must name the static library.
compile -out:ios.dll -define:UNITY_IOS "${sources[@]}"
grep -q __Internal ios.dll
grep -q 'iOS.*libpcgrl\.a' "$root/docs/engines.md"
