#!/usr/bin/env bash
# Checks that a small sweep through Slurm gives what the same sweep gives here. Run it under
# with-slurm.sh, with a release build, which PCGRL can name.
set -euo pipefail

root=$(CDPATH='' cd -- "$(dirname -- "$0")/.." && pwd)
pcgrl=$(realpath -- "${PCGRL:-$root/target/release/pcgrl}")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

fail() {
    echo "error: $1" >&2
    exit 1
}

# No level is as narrow as the last choice, so those runs fail.
cat >sweep.toml <<'END'
steps = 20_000
seeds = [1, 2]
levels = 20
[grid]
kind = [{ name = "<script>" }, { name = "=1+1", wfc.random_collapse = true }, { name = "narrow", wfc.width = 2 }]
[slurm]
partition = "test"
time = "00:10:00"
memory = "1G"
gpus = 1
END
# Characters that mean something to a shell, or to Slurm in a file's name.
out="it's \$HOME 100%j"

sweep() {
    "$pcgrl" sweep --config sweep.toml "$@"
}
drain() {
    for _ in {1..600}; do
        [[ -n $(squeue --noheader --me) ]] || return 0
        sleep 0.5
    done
    fail "the jobs did not end in 5 minutes"
}
without_timings() {
    python3 -c 'import csv, sys
for row in csv.DictReader(open(sys.argv[1])):
    print([item for item in row.items() if item[0] not in ("seconds", "ms_per_level")])' "$1/results.csv"
}

! sweep --out here >/dev/null || fail "a sweep with failed runs exited 0"
! sweep --out refused --slurm --set slurm.partition=none || fail "an unknown partition was accepted"
for option in --job=mine --depend=singleton -HJmine; do
    sbatch --test-only "$option" --wrap true 2>/dev/null || fail "sbatch does not take $option"
    [[ $(sweep --out refused --slurm --set "slurm.options=['$option']" 2>&1) == *"lose track"* ]] || fail "$option was accepted"
done
sweep --out tried --slurm --set 'slurm.options=["--test"]' | tee submitted
grep -q 'to start at' submitted || fail "--test-only did not say when the runs would start"
[[ -z $(squeue --noheader --me) ]] || fail "--test-only submitted a job"

sweep --out "$out" --slurm --jobs 2 --set 'slurm.options=["--hold"]' | tee submitted
mapfile -t jobs < <(grep -oE 'job( array)? [0-9]+' submitted | grep -oE '[0-9]+')
((${#jobs[@]} == 3)) || fail "6 runs were not split into two arrays, and a report"
array=$(scontrol show job "${jobs[0]}")
for asked in Partition=test TimeLimit=00:10:00 MinMemoryNode=1G 'gpu[:=]1' ArrayTaskThrottle=2; do
    grep -qE "$asked" <<<"$array" || fail "the array does not have $asked: $array"
done
[[ $(sweep --out "$out" 2>&1) == *"scancel ${jobs[*]}"* ]] || fail "a sweep began beside queued jobs"
scontrol release "${jobs[@]}"
drain
[[ $(scontrol show job "${jobs[2]}") == *ExitCode=1:0* ]] || fail "the last job hid the failed runs"
[[ $(without_timings "$out" | wc -l) -eq 12 ]] || fail "results.csv does not have 12 rows"
diff <(without_timings here) <(without_timings "$out")
grep -q 'narrow, seed 2: failed' "$out/report.html" || fail "the report hides a failed run"

sweep --out "$out" --slurm --set slurm.gpus=0 2>&1 | tee submitted
grep -q 'Runs left: 2 of 6' submitted || fail "finished runs were submitted again"
drain
diff <(without_timings here) <(without_timings "$out")
echo "The sweep through Slurm gave the same results."
