#!/usr/bin/env python3
"""Prints the figures of docs/study.md from a finished sweep of configs/ablation.toml.

Usage: scripts/findings.py SWEEP, with a release build, which PCGRL can name.
"""

import csv
import json
import math
import os
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

Row = dict[str, str]
Measure = Callable[[Row], float]

PCGRL = os.environ.get("PCGRL", str(Path(__file__).parent.parent / "target/release/pcgrl"))
# Student's t at 97.5%, by the number of seeds. With more, its series in 1 / freedom is near enough.
T = {2: 12.706, 3: 4.303, 4: 3.182, 5: 2.776, 6: 2.571, 7: 2.447, 8: 2.365, 9: 2.306, 10: 2.262}
SETS = ["SI", "MI", "div-MI"]
EARLY_STEPS = 20


def interval(values: list[float], digits: int) -> str:
    """The mean and its 95% margin, over the seeds that have the measure."""
    known = [value for value in values if not math.isnan(value)]
    if not known:
        return "-"
    text, freedom = f"{statistics.mean(known):.{digits}f}", len(known) - 1
    if freedom:
        t = T.get(len(known), 1.96 + 2.372 / freedom + 2.823 / freedom**2)
        text += f" ± {t * statistics.stdev(known) / math.sqrt(len(known)):.{digits}f}"
    return text if len(known) == len(values) else f"{text} ({len(known)} of {len(values)} seeds)"


def read(path: Path) -> list[Row]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def column(name: str, scale: float = 1) -> Measure:
    return lambda row: scale * float(row[name] or "nan")


class Study:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.rows = read(folder / "results.csv")
        by_wfc = (row for row in self.rows if not row.get("editing.game"))
        self.names = list(dict.fromkeys(row["experiment"] for row in by_wfc))

    def named(self, *wanted: str) -> list[str]:
        """The experiments with each part that is wanted, and none that follows a `!`."""
        return [
            name
            for name in self.names
            if all((part.lstrip("!") in name.split("+")) != (part[0] == "!") for part in wanted)
        ]

    def by_seed(self, names: list[str], measure: Measure, generator: str = "policy") -> list[float]:
        """For each seed, the mean of a measure over some experiments."""
        seeds: dict[str, list[float]] = {}
        for row in self.rows:
            if row["experiment"] in names and row["generator"] == generator:
                seeds.setdefault(row["seed"], []).append(measure(row))
        return [statistics.mean(values) for values in seeds.values()]

    def contrast(self, what: str, measure: Measure, first: list[str], second: list[str]) -> None:
        gaps = []
        for generator in ["policy", "plain-wfc"]:
            sides = [
                self.by_seed(self.named(*side), measure, generator) for side in (first, second)
            ]
            gaps.append(interval([a - b for a, b in zip(*sides, strict=True)], 2))
        print(f"{what}, {' '.join(first)} less {' '.join(second)}: {gaps[0]} (plain {gaps[1]})")

    def collapsed_early(self, row: Row) -> float:
        assessment = json.loads((self.folder / row["run"] / "assessment.json").read_text())
        showing = next(
            each
            for each in assessment["showings"]
            if each["summary"]["generator"] == row["generator"]
        )
        return float(sum(showing["cells_collapsed"][: EARLY_STEPS + 1]))

    def keeps_to_one(self, row: Row) -> float:
        """The percentage of raw levels that are closer to one example than to all together."""
        run = self.folder / row["run"]
        examples = sorted((run / "examples").iterdir())
        with tempfile.TemporaryDirectory() as scratch:

            def pcgrl(*words: str | Path) -> None:
                subprocess.run([PCGRL, *words, "--out", scratch], check=True, capture_output=True)

            def distances(among: list[Path]) -> list[float]:
                pcgrl("eval", "--force", "--levels", scratch, "--examples", *among)
                return [
                    float(level["style_distance"]) for level in read(Path(scratch, "levels.csv"))
                ]

            raw = ["--raw", "--count", row["attempts"], "--seed", row["seed"]]
            if row["generator"] == "policy":
                pcgrl("generate", "--checkpoint", run, *raw)
            else:
                pcgrl("wfc", "--game", "lode-runner", *raw, "--examples", *examples)
            levels = zip(distances(examples), *(distances([one]) for one in examples), strict=True)
            return 100 * statistics.fmean(min(each) < pooled for pooled, *each in levels)


def print_table(study: Study) -> None:
    columns = [
        (column("playable", 100), 0),
        (column("contradiction", 100), 1),
        (column("gold"), 1),
        (column("diversity"), 2),
        (column("style_distance"), 2),
        (column("part_playable", 100), 0),
    ]
    for name in study.names:
        # Plain WFC does not train, so random collapse changes nothing for it.
        for generator in ["policy", "plain-wfc"] if name.endswith("RC") else ["policy"]:
            label = name if generator == "policy" else "*Plain WFC*"
            cells = [
                interval(study.by_seed([name], of, generator), digits) for of, digits in columns
            ]
            print(f"| {label} | {' | '.join(cells)} |")


def print_findings(study: Study) -> None:
    playable, diversity = column("playable", 100), column("diversity")
    for inputs in ["SI", "MI"]:
        study.contrast("Playable", playable, [inputs], ["div-MI"])
    for inputs in SETS:
        study.contrast("Playable", playable, [inputs, "RR"], [inputs, "!RR"])
    study.contrast("Playable", playable, ["RC"], ["!RC"])
    study.contrast("Playable from half", column("part_playable", 100), ["RC"], ["!RC"])
    study.contrast("Diversity", diversity, ["div-MI"], ["MI"])
    study.contrast("Diversity", diversity, ["MI"], ["SI"])
    for inputs in SETS:
        study.contrast("Diversity", diversity, [inputs, "RR"], [inputs, "!RR"])
    for inputs in SETS:
        what = f"Cells collapsed by step {EARLY_STEPS}"
        study.contrast(what, study.collapsed_early, [inputs, "RR"], [inputs, "!RR"])
    for generator in ["policy", "plain-wfc"]:
        share = interval(study.by_seed(["div-MI"], study.keeps_to_one, generator), 0)
        print(f"Percent that keep to one example, div-MI, {generator}: {share}")
    for name, scale in [("playable", 100), ("gold", 1), ("diversity", 1), ("style_distance", 1)]:
        print(f"Plain PCGRL, {name}: {interval(study.by_seed(['PCGRL'], column(name, scale)), 2)}")


if __name__ == "__main__":
    if len(sys.argv) != 2 or not Path(sys.argv[1], "results.csv").is_file():
        sys.exit(__doc__)
    sweep = Study(Path(sys.argv[1]))
    print_table(sweep)
    print_findings(sweep)
