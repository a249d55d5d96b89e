#!/usr/bin/env python3
"""Check that `pcgrl check` and `pcgrl eval` agree with an independent judge on a folder of levels.

The judge is a program that takes `FOLDER --examples LEVEL...` and prints JSON: a summary with
`--json`, or a line for each level with `--per-level`. Exits 1 and lists any disagreements.
"""

import argparse
import csv
import json
import math
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

Record = dict[str, object]

# The judge rounds its summary to four places.
SUMMARY_TOLERANCE = 1e-4
# The other referee rounds to three.
RESEMBLE_TOLERANCE = 1e-3
LEVEL_TOLERANCE = 1e-9


def run(*command: str | Path, highest_status: int = 0) -> str:
    result = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=False)
    if not 0 <= result.returncode <= highest_status:
        sys.exit(f"{command[0]} {command[1]} exited with {result.returncode}")
    return result.stdout


def json_lines(text: str) -> list[Record]:
    return [json.loads(line) for line in text.splitlines()]


def csv_rows(path: Path) -> list[Record]:
    with path.open(newline="") as file:
        return [dict(row) for row in csv.DictReader(file)]


def number(value: object) -> float | None:
    if value is None or value == "":
        return None
    return float(value) if isinstance(value, int | float) else float(str(value))


def differences(
    what: str, ours: Record, theirs: Record, keys: list[str], tolerance: float
) -> Iterator[str]:
    for key in keys:
        a, b = number(ours[key]), number(theirs[key])
        if a != b and (a is None or b is None or not math.isclose(a, b, abs_tol=tolerance)):
            yield f"{what}: {key} is {a}, and the judge says {b}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("levels", type=Path)
    parser.add_argument("--examples", type=Path, nargs="+", required=True)
    parser.add_argument("--pcgrl", type=Path, required=True)
    parser.add_argument("--judge", type=Path, required=True)
    parser.add_argument("--resemble", type=Path, help="a referee of how alike levels are built")
    parser.add_argument("--playable", type=int, help="how many levels must be playable")
    parser.add_argument("--completable", type=int, help="how many levels must be completable")
    parser.add_argument(
        "--generated", action="store_true", help="allow no repeated level and no foreign window"
    )
    args = parser.parse_args()

    subject = [args.levels, "--examples", *args.examples]
    verdicts = json_lines(run(sys.executable, args.judge, *subject, "--per-level"))
    [totals] = json_lines(run(sys.executable, args.judge, *subject, "--json"))
    checks = json_lines(run(args.pcgrl, "check", args.levels, "--json", highest_status=1))
    with tempfile.TemporaryDirectory() as out:
        run(args.pcgrl, "eval", "--levels", *subject, "--out", out)
        rows = csv_rows(Path(out, "levels.csv"))
        [summary] = csv_rows(Path(out, "summary.csv"))

    problems: list[str] = []
    counts = ["playable", "completable", "gold", "gold_reached"]
    looks = ["style_distance", "likeness"]
    # What we call completable obeys the real rule for gold in mid-air.
    totals["completable"] = totals["winnable"]
    for verdict, check, row in zip(verdicts, checks, rows, strict=True):
        verdict["completable"] = verdict["winnable"]
        row["playable"] = row["outcome"] == "playable"
        problems += differences(f"check {verdict['file']}", check, verdict, counts, 0)
        problems += differences(
            f"eval {verdict['file']}", row, verdict, counts + looks, LEVEL_TOLERANCE
        )
    playable = sum(verdict["playable"] is True for verdict in verdicts)
    shares = {**totals, "playable": playable / len(verdicts)}
    measures = ["playable", "gold", "diversity", *looks]
    problems += differences("eval's summary", summary, shares, measures, SUMMARY_TOLERANCE)
    if args.resemble:
        [likeness] = json_lines(run(sys.executable, args.resemble, *subject, "--json"))
        names = [name for name in likeness if name != "levels"]
        problems += differences("eval's summary", summary, likeness, names, RESEMBLE_TOLERANCE)

    for key in ["playable", "completable"]:
        if getattr(args, key) not in (None, totals[key]):
            problems.append(f"{totals[key]} levels are {key}, not {getattr(args, key)}")
    if args.generated and (totals["distinct"], totals["with_foreign_windows"]) != (len(rows), 0):
        problems.append(f"there are repeated levels or foreign windows: {totals}")
    if problems:
        sys.exit("\n".join(problems))
    print(f"{args.levels}: check and eval agree with the judge: {json.dumps(totals)}")


if __name__ == "__main__":
    main()
