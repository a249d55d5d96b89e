"""Today's build beside the release's. The two take turns in each round."""

import functools
import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from figures import MEGABYTE, compare, spread
from product import PATTERN_SETS, Process, Word, build, levels, output, pcgrl, train, training
from studio import studio_with

RELEASE = "c2d080b"
SIDES = ["today", RELEASE]
FEW, MANY = PATTERN_SETS
# Takes a side and a seed, and gives a cost: less is better.
Work = Callable[[str, int], float]


@functools.cache
def programs() -> Path:
    """The folder of the release's programs, which are built from this clone's history."""
    cache = Path(os.environ["PCGRL_BENCH_CACHE"])
    if not (source := cache / RELEASE).exists():
        with tempfile.TemporaryDirectory(dir=cache) as folder:
            output("git", "archive", "--prefix=tree/", "--output", f"{folder}/tree.tar", RELEASE)
            output("tar", "--extract", "--file", f"{folder}/tree.tar", "--directory", folder)
            Path(folder, "tree").rename(source)
    build(source, source / "target")
    return source / "target" / "release"


@contextmanager
def using(side: str) -> Iterator[None]:
    path = os.environ["PATH"]
    os.environ["PATH"] = f"{programs()}{os.pathsep}{path}" if side == RELEASE else path
    try:
        yield
    finally:
        os.environ["PATH"] = path


def measure(work: Work, seeds: range, sides: list[str]) -> dict[str, list[float]]:
    figures: dict[str, list[float]] = {side: [] for side in sides}
    for seed in seeds:
        for side in sides if seed % 2 else reversed(sides):
            with using(side):
                figures[side].append(work(side, seed))
    return figures


def growth(
    name: str, cost: Callable[[str, int, bool], float], seeds: range, sides: list[str] = SIDES
) -> None:
    """Prints how many times the `cost` in seconds of the large case is that of the small."""
    times: dict[tuple[str, bool], list[float]] = {}

    def ratio(side: str, seed: int) -> float:
        small, large = (cost(side, seed, is_large) for is_large in [False, True])
        times.setdefault((side, False), []).append(small * 1000)
        times.setdefault((side, True), []).append(large * 1000)
        return large / small

    ratios = measure(ratio, seeds, sides)
    print(name)
    for side in sides:
        small, large = (spread(times[side, is_large], " ms") for is_large in [False, True])
        print(f"    {side}: {spread(ratios[side], 'x')}, from {small} to {large}", flush=True)


def plain(numbers: tuple[int, ...], size: str, count: int, seed: int) -> Process:
    job: list[Word] = ["wfc", "--examples", *levels(*numbers), "--size", size, "--count", count]
    return pcgrl(*job, "--threads", 1, "--seed", seed, interval=0.002)


def delivery(config: str, folder: Path, seeds: range, sides: list[str]) -> None:
    """The time of a level from a policy that each side has trained on Level 22."""
    for side in sides:
        with using(side):
            pcgrl(*training(config, 500_000, 1, folder / config / side))

    def cost(pair: list[tuple[str, int]], side: str, seed: int, is_large: bool) -> float:
        size, count = pair[is_large]
        job: list[Word] = ["generate", "--checkpoint", folder / config / side, "--size", size]
        job += ["--count", count, "--seed", seed, "--threads", 1]
        return pcgrl(*job, interval=0.002).seconds / count

    for pair in [[("80x80", 2), ("253x253", 2)], [("162x162", 1), ("512x512", 1)]]:
        name = f"A delivered level by {config}, from {pair[0][0]} to {pair[1][0]}"
        # The release stops at 256x256.
        able = sides[:1] if pair[1][0] == "512x512" else sides
        growth(name, functools.partial(cost, pair), seeds, able)


