"""Scores a policy by the PCG Benchmark's own code: 100 raw attempts, and 100 delivered levels.

    pcgrl train --config benchmark-zelda --out runs/rooms
    python score_on_benchmark.py runs/rooms [SEED]

It needs the package `pcg_benchmark`, from github.com/amidos2006/pcg_benchmark.
"""

import sys
import time
from dataclasses import dataclass

import numpy as np
import pcg_benchmark

import pcgrl

COUNT = 100
STEP = 0.02


@dataclass
class Problem:
    numbers: dict[str, int]
    """The benchmark's number for each of our characters."""
    targets: dict[str, str]
    """Our statistic for each of its controls."""
    least_difference: float


PROBLEMS = {
    "binary": Problem({"#": 0, ".": 1}, {"path": "path-length"}, 0.4),
    "zelda": Problem(
        {"w": 0, ".": 1, "A": 2, "+": 3, "g": 4, "1": 5, "2": 5, "3": 5},
        {"player_key": "key-distance", "key_door": "door-distance"},
        0.48,
    ),
    "sokoban": Problem({"#": 0, " ": 1, "@": 2, "$": 3, ".": 4}, {"crates": "crate"}, 0.5),
}


def deliver(
    generator: pcgrl.Generator, requests: list[dict[str, int]], least: float, seed: int
) -> list[pcgrl.Level]:
    """A level for each request. Whenever none is found, the least difference is lowered."""
    levels: list[pcgrl.Level] = []
    while len(levels) < len(requests):
        targets, own_seed = requests[len(levels)], seed + len(levels)
        try:
            level = generator.generate(
                own_seed, targets=targets, least_difference=least, unlike=levels
            )
            levels.append(level)
        except pcgrl.GenerationError:
            if least < STEP:
                raise
            least = round(least - STEP, 2)
            print(f"  After {len(levels)} levels, the least difference is {least}", flush=True)
    return levels


def main(run: str, seed: int) -> None:
    generator = pcgrl.Generator.load(run)
    if generator.game not in PROBLEMS:
        sys.exit(f"{run} makes {generator.game} levels; give a run of a benchmark- config")
    problem, env = PROBLEMS[generator.game], pcg_benchmark.make(f"{generator.game}-v0")
    env.seed(seed)
    controls = [env.control_space.sample() for _ in range(COUNT)]
    requests = [{problem.targets[key]: value for key, value in it.items()} for it in controls]
    numbers = np.array([problem.numbers[character] for character in generator.legend])
    for name in "Raw", "Delivered":
        started, first = time.perf_counter(), seed * COUNT
        if name == "Raw":
            numbered = enumerate(requests, first)
            levels = [generator.generate(at, targets=it, raw=True) for at, it in numbered]
        else:
            levels = deliver(generator, requests, problem.least_difference, first)
        seconds = time.perf_counter() - started
        shares = env.evaluate([numbers[level.tiles] for level in levels], controls)[:3]
        quality, diversity, control = (round(share * COUNT) for share in shares)
        print(f"{name}: quality {quality}, diversity {diversity}, control {control}", end="")
        print(f", in {seconds:.0f} s", flush=True)
        for rows in zip(*(level.text.splitlines() for level in levels[-6:]), strict=True):
            print("  |" + "|  |".join(rows) + "|")


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    main(sys.argv[1], int(sys.argv[2]) if sys.argv[2:] else 1)
