#!/usr/bin/env bash
# Installs the working tree's tracked files twice, from a git URL and from packaged crates. Each
# binary must then train and generate in an empty folder, with its source gone.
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
cargo install --quiet --locked --git "file://$PWD" --root "$scratch/git" pcgrl

cargo package --quiet --workspace --exclude pcgrl-c --no-verify --target-dir "$scratch/source/crates"
cd ../packaged
patches=()
for crate in ../crates/package/*.crate; do
    tar --extract --touch --file "$crate"
    folder=$(basename "$crate" .crate)
    # The libraries are on no registry, so their packages stand in for it.
    [[ ${folder%-*} == pcgrl ]] || patches+=(--config "patch.crates-io.${folder%-*}.path='$PWD/$folder'")
done
cd pcgrl-[0-9]*
cargo update --quiet --workspace "${patches[@]}"
cargo install --quiet --locked --path . --root "$scratch/packaged" "${patches[@]}"

cd "$scratch"
rm -rf source
for kind in git packaged; do
    mkdir "$kind/empty"
    (
        cd "$kind/empty"
        ../bin/pcgrl train --steps 100000 --seed 1 >/dev/null
        ../bin/pcgrl generate --checkpoint runs/quickstart --count 5 --seed 1 --out levels
        ../bin/pcgrl check levels
        ../bin/pcgrl train --config dungeon --steps 1 --seed 1 >/dev/null
    )
done
diff -r git/empty/levels packaged/empty/levels
echo "Both installs train and generate."
