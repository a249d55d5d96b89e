"""Drive the studio's whole loop in Chromium. Any console error or outside request fails it."""

import argparse
import io
import os
import random
import shutil
import subprocess
import tempfile
import zipfile
from functools import partial
from pathlib import Path

from PIL import Image
from playwright.sync_api import expect, sync_playwright

from check_play import play_levels
from check_studio_maps import give_roles, scroll_long_level, train_and_download
from studio_driver import Studio, check, cut, find_chromium, places_of

SKY, STEM = "96cdebff", "40a84cff"
FLOATING = [[SKY, STEM, SKY]] * 3 + [[SKY] * 3]
CROWDED = [list(row) for row in ("....", "G..G", "bbbb")]
MARKUP = "<img src=x onerror=alert(1)>"
LEVELS = Path(__file__).parent.parent / "levels"


def check_terminal(studio: Studio) -> None:
    """Runs the lines that the page offers, but for training, and compares with its download."""
    studio["#show-commands"].click()
    lines = studio["#script"].inner_text().split("\n\n")[:2]
    studio.shoot("commands")
    studio["#commands [data-close]"].click()
    path = {"PATH": f"{studio.pcgrl.parent}{os.pathsep}{os.environ['PATH']}"}
    subprocess.run(["sh", "-ec", "\n".join(lines)], env=path, check=True, capture_output=True)
    written = {file.name: file.read_bytes() for file in (studio.folder / "levels").glob("0*")}
    with zipfile.ZipFile(studio.download("a")) as archive:
        zipped = {name: archive.read(name) for name in archive.namelist()}
    check(len(zipped) == 12 and zipped == written, "the command line writes the levels downloaded")
    studio["#portfolio button"].first.click()
    check(studio.download("d").read_bytes() == written[min(written)], "one level downloads alone")
    shutil.rmtree(studio.folder / "levels")


def check_film(studio: Studio) -> None:
    level = studio.pixels("#stage")
    studio.page.keyboard.press("w")
    expect(studio["#status"]).to_contain_text("Frame")
    early = studio.pixels("#stage")
    studio.page.wait_for_timeout(1200)
    studio.shoot(f"collapse-{studio.folder.name.split()[0]}")
    check(len({level, early, studio.pixels("#stage")}) == 3, "a level is seen to collapse")
    expect(studio["#watch"]).to_have_attribute("aria-pressed", "false", timeout=30_000)


def check_requests(studio: Studio) -> None:
    """Pins, a target, a size and a replay. It leaves the project as it was."""
    page, first = studio.page, studio.levels()[0]
    page.keyboard.press("s")
    expect(studio["#status"]).to_contain_text("against the guards")
    early = studio.pixels("#stage")
    page.wait_for_timeout(1500)
    studio.shoot("replay")
    check(studio.pixels("#stage") != early, "a level is seen to be solved")
    page.keyboard.press("Escape")

    kept = (0, 14, 16, 8)
    page.keyboard.press("i")
    studio.hold("#pin-sheet", 32, kept)
    page.mouse.up()
    studio["#pin-palette button[title=G]"].click()
    studio.hold("#pin-sheet", 32, (24, 5, 1, 1))
    page.mouse.up()
    studio.shoot("pins")
    studio.then_levels(studio["#pin-apply"].click)
    levels = studio.set("[data-target=gold]", 12)
    holds = all(cut(level, kept) == cut(first, kept) and level[5][24] == "G" for level in levels)
    gold = [sum(row.count("G") for row in level) for level in levels]
    check(holds and gold == [12] * 12, "every level keeps the pins and hits the target")
    studio.shoot("requests")
    check_terminal(studio)

    studio.set("[data-target=gold]", 500)
    expect(studio["#trouble-text"]).to_contain_text("out of this policy's range")
    studio["[data-target=gold]"].fill("")
    studio.then_levels(studio["[data-target=gold]"].blur)
    studio.then_levels(studio["#clear-pins"].click)
    wide = studio.set("[data-setting=width]", 64)
    check([len(level[0]) for level in wide] == [64] * 12, "a policy makes another size")
    studio.set("[data-setting=width]", 32)


