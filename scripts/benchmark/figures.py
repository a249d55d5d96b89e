"""Printing the median of some rounds, with their range."""

import statistics
from collections.abc import Iterable

MEGABYTE = 1e6


def spread(figures: Iterable[float], unit: str = "") -> str:
    ordered = sorted(figures)
    middle, low, high = (
        f"{figure:,.0f}" if figure >= 100 else f"{figure:#.3g}"
        for figure in (statistics.median(ordered), ordered[0], ordered[-1])
    )
    return f"{middle}{unit} ({low} to {high})"


def compare(work: str, unit: str, **sides: list[float]) -> None:
    """Prints two sides, and the first over the second, round by round."""
    first, second = sides.values()
    ratios = spread((a / b for a, b in zip(first, second, strict=True)), "x")
    details = "".join(f"\n    {name}: {spread(side, unit)}" for name, side in sides.items())
    print(f"{work}: {ratios}{details}", flush=True)
