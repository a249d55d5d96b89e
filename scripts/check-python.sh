#!/usr/bin/env bash
# Installs the Python package in two fresh environments outside the checkout: from a wheel that is
# built here, and from a git URL. The first runs the package's tests, and the second its manual.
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

python3 -m venv "$scratch/wheel"
"$scratch/wheel/bin/pip" wheel --no-deps --wheel-dir "$scratch" ./bindings/python
wheels=("$scratch"/pcgrl-*.whl)
"$scratch/wheel/bin/pip" install "${wheels[0]}[pettingzoo]" pytest mypy
cd "$scratch"
wheel/bin/pytest --quiet -p no:cacheprovider "$root/bindings/python/tests"
wheel/bin/python -m mypy.stubtest pcgrl._native

mkdir source empty
git -C "$root" ls-files -z | tar --create --null --directory "$root" --files-from - | tar --extract --touch --directory source
git -C source init --quiet
git -C source add --all --force
git -C source -c user.name=pcgrl -c user.email= commit --quiet --message "The working tree"
python3 -m venv git
git/bin/pip install "git+file://$scratch/source#subdirectory=bindings/python" pettingzoo
rm -rf source

cd empty
cp -r "$root/levels" .
"$CARGO_TARGET_DIR/release/pcgrl" train --examples levels/terraces.txt --steps 1 --seed 1 --out runs/caves >/dev/null
awk '/^```python/ { inside = 1; next } /^```/ { inside = 0 } inside' "$root/README.md" "$root/docs/python.md" >manual.py
../git/bin/python manual.py >/dev/null
echo "Both installs work, and so does the Python in the manual."
