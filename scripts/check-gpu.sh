#!/usr/bin/env bash
# Runs the GPU path on whatever adapter the machine has, and times nothing. On Debian with no GPU,
# `apt-get install mesa-vulkan-drivers` gives a software one. The first build takes a long time.
set -euo pipefail
CDPATH='' cd -- "$(dirname -- "$0")/.."

cargo test --release --locked --features gpu -- --include-ignored --show-output