def teach_flowers(studio: Studio) -> None:
    page = studio.page
    expect(studio["#welcome"]).to_be_visible()
    studio.shoot("welcome")
    studio.then_levels(studio["#start-flowers"].click)
    with page.expect_file_chooser() as chooser:
        page.keyboard.press("o")
    studio.then_levels(lambda: chooser.value.set_files(LEVELS / "flowers/2-red.png"))
    flawed = studio.drop("main", {"3.png": (LEVELS / "flowers/3-blossoms.png").read_bytes()})
    expect(studio["#positives li"]).to_have_count(3)
    expect(studio["#portfolio li"]).to_have_count(12)

    index = next(at for at, level in enumerate(flawed) if places_of(FLOATING, level))
    studio.hold_in_level(index, places_of(FLOATING, flawed[index])[0])
    expect(studio["#status"]).to_contain_text("3x4: 1 new place to forbid")
    studio.shoot("box")
    taught = studio.then_levels(page.mouse.up)
    expect(studio["#negatives"]).to_contain_text("Forbids 1 adjacency")
    check(not any(places_of(FLOATING, level) for level in taught), "a boxed flaw is gone")
    check(studio.press("Control+z") == flawed, "undoing the negative brings the levels back")
    check(studio.press("Control+Shift+z") == taught, "redoing it takes the flaw away again")

    studio.hold_in_level(0, places_of([[SKY] * 4] * 3, taught[0])[0])
    page.mouse.up()
    expect(studio["#toasts"]).to_contain_text("can teach nothing")
    studio.shoot("nothing-to-teach")
    page.keyboard.press("m")
    studio.press("k")
    expect(studio["#positives li"]).to_have_count(4)
    studio.restart()
    check(studio.press("Control+z") == taught, "a kept level can be undone after a restart")
    check_film(studio)
    check_terminal(studio)
    check(studio.press("n") != taught, "N makes new levels")


def mistreat_flowers(studio: Studio) -> None:
    photograph = io.BytesIO()
    Image.frombytes("RGB", (64, 64), random.Random(1).randbytes(64 * 64 * 3)).save(
        photograph, "PNG"
    )
    studio.drop("main", {f"{MARKUP}.png": photograph.getvalue()})
    expect(studio["#toasts"]).to_contain_text(f"{MARKUP}.png: pixel row 4")
    broken = studio.folder / "negatives" / f"{MARKUP}.png"
    broken.write_bytes(photograph.getvalue()[:200])
    studio.then_levels(studio.page.reload)
    expect(studio["#trouble"]).to_contain_text(f"{MARKUP}.png: the PNG is broken")
    expect(studio["#negatives"]).to_contain_text(MARKUP)
    studio.shoot("trouble")
    check(studio["img"].count() == 1, "a file's name stays text")
    levels = studio.then_levels(studio["#negatives .broken .remove"].click)
    check(len(levels) == 12, "a broken file is named, and can be removed")


def paint_level(studio: Studio) -> None:
    page = studio.page
    studio["#start-paint"].click()
    for key, box in [("2", (0, 21, 32, 1)), ("2", (4, 15, 12, 1)), ("4", (9, 15, 1, 6))]:
        page.keyboard.press(key)
        studio.hold("#sheet", 32, box)
        page.mouse.up()
    studio["#painter-good"].click()
    expect(studio["#painter-note"]).to_contain_text("there is no player")
    studio.kill()
    studio.hold("#sheet", 32, (25, 18, 1, 3))
    page.mouse.up()
    expect(studio["#painter-note"]).to_contain_text("Not saved yet")
    studio.start_again()
    expect(studio["#painter-note"]).to_contain_text("Right-click")
    # The browser itself logs each request that found the studio stopped.
    studio.faults = [fault for fault in studio.faults if "ERR_CONNECTION_REFUSED" not in fault]
    painting = studio.pixels("#sheet")
    page.reload()
    page.get_by_role("button", name="Go on").click()
    check(studio.pixels("#sheet") == painting, "a painting outlives a restart and a reload")
    for key, box in [("6", (13, 14, 1, 1)), ("8", (3, 20, 1, 1))]:
        page.keyboard.press(key)
        studio.hold("#sheet", 32, box)
        page.mouse.up()
    studio.shoot("painter")
    levels = studio.then_levels(studio["#painter-good"].click)
    rows = (studio.folder / "positives/painted-01.txt").read_text().splitlines()
    saved = rows[15].startswith("....bbbbb#bbbbbb.") and rows[20].startswith("...M.....#.")
    check(saved and len(levels) == 12, "a painting becomes an example")
    page.keyboard.press("Control+z")
    expect(studio["#welcome"]).to_be_visible()


