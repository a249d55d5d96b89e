#!/usr/bin/env bash
# Says that a check is not run. .ci/run names a file in SKIPPED, and lists them all again at its end.
#
#   scripts/skip.sh WHAT WHY
set -euo pipefail

line="SKIPPED: $1, because $2"
rule=$(printf '!%.0s' {1..100})
printf '\n%s\n!! %s\n%s\n\n' "$rule" "$line" "$rule" >&2
[[ -z ${SKIPPED:-} ]] || echo "$line" >>"$SKIPPED"
