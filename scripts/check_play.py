"""The part of the studio's check that plays levels with the keyboard, against their guards."""

import json
import subprocess

from playwright.sync_api import Route, expect

from studio_driver import Studio, check

KEYS = {
    "l": "ArrowLeft",
    "r": "ArrowRight",
    "u": "ArrowUp",
    "d": "ArrowDown",
    "z": "z",
    "x": "x",
    ".": "Space",
}
# Only the runner's own digging gets it past the guard.
AMBUSH = "..........\n..........\nM......E.G\nbbbbbbbbbb\nBBBBBBBBBB\n"


def press_in_time(studio: Studio, keys: str, action: str = "tick") -> None:
    """Holds a key down for each tick. The page's next tick is kept waiting until that is done."""
    page = studio.page
    waiting: list[Route] = []
    page.route(f"**/api/{action}*", lambda route: waiting.append(route))
    page.keyboard.down(KEYS[keys[0]])
    for key, following in zip(keys, keys[1:] + keys[-1], strict=True):
        for _ in range(5000):
            if waiting:
                break
            page.wait_for_timeout(2)
        if following != key:
            page.keyboard.up(KEYS[key])
            page.keyboard.down(KEYS[following])
        waiting.pop().continue_()
    page.keyboard.up(KEYS[keys[-1]])
    page.unroute(f"**/api/{action}*")


def win(studio: Studio) -> None:
    command = [str(studio.pcgrl), "check", "--guards", "--json", str(studio.download("d"))]
    keys = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)["play"][
        "keys"
    ]
    studio.page.keyboard.press("g")
    expect(studio["#status"]).to_contain_text("Nothing moves until you do")
    press_in_time(studio, keys)
    expect(studio["#status"]).to_contain_text("You won")


def play_levels(studio: Studio) -> None:
    page = studio.page
    studio.then_levels(studio["#start-game"].click)
    plays = [level["play"] for level in studio.portfolio["levels"]]
    index = next(at for at, play in enumerate(plays) if play["path"] and play["enemies"] > 1)
    studio["#portfolio button"].nth(index).click()
    win(studio)
    studio.shoot("won")
    chosen = studio["#portfolio button"].nth(index).get_attribute("aria-current")
    check(chosen == "true", "a generated level is won by key presses, which choose no other")
    page.keyboard.press("Escape")
    expect(studio["#play"]).to_have_attribute("aria-pressed", "false")

    (studio.folder / "positives/terraces.txt").write_text(AMBUSH)
    (studio.folder / "pins.txt").write_text(AMBUSH)
    studio.then_levels(page.reload)
    win(studio)
    page.keyboard.press("Space")
    expect(studio["#status"]).to_contain_text("Nothing moves until you do")
    start = studio.pixels("#stage")
    page.wait_for_timeout(300)
    check(studio.pixels("#stage") == start, "the guard waits for the first key")
    page.set_viewport_size({"width": 1100, "height": 700})
    page.keyboard.press("r")
    studio["#stage"].click()
    page.wait_for_timeout(300)
    check(studio["#play"].get_attribute("aria-pressed") == "true", "a game outlasts a resize")
    start = studio.pixels("#stage")
    page.keyboard.down("ArrowRight")
    expect(studio["#status"]).to_contain_text("A guard caught you")
    page.keyboard.up("ArrowRight")
    studio.shoot("caught")
    check(studio.pixels("#stage") != start, "a level is won by digging, and lost to its guard")
