"""The parts of the studio's check that take a map from a drop to a download, and a long level."""

import io
import re
import shutil
import zipfile
from itertools import pairwise
from pathlib import Path

from PIL import Image
from playwright.sync_api import expect

from check_play import press_in_time
from map_files import pixels, read_new, read_tiled
from map_rules import STEPS, Level
from studio_driver import Studio, check

GROVE = Path(__file__).parent.parent / "levels/grove"
ROCK, GRASS = (2, 7), (111, 178, 87)


def files(*names: str) -> dict[str, bytes]:
    return {name: (GROVE / name).read_bytes() for name in names}


def shows_grass(studio: Studio) -> bool:
    picture = Image.open(io.BytesIO(studio["#stage"].screenshot())).convert("RGB")
    return any(colour == GRASS for _, colour in picture.getcolors(1 << 24) or [])


def give_roles(studio: Studio) -> None:
    studio.drop("main", files("grove.tmx", "grove.tsx"))
    expect(studio["#notes"]).to_contain_text("Drop grove.png here too")
    before = shows_grass(studio)
    studio.drop("main", files("grove.png"))
    expect(studio["#notes"]).not_to_contain_text("grove.png")
    check(not before and shows_grass(studio), "a dropped map is shown in its own art")

    studio.page.keyboard.press("t")
    expect(studio["#role-note"]).to_contain_text("Choose a role")
    shaded = studio.pixels("#role-sheet")
    studio.hold("#role-sheet", 32, (*ROCK, 1, 1))
    with studio.page.expect_response("**/api/survey*"):
        studio.page.mouse.up()
    studio.shoot("roles")
    expect(studio["#role-undo"]).to_be_enabled()
    with studio.page.expect_response("**/api/survey*"):
        studio["#movement"].select_option("physics")
    with studio.page.expect_response("**/api/survey*"):
        studio["#role-undo"].click()
    expect(studio["#movement"]).to_have_value("top-down")
    has_changed = studio.pixels("#role-sheet") != shaded
    studio.then_levels(studio["#roles [data-close]"].click)
    level = Level(read_tiled(GROVE / "grove.tmx"), studio.folder / "game.toml")
    check(has_changed and level.roles[ROCK] == "solid", "a click makes the rocks solid")


def keys_to_win(level: Level) -> str:
    keys, state = "", (*level.all("start")[0], 0, 0)
    for place in level.all("collected") + level.all("goal")[:1]:
        before, way = level.search([state]), [(*place, 0, 0)]
        while earlier := before[way[0]]:
            way.insert(0, earlier)
        keys += "".join("lrud"[STEPS.index((b[0] - a[0], b[1] - a[1]))] for a, b in pairwise(way))
        state = way[-1]
    return keys


def train_and_download(studio: Studio) -> None:
    page, game = studio.page, studio.folder / "game.toml"
    studio.set("[data-setting=steps]", 60_000)
    studio["#train"].click()
    expect(studio["#scores"]).to_contain_text("Plain WFC", timeout=600_000)
    expect(studio["body.busy"]).to_have_count(0)
    studio.shoot("map")
    folder = studio.folder.parent / "downloaded"
    with zipfile.ZipFile(studio.download("a")) as archive:
        archive.extractall(folder)
    made = read_new(folder)
    is_sound = len(made) == 12 and not any(Level(each, game).flaw() for each in made)
    check(is_sound, "the downloaded maps open in Tiled, and can be won")
    shutil.copy(studio.download("d"), folder / "one.tmx")
    colours = pixels(folder / "one.tmx").convert("RGB").getcolors(1 << 24) or []
    check(any(colour == GRASS for _, colour in colours), "a downloaded map finds its art")

    page.keyboard.press("g")
    expect(studio["#status"]).to_contain_text("to collect")
    studio.shoot("map-play")
    press_in_time(studio, keys_to_win(Level(made[0], game)), "step")
    expect(studio["#status"]).to_contain_text("You won")
    print("ok: a map is won with the keyboard")
    page.keyboard.press("Escape")


def scroll_long_level(studio: Studio) -> None:
    page, frame = studio.page, studio["#frame"]
    stretch = ["-" * 20] * 9 + ["----------o---------", "--------S?S---------"]
    stretch += ["-" * 20, "--<>---------E------", "XXXXXXXXXXXXXXXX--XX"]
    text = "".join(row * 20 + "\n" for row in stretch)
    levels = studio.drop("main", {"long.txt": text.encode()})
    expect(studio["#game"]).to_have_value("mario")
    check(len(levels[0][0]) == 400, "a level is 400 tiles long, and its game is known")

    def overflow() -> int:
        return int(frame.evaluate("it => it.scrollWidth - it.clientWidth"))

    usual = overflow()
    frame.hover()
    page.mouse.wheel(0, 500)
    page.wait_for_function("() => document.getElementById('frame').scrollLeft > 0")
    studio.shoot("long")
    page.keyboard.press("+")
    closer = overflow()
    page.keyboard.press("f")
    check(overflow() == 0 < usual < closer, "it is panned, zoomed, and fitted in")
    page.keyboard.press("g")
    expect(studio["#status"]).to_contain_text("Up or Space jumps")
    page.keyboard.down("ArrowRight")
    page.keyboard.down("ArrowUp")
    start = studio.pixels("#stage")
    page.wait_for_timeout(600)
    check(studio.pixels("#stage") != start, "and it is played")
    page.keyboard.up("ArrowRight")
    page.keyboard.up("ArrowUp")
    page.keyboard.press("Escape")
    studio["#replay"].click()
    expect(studio["#status"]).to_contain_text(re.compile(r"Frame [1-9]\d of"))
    studio.shoot("long-solved")
    print("ok: its keys are played frame by frame")
