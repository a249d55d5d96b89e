"""Checks that the command, C, Node.js and Chromium give the same levels, and that memory is flat.

It also prints how long the levels took, which decides nothing. check-embedding.sh runs it, and any
arguments are more generator files.
"""

import json
import sys
from pathlib import Path

from playwright.sync_api import Page

from embedding import Level, browser_and_server, in_node, pcgrl, run
from studio_driver import check

# The seeds of a generator that is named, which are enough to time it by.
SEEDS = 200
# In the order of pcgrl_move.
MOVES = ["left", "right", "up", "down", "wait", "dig-left", "dig-right"]
MOVES += ["up-left", "up-right", "down-left", "down-right"]
IN_CHROMIUM = """async ([bytes, count, request]) => {
    const { loadGenerator } = await import("/app/node_modules/pcgrl/browser.js");
    const { levelsOf } = await import("/app/levels.js");
    return JSON.stringify(levelsOf(await loadGenerator(new Uint8Array(bytes)), count, request));
}"""


def in_c(file: Path, count: int, request: dict[str, str]) -> list[Level]:
    parts = [word for part in request.items() for word in part]
    return [json.loads(line) for line in run("./levels", file, count, *parts).splitlines()]


def by_command(file: Path, count: int, request: dict[str, str]) -> list[str]:
    flags = [f"--{name}={value}" for name, value in request.items() if name != "endless"]
    generate = ["generate", "--checkpoint", file, "--format", "txt", *flags]
    if "endless" in request:
        texts = pcgrl(*generate, "--endless", "--count", count, "--seed", 0).split("\n\n")
        return [text.removesuffix("\n") + "\n" for text in texts]
    return [pcgrl(*generate, "--count", 1, "--seed", seed) for seed in range(count)]


def slow(levels: list[Level], key: str = "ms") -> float:
    """The 95th percentile."""
    return float(sorted(level[key] for level in levels)[len(levels) * 95 // 100])


def compare(page: Page, file: Path, count: int, request: dict[str, str]) -> str:
    """Gives a row of the table of times."""
    texts, c = by_command(file, count, request), in_c(file, count, request)
    node = in_node(file, count, request)
    chromium = json.loads(page.evaluate(IN_CHROMIUM, [list(file.read_bytes()), count, request]))
    for level in c:
        level["solution"] = [MOVES[move] for move in level["solution"]] or None

    def parts(levels: list[Level]) -> list[object]:
        return [[level[key] for key in ("width", "tiles", "skins", "solution")] for level in levels]

    name = " ".join([file.stem, *(f"{name}={value}" for name, value in request.items())])
    are_same = parts(c) == parts(node) == parts(chromium)
    are_same &= texts == [it["text"] for it in node] == [it["text"] for it in chromium]
    check(are_same and len(set(texts)) > count * 0.9, f"all four give the same {count} of {name}")
    ratios = "".join(f"{slow(it):10.1f} ({slow(it) / slow(c):.1f}x)" for it in (node, chromium))
    size = f"{node[0]['width']}x{node[0]['height']}"
    return f"{name:36}{size:>8}{slow(c):8.1f}{ratios}{slow(c, 'gap'):12.1f}"


def check_memory() -> None:
    request = {"size": "16x12", "redraws": "0"}
    used = [level["memory"] for level in in_c(Path("lode-runner.pcgrl"), 4000, request)]
    # The allocator keeps a few blocks of each size, which it has mostly got by then.
    early, late = max(used[500:1000]), max(used[3500:])
    check(late - early < 10_000, f"C has {early} bytes after 1,000 levels, and {late} after 4,000")


def main() -> None:
    cases: list[tuple[str, int, dict[str, str]]] = [
        ("lode-runner.pcgrl", 40, {}),
        ("hills.pcgrl", 40, {}),
        ("zelda.pcgrl", 40, {}),
        ("lode-runner.pcgrl", 40, {"guarantee": "completable"}),
        ("hills.pcgrl", 40, {"size": "48x13", "endless": "true"}),
        ("grove.pcgrl", 40, {}),
        ("sokoban.pcgrl", 40, {}),
        *((file, SEEDS, {}) for file in sys.argv[1:]),
    ]
    with browser_and_server() as (browser, address):
        page = browser.new_page()
        page.goto(address)
        rows = [compare(page, Path(file), count, request) for file, count, request in cases]
    heads = f"{'Size':>8}{'C':>8}{'Node.js':>17}{'Chromium':>17}{'Unwatched':>12}"
    print(f"{'Milliseconds, 95th percentile':36}{heads}", *rows, sep="\n")
    check_memory()


if __name__ == "__main__":
    main()
