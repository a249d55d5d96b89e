#!/usr/bin/env bash
# Installs the working tree's tracked files from a git URL. The binary must then train and generate in an
# empty folder, with its source gone. The packaged crates must have every file that the code names.
# It deletes the release builds of our own crates from CARGO_TARGET_DIR.
set -euo pipefail
CDPATH='' cd -- "$(dirname -- "$0")/.."

export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$PWD/target}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
mkdir -p "$scratch"/source/{git,packaged}
git ls-files -z | tar --create --null --files-from - | tar --extract --touch --directory "$scratch/source/git"

cd "$scratch/source/git"
git init --quiet
git add --all --force
git -c user.name=pcgrl -c user.email= commit --quiet --message "The working tree"
# Cargo takes the files of a git checkout never to change, so it would reuse our crates as an earlier
# install of another commit built them.
cargo clean --quiet --release --workspace
# Optimising our own crates again would take minutes, and show nothing new.
quick=()
for crate in crates/*; do
    name=$(basename "$crate")
    quick+=(--config "profile.release.package.${name/#wfc/pcgrl-wfc}.opt-level=0")
done
cargo install --quiet --locked --git "file://$PWD" --root "$scratch" "${quick[@]}" pcgrl

cargo package --quiet --offline --workspace --exclude pcgrl-c --no-verify --target-dir "$scratch/source/crates"
cd ../packaged
patches=()
for crate in ../crates/package/*.crate; do
    tar --extract --touch --file "$crate"
    folder=$(basename "$crate" .crate)
    # The libraries are on no registry, so their packages stand in for it.
    [[ ${folder%-*} == pcgrl ]] || patches+=(--config "patch.crates-io.${folder%-*}.path='$PWD/$folder'")
done
cd pcgrl-[0-9]*
cargo update --quiet --offline --workspace "${patches[@]}"
cargo build --quiet --locked --release "${quick[@]}" "${patches[@]}"

cd "$scratch"
rm -rf source
mkdir empty
cd empty
../bin/pcgrl train --config dungeon --steps 1 --seed 1 >/dev/null
../bin/pcgrl generate --checkpoint runs/dungeon --count 2 --seed 1 --out levels
../bin/pcgrl check --game dungeon levels
echo "The install trains and generates, and the packaged crates compile."
