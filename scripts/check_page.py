"""Plays the pages of `pcgrl export --web` in Chromium, with the keyboard.

The keys come from the npm package's levels, so a win also shows that the page has the same ones.
check-embedding.sh runs it.
"""

import argparse
from collections import deque
from itertools import pairwise
from pathlib import Path

from playwright.sync_api import Browser, Locator, expect

from embedding import browser_and_server, in_node, pcgrl
from studio_driver import check

KEYS = {"l": "ArrowLeft", "r": "ArrowRight", "u": "ArrowUp", "d": "ArrowDown", ".": "Space"}
NUMBERED = {1: "ArrowLeft", 2: "ArrowRight", 16: "Space"}
# Mario's frames in a second.
RATE = 30
# Longer than any turn, so that the one frame which this time has plays one.
TURN_MS = 250
MARKUP = "</title></script><img src=x onerror=alert(1)>{{module}}&amp;"


class Visitor:
    """An exported page, whose clock moves only when it is told to."""

    def __init__(self, browser: Browser, shots: Path | None, name: str, *flags: object) -> None:
        pcgrl("export", f"{name}.pcgrl", "--web", f"web/{name}", "--force", *flags)
        self.shots, self.name, self.faults = shots, name, list[str]()
        self.address = Path("web", name, "index.html").resolve().as_uri()
        self.page = page = browser.new_page(viewport={"width": 1200, "height": 720})
        page.on("console", lambda message: self.faults.append(message.text))
        page.on("pageerror", lambda error: self.faults.append(str(error)))
        page.on("dialog", lambda dialog: self.faults.append(dialog.message))
        page.on("request", lambda request: self.note_request(request.url))
        page.clock.install(time=0)
        page.clock.pause_at(1)

    def __getitem__(self, selector: str) -> Locator:
        return self.page.locator(selector)

    def note_request(self, url: str) -> None:
        if not url.startswith((self.address, "blob:", "data:")):
            self.faults.append(f"a request to {url}")

    def open(self, end: str = "") -> None:
        self.page.goto("about:blank")
        self.page.goto(self.address + end)
        self.await_level()

    def await_level(self, seed: int | None = None) -> None:
        if seed is not None:
            expect(self["#seed"]).to_have_value(str(seed))
        expect(self["#card"]).to_be_hidden(timeout=30_000)
        self.wait(3)

    def wait(self, turns: int) -> None:
        for _ in range(turns):
            self.page.clock.fast_forward(TURN_MS)

    def press(self, turns: list[str]) -> None:
        """Holds some keys down for each turn."""
        for held in turns:
            keys = [KEYS.get(key, key) for key in held]
            for key in keys:
                self.page.keyboard.down(key)
            self.wait(1)
            for key in keys:
                self.page.keyboard.up(key)

    def run(self, frames: list[int]) -> None:
        """Holds the keys of each frame of a game with physics. Down starts the clock, and moves nothing."""
        down: set[str] = set()
        for at, frame in enumerate(frames):
            held = {key for number, key in NUMBERED.items() if frame & number} or {"ArrowDown"}
            for key in down - held:
                self.page.keyboard.up(key)
            for key in held - down:
                self.page.keyboard.down(key)
            down = held
            self.page.clock.fast_forward((at + 1) * 1000 // RATE - at * 1000 // RATE)
        for key in down:
            self.page.keyboard.up(key)

    def watch(self) -> None:
        self.page.keyboard.press("h")
        for _ in range(200):
            if self["#card"].is_hidden():
                self.wait(5)
        self.says("That is one way.", "the page shows how it is won")

    def says(self, verdict: str, claim: str) -> None:
        is_said = self["#card"].is_visible() and self["#verdict"].text_content() == verdict
        check(is_said, f"{self.name}: {claim}")

    def shoot(self, name: str) -> None:
        if self.shots:
            self.page.screenshot(path=self.shots / f"{name}.png", animations="disabled")

    def leave(self) -> None:
        check(not self.faults, f"{self.name}: no error and no outside request {self.faults or ''}")
        self.page.close()


def beat_guards(visitor: Visitor) -> None:
    level = in_node(Path("lode-runner.pcgrl"), 4, {"guarantee": "beatable", "play": True})[3]
    keys = list(level["play"]["keys"])
    visitor.open("#seed=3")
    visitor.shoot("lode-runner")
    visitor.press(keys[:40])
    visitor.press(["U"] * 10)
    visitor.press(keys[20:])
    visitor.page.clock.run_for(400)
    visitor.shoot("won")
    visitor.says("You won!", "keys beat the guards, with some rewound and pressed again")
    visitor.page.keyboard.press("Enter")
    visitor.await_level(4)
    check(visitor.page.url.endswith("#seed=4"), "the next level has the next seed in its address")
    visitor.page.keyboard.press("p")
    visitor.await_level(3)
    visitor["#seed"].fill(str(2**63 - 1))
    visitor.page.keyboard.press("Enter")
    visitor.page.wait_for_url(f"**#seed={2**63 - 1}")
    visitor.await_level()
    visitor.page.goto(f"{visitor.address}#seed={MARKUP}")
    expect(visitor["#verdict"]).to_have_text("No level has that seed.")


def cross_hills(visitor: Visitor) -> None:
    visitor.open()
    visitor.run(in_node(Path("hills.pcgrl"), 3, {})[2]["keys"])
    visitor.says("You won!", "the first level, which --seed chose, is crossed in real time")

    visitor.open("#seed=0&endless")
    first = in_node(Path("hills.pcgrl"), 1, {"endless": True})[0]
    visitor.run(first["keys"])
    visitor.shoot("endless")
    gone = int(visitor["#aim"].inner_text().split()[0])
    check(gone > first["width"] - 9, f"an endless level is played for {gone} tiles")
    visitor.page.keyboard.press("h")
    visitor.wait(500)
    more = int(visitor["#aim"].inner_text().split()[0]) - gone
    check(more > 2 * first["width"], f"it then plays itself for {more} more")
    check("fall" not in visitor["#score"].inner_text(), "its solutions never fall")
    visitor.run([2] * 240)
    visitor.wait(6)
    visitor.page.keyboard.down("u")
    visitor.wait(3)
    check(visitor["#card"].is_hidden(), "it is played on by hand, and rewound")


def way_through(text: str, stops: str) -> list[str]:
    """The keys that lead from each of some characters to the next, round the walls of Zelda."""
    rows = text.split()
    floor = {(x, y): it for y, row in enumerate(rows) for x, it in enumerate(row) if it != "w"}
    places, keys = {character: place for place, character in floor.items()}, []
    for start, end in pairwise(stops):
        ways, queue = {places[start]: ""}, deque([places[start]])
        while queue:
            x, y = queue.popleft()
            for key, to in zip(
                "lrud", [(x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)], strict=True
            ):
                if to in floor and to not in ways:
                    ways[to] = ways[x, y] + key
                    queue.append(to)
        keys += list(ways[places[end]])
    return keys


def fetch_key(visitor: Visitor) -> None:
    visitor.open()
    visitor.shoot("zelda")
    visitor.press(way_through(in_node(Path("zelda.pcgrl"), 2, {})[1]["text"], "A+g"))
    visitor.says("You won!", "the key is carried to the door, on a page from a server")
    visitor.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    visitor["#share"].click()
    expect(visitor["#share"]).to_have_text("Copied")
    copied = visitor.page.evaluate("navigator.clipboard.readText()")
    check(copied == f"{visitor.address}#seed=1", "the link that is copied has the seed")


def keep_markup(browser: Browser, shots: Path | None) -> None:
    Path("pit.txt").write_text("------------\n" * 6 + "XXXXXX--XXXX\n" * 2)
    tiles = '[{ character = "-" }, { character = "X", is = ["solid"] }]'
    rules = f'movement = "jumping"\nstart = "left"\ngoal = "right"\ntiles = {tiles}\n'
    Path("marked.toml").write_text(f'name = "<b>{MARKUP}"\n{rules}')
    pcgrl(
        "train",
        "--game",
        "marked.toml",
        "--examples",
        "pit.txt",
        "--steps",
        1,
        "--out",
        "runs/marked",
    )
    pcgrl("export", "runs/marked", "--out", "marked.pcgrl")
    Path("pins.txt").write_text("------------\n" * 6 + "XXXXX--XXXXX\n" * 2)
    visitor = Visitor(browser, shots, "marked", "--title", MARKUP, "--pin", "pins.txt")
    visitor.open()
    names = [visitor.page.title(), visitor["h1"].text_content()]
    is_text = names == [MARKUP, f"{MARKUP} <b>{MARKUP}"] and not visitor["img, h1 b"].count()
    check(is_text, "HTML in the title and in the game's name stays text")
    visitor.press(["r"] * 5)
    visitor.wait(5)
    check("1 fall" in visitor["#score"].inner_text(), "a pit that was pinned is fallen into")
    visitor.press(["ur"] * 7)
    visitor.wait(4)
    visitor.press(["r"])
    visitor.says("You won!", "play goes on from the last foothold")
    visitor.leave()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--screenshots", type=Path, metavar="DIR", help="save them here")
    shots = parser.parse_args().screenshots
    with browser_and_server() as (browser, address):
        for story, name, flags in [
            (beat_guards, "lode-runner", ["--title", "Gold rush"]),
            (cross_hills, "hills", ["--title", "Hills", "--seed", "2"]),
            (fetch_key, "zelda", []),
        ]:
            visitor = Visitor(browser, shots, name, *flags)
            if story is fetch_key:
                visitor.address = f"{address}/web/{name}/"
            story(visitor)
            visitor.leave()
        for name in ["sokoban", "binary", "grove"]:
            visitor = Visitor(browser, shots, name)
            visitor.open()
            visitor.shoot(name)
            visitor.watch()
            visitor.leave()
        keep_markup(browser, shots)


if __name__ == "__main__":
    main()