def sizes(seeds: range) -> None:
    """large levels and many patterns, beside the release"""
    with tempfile.TemporaryDirectory() as folder:
        delivery("lode-runner", Path(folder), seeds, SIDES)
        delivery("auto", Path(folder), seeds, SIDES[:1])

    def step(_: str, seed: int, is_large: bool) -> float:
        examples = levels(*range(1, 31)) if is_large else levels(22)
        return 1000 / train("lode-runner", 65_536, seed, 1, examples).steps_per_second

    growth("1,000 steps of training, from Level 22 to levels 1 to 30", step, seeds)

    for count in [1, 10]:

        def corpus(_: str, seed: int, count: int = count) -> float:
            return 1000 * plain(tuple(range(1, 151)), "32x22", count, seed).seconds

        work = f"Plain WFC from all 150 levels, the whole process for {count}"
        compare(work, " ms", **measure(corpus, seeds, SIDES))

    area(FEW, 100, ["32x22", "100x70"], seeds)
    area(FEW, 4, ["128x128", "405x405"], seeds)
    area(MANY, 100, ["32x22", "100x70"], seeds)
    area(MANY, 4, ["128x128", "405x405"], seeds)


def area(numbers: tuple[int, ...], count: int, pair: list[str], seeds: range) -> None:
    def cost(_: str, seed: int, is_large: bool) -> float:
        return plain(numbers, pair[is_large], count, seed).seconds

    growth(f"Plain WFC, {count} from levels {numbers}, from {pair[0]} to {pair[1]}", cost, seeds)


def release(seeds: range) -> None:
    """the other parts' work, against the release's time for it"""

    def step(config: str, steps: int, threads: int, _: str, seed: int) -> float:
        return 1e6 / train(config, steps, seed, threads).steps_per_second

    def level(numbers: tuple[int, ...], size: str, count: int, _: str, seed: int) -> float:
        return 1000 * plain(numbers, size, count, seed).seconds / count

    def peak(_: str, seed: int) -> float:
        return max(plain(FEW, "1012x1012", 1, seed).memory) / MEGABYTE

    def edit(game: str, _: str, seed: int) -> float:
        rates = (output("edit", game, name, "paper", seed) for name in ["narrow", "turtle", "wide"])
        return sum(1e9 / float(rate) for rate in rates) / 3

    partial = functools.partial
    works: list[tuple[str, str, Work]] = [
        ("A step of the tuned recipe, one thread", " us", partial(step, "lode-runner", 131_072, 1)),
        ("The same on two", " us", partial(step, "lode-runner", 262_144, 2)),
        ("A step of the paper's recipe, two threads", " us", partial(step, "paper", 2048, 2)),
        ("Plain WFC, 167 patterns, 32x22", " ms", partial(level, FEW, "32x22", 500)),
        ("Plain WFC, 610 patterns, 32x22", " ms", partial(level, MANY, "32x22", 150)),
        ("Plain WFC, 167 patterns, 128x128", " ms", partial(level, FEW, "128x128", 20)),
        ("Plain WFC, 610 patterns, 128x128", " ms", partial(level, MANY, "128x128", 6)),
        ("Peak memory of plain WFC at 1012x1012", " MB", peak),
        *((f"A step of {it}", " ns", partial(edit, it)) for it in ["binary", "zelda", "sokoban"]),
    ]
    for name, unit, work in works:
        compare(name, unit, **measure(work, seeds, SIDES))
    for numbers in PATTERN_SETS:
        negatives(numbers, seeds)


def negatives(numbers: tuple[int, ...], seeds: range) -> None:
    """The studio's time from a negative to new levels, with no policy and then with one."""
    with ExitStack() as stack:
        folder, studios = Path(stack.enter_context(tempfile.TemporaryDirectory())), {}
        for side in SIDES:
            with using(side):
                studios[side] = stack.enter_context(studio_with(levels(*numbers)))
        with using(RELEASE):
            pcgrl(*training("lode-runner", 500_000, 1, folder, levels(*numbers)))
        for source in ["plain WFC", "a policy"]:
            for studio in studios.values() if source == "a policy" else []:
                studio.ask("load", folder / "checkpoint.bin")
            times = measure(lambda side, it: 1000 * studios[side].time_negative(it), seeds, SIDES)
            compare(f"A negative, then levels by {source}, from levels {numbers}", " ms", **times)
