#!/usr/bin/env bash
# Builds the Python package's wheel from a git URL, and installs it in a fresh environment outside the
# checkout. There it runs the package's tests, and its manual.
set -euo pipefail
CDPATH='' cd -- "$(dirname -- "$0")/.."

root=$PWD
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$root/target}
export PIP_DISABLE_PIP_VERSION_CHECK=1 PIP_QUIET=1 PYTHONDONTWRITEBYTECODE=1
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

cargo build --quiet --release --locked --bins --examples
if grep -E '^name = "burn' bindings/python/Cargo.lock; then
    echo "error: the Python package must not depend on those crates" >&2
    exit 1
fi

cd "$scratch"
mkdir source empty
git -C "$root" ls-files -z | tar --create --null --directory "$root" --files-from - | tar --extract --touch --directory source
git -C source init --quiet
git -C source add --all --force
git -C source -c user.name=pcgrl -c user.email= commit --quiet --message "The working tree"
python3 -m venv venv
venv/bin/pip wheel --no-deps "git+file://$scratch/source#subdirectory=bindings/python"
rm -rf source
wheels=(pcgrl-*.whl)
venv/bin/pip install "${wheels[0]}[pettingzoo]" pytest mypy
venv/bin/pytest --quiet -p no:cacheprovider "$root/bindings/python/tests"
venv/bin/python -m mypy.stubtest pcgrl._native

cd empty
cp -r "$root/levels" .
"$CARGO_TARGET_DIR/release/pcgrl" train --examples levels/terraces.txt --steps 1 --seed 1 --out runs/caves >/dev/null
awk '/^```python/ { inside = 1; next } /^```/ { inside = 0 } inside' "$root/README.md" "$root/docs/python.md" >manual.py
../venv/bin/python manual.py >/dev/null
echo "The install works, and so does the Python in the manual."
