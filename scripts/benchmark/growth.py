"""How the time grows with a level's size, and with the number of patterns."""

import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from figures import spread
from product import PATTERN_SETS, Word, levels, pcgrl, train, training


def growth(name: str, cost: Callable[[int, bool], float], seeds: range) -> None:
    """Prints how many times the `cost` in seconds of the large case is that of the small."""
    pairs = [(cost(seed, False), cost(seed, True)) for seed in seeds]
    small, large = (spread([1000 * pair[at] for pair in pairs], " ms") for at in (0, 1))
    ratios = spread([pair[1] / pair[0] for pair in pairs], "x")
    print(f"{name}\n    {ratios}, from {small} to {large}", flush=True)


def timed(job: list[Word], size: str, count: int, seed: int) -> float:
    flags: list[Word] = ["--size", size, "--count", count, "--seed", seed, "--threads", 1]
    return pcgrl(*job, *flags, interval=0.002).seconds


def area(name: str, job: list[Word], pair: list[str], count: int, seeds: range) -> None:
    def cost(seed: int, is_large: bool) -> float:
        return timed(job, pair[is_large], count, seed) / count

    growth(f"{name}, from {pair[0]} to {pair[1]}", cost, seeds)


def sizes(seeds: range) -> None:
    """large levels and many patterns"""
    for config in ["lode-runner", "auto"]:
        with tempfile.TemporaryDirectory() as folder:
            pcgrl(*training(config, 500_000, 1, Path(folder)))
            job: list[Word] = ["generate", "--checkpoint", folder]
            area(f"A delivered level by {config}", job, ["80x80", "253x253"], 2, seeds)
            area(f"A delivered level by {config}", job, ["162x162", "512x512"], 1, seeds)

    def step(seed: int, is_large: bool) -> float:
        examples = levels(*range(1, 31)) if is_large else levels(22)
        return 1000 / train("lode-runner", 65_536, seed, 1, examples).steps_per_second

    growth("1,000 steps of training, from Level 22 to levels 1 to 30", step, seeds)

    corpus = partial(timed, ["wfc", "--examples", *levels(*range(1, 151))], "32x22")
    for count in [1, 10]:
        times = spread([1000 * corpus(count, seed) for seed in seeds], " ms")
        print(f"Plain WFC from all 150 levels, the whole process for {count}: {times}")

    for numbers in PATTERN_SETS:
        name, job = f"Plain WFC from levels {numbers}", ["wfc", "--examples", *levels(*numbers)]
        area(name, job, ["32x22", "100x70"], 100, seeds)
        area(name, job, ["128x128", "405x405"], 4, seeds)