def train_policy(studio: Studio) -> None:
    page = studio.page
    for sample in ["terraces.txt", "rope-bridges.txt", "vaults.txt"]:
        studio.then_levels(partial(studio["#samples"].select_option, sample))
    plays = [level["play"] for level in studio.portfolio["levels"]]
    index = next(at for at, play in enumerate(plays) if play["missed"])
    studio["#portfolio button"].nth(index).click()
    expect(studio["#status"]).to_contain_text(f"{len(plays[index]['missed'])} gold cannot be")
    shaded = studio.pixels("#stage")
    studio.shoot("missed-gold")
    page.keyboard.press("r")
    check(studio.pixels("#stage") != shaded, "reach and missed gold are shown")
    page.keyboard.press("r")

    studio.set("[data-setting=steps]", 200_000)
    studio["#train"].click()
    expect(studio["#progress-text"]).to_contain_text("playable at step", timeout=60_000)
    early = studio["#progress-text"].inner_text(), studio.pixels("#curve")
    expect(studio["#progress-text"]).not_to_have_text(early[0], timeout=60_000)
    check(studio.pixels("#curve") != early[1], "the curve grows during training")
    expect(studio["#scores"]).to_contain_text("Plain WFC", timeout=600_000)
    before = studio.then_levels(page.reload)

    index = next(at for at, level in enumerate(before) if places_of(CROWDED, level))
    studio.hold_in_level(index, places_of(CROWDED, before[index])[0])
    after = studio.then_levels(page.mouse.up)
    playable = sum(not level["play"]["flaw"] for level in studio.portfolio["levels"])
    gone = not any(places_of(CROWDED, level) for level in after)
    check(gone and playable == 12, "a trained policy obeys a negative, and its levels can be won")
    check_film(studio)
    check_terminal(studio)
    check_requests(studio)

    with page.expect_file_chooser() as chooser:
        studio["#load-run"].click()
    checkpoint = studio.folder / "runs/run/checkpoint.bin"
    loaded = studio.then_levels(lambda: chooser.value.set_files(checkpoint))
    expect(studio["#run"]).to_have_value("loaded")
    check(loaded == after, "a run can be loaded")

    studio.then_levels(lambda: studio["#run"].select_option("run"))
    studio["#score"].click()
    expect(studio["#scores"]).to_contain_text("Style distance", timeout=60_000)
    x, y, width, height = studio.portfolio["levels"][0]["novelties"][3]
    studio.hold_in_level(0, (x, y, width + 2, height + 1))
    studio.shoot("studio")
    page.keyboard.press("Escape")
    page.mouse.up()
    page.keyboard.press("?")
    expect(studio["#help"]).to_contain_text("Watch the level collapse")
    studio.shoot("shortcuts")
    check(len(list((studio.folder / "negatives").iterdir())) == 1, "Esc cancels a box")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pcgrl", type=Path, default="target/release/pcgrl", help="the binary")
    parser.add_argument("--screenshots", type=Path, metavar="DIR", help="save them here")
    parser.add_argument("--only", metavar="PROJECT", help="the one project to go through")
    arguments = parser.parse_args()
    chromium = find_chromium()
    stories = {
        "flower's garden": [teach_flowers, mistreat_flowers],
        "mine": [paint_level, train_policy],
        "arcade": [play_levels],
        "grove": [give_roles, train_and_download],
        "long": [scroll_long_level],
    }
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        for name, parts in stories.items():
            if arguments.only not in (None, name):
                continue
            folder = Path(scratch, name)
            studio = Studio(arguments.pcgrl.resolve(), folder, browser, arguments.screenshots)
            try:
                for part in parts:
                    part(studio)
            finally:
                studio.kill()
                print(*studio.faults, sep="\n")
            check(not studio.faults, f"`{name}` had no console error and no outside request")
            studio.page.close()


if __name__ == "__main__":
    main()
