"""Follow the tutorial of docs/maps.md, and have Tiled and a separate player check the maps.

With --shared, do the same for the real maps there.
"""

import argparse
import json
import os
import re
import shutil
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import mean

import jsonschema

from map_files import Map, export, pixels, read, read_new
from map_rules import Level
from studio_driver import check

ROOT = Path(__file__).parent.parent
TILED = (".tmx", ".json")
REMADE = [
    "games/super-pirate-world/data/levels/1.tmx",
    "games/kcc-zombies/tilemap/part 23/maps/level1.tmx",
    "games/melonjs-platformer/platformer/data/map/map1.tmx",
    "games/stolen-crown/resources/tmx/town.tmx",
    "maps/phaser/tuxemon-town.tmx",
    "maps/phaser/platformer.tmx",
    "maps/tiled/orthogonal-outside.tmx",
    "maps/tiled/sewers.tmx",
    "maps/tiled/desert.tmx",
]
TRAINED = [
    "phaser/tuxemon-town.tmx",
    "phaser/platformer.tmx",
    "ldtk/Typical_2D_platformer_example.ldtk",
]


def run(*command: str | Path) -> str:
    done = subprocess.run(command, check=False, capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(f"error: {command} failed: {done.stderr}")
    return done.stdout


def change(game: Path, line: str) -> None:
    """Puts a tile's line in place of the one with its character."""
    start = re.escape(line.strip().split(",")[0])
    text, count = re.subn(rf"^ *{start}.*$", lambda _: line, game.read_text(), flags=re.MULTILINE)
    check(count == 1, f"{game.name} has a line to change")
    game.write_text(text)


def check_stacks(made: list[Map], example: Path, count: int) -> None:
    own = {stack for each in read(example) for row in each.rows() for stack in row}
    new = {stack for each in made for row in each.rows() for stack in row}
    check(len(made) == count and new <= own, f"{count} maps have only the stacks of {example.name}")


def check_guarantee(made: list[Map], game: Path) -> None:
    flaws = [(at, flaw) for at, each in enumerate(made) if (flaw := Level(each, game).flaw())]
    check(made and not flaws, f"a separate player finds no flaw in the maps: {flaws}")


def check_in_tiled(folder: Path, example: Path) -> None:
    """Tiled draws a missing picture in a colour of its own, which the example does not have."""
    first = min(folder.glob("0*"))
    drawn, again = pixels(first), pixels(export(first, folder / "again.tmx"))
    (folder / "again.tmx").unlink()
    check(drawn.tobytes() == again.tobytes(), f"Tiled draws {folder.name} as it does its export")
    own, new = (
        {colour for _, colour in it.getcolors(1 << 24) or []} for it in (pixels(example), drawn)
    )
    check(2 * len(new & own) > len(new), "and in the example's colours")


def check_rewritten(example: Path, folder: Path) -> None:
    kind = "tmx" if example.suffix == ".tmx" else "tmj"
    run("pcgrl", "convert", example, "--format", kind, "--out", folder)
    (written,) = folder.glob("[!.]*")
    before, after = pixels(example), pixels(written)
    is_same = before.size == after.size and before.tobytes() == after.tobytes()
    check(is_same, f"{example.name}, read and written, has the same pixels")


def follow_tutorial(scratch: Path, steps: int | None) -> None:
    shutil.copytree(ROOT / "levels/grove", scratch / "levels/grove")
    tutorial = (ROOT / "docs/maps.md").read_text().split("\n## ")[1]
    for language, block in re.findall(r"```(sh|toml)\n(.*?)\n```", tutorial, re.DOTALL):
        if language == "sh":
            script = (
                block.replace("pcgrl train", f"pcgrl train --steps {steps}") if steps else block
            )
            subprocess.run(["sh", "-ec", script], cwd=scratch, check=True, capture_output=True)
        else:
            change(scratch / "game.toml", block)
    example, made = scratch / "levels/grove/grove.tmx", read_new(scratch / "maps")
    check_stacks(made, example, 20)
    check_guarantee(made, scratch / "game.toml")
    check_in_tiled(scratch / "maps", example)
    check_rewritten(example, scratch / "rewritten")
    walled = Level(made[0], scratch / "game.toml")
    x, y = walled.all("goal")[0]
    walled.roles |= dict.fromkeys([(x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)], "solid")
    check(walled.flaw(), "that player does find a goal that is walled in")


def check_new(shared: Path, scratch: Path) -> None:
    """By the referee, maps from real games' art are new and have no seams."""
    found = []
    for at, name in enumerate(REMADE):
        example, folder = shared / "data" / name, scratch / f"remade-{at}"
        run("pcgrl", "wfc", "--resemble", "--examples", example, "--seed", "1", "--out", folder)
        own = json.loads(run(shared / "remade", folder, "--example", example, "--json"))
        figures = ", ".join(f"{key} {own[key]}" for key in ("lifted", "stretched", "seams"))
        check(own["lifted"] <= 0.35 and own["seams"] <= 0.005, f"{name}: {figures}")
        found.append(own)
    lifted, stretched = (mean(own[key] for own in found) for key in ("lifted", "stretched"))
    check(lifted <= 0.15 and stretched <= 0.05, f"the means are {lifted:.3f} and {stretched:.3f}")


def check_real_maps(shared: Path, scratch: Path) -> None:
    maps = shared / "data/maps"
    for example in sorted(it for it in maps.glob("*/*") if it.suffix in (*TILED, ".ldtk", ".csv")):
        folder = scratch / example.name
        run("pcgrl", "wfc", "--resemble", "--examples", example, "--seed", "1", "--out", folder)
        check_stacks(read_new(folder), example, 10)
        if example.suffix in TILED:
            check_in_tiled(folder, example)
            check_rewritten(example, folder / "rewritten")


def read_real_maps_back(shared: Path, scratch: Path) -> None:
    """Each real map, in the game that `init` guesses, gives maps that read as their levels."""
    found = (it for name in ("maps", "games") for it in (shared / "data" / name).rglob("*"))
    examples = [it for it in found if it.suffix in (".tmx", ".ldtk", ".csv") or is_json_map(it)]

    def read_back(at: int, example: Path) -> None:
        folder = scratch / f"read-back-{at}"
        run("pcgrl", "init", example, "--out", game := folder / "game.toml")
        wfc: list[str | Path] = [
            "pcgrl",
            "wfc",
            "--resemble",
            "--game",
            game,
            "--examples",
            example,
        ]
        for kind, flags in ("maps", []), ("levels", ["--format", "txt"]):
            run(*wfc, "--count", "3", "--seed", "1", "--out", folder / kind, *flags)
        run(
            "pcgrl",
            "convert",
            folder / "maps",
            "--game",
            game,
            "--format",
            "txt",
            "--out",
            folder / "read",
        )
        # A project of LDtk's has the designer's own levels too.
        levels, again = (
            [it.read_text() for it in sorted((folder / name).glob("*000?.txt"))]
            for name in ("levels", "read")
        )
        check(
            len(levels) == 3 and levels == again, f"maps from {example.name} read as their levels"
        )

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        list(pool.map(read_back, range(len(examples)), sorted(examples)))


def is_json_map(path: Path) -> bool:
    return path.suffix == ".json" and "layers" in json.loads(path.read_text())


def train_on_real_maps(shared: Path, scratch: Path, steps: int | None) -> None:
    for name in TRAINED:
        example, start = shared / "data/maps" / name, time.monotonic()
        folder = scratch / f"trained-{example.stem}"
        game, trained, maps = folder / "game.toml", folder / "run", folder / "maps"
        folder.mkdir()
        run("pcgrl", "init", example, "--out", game)
        options: list[str | Path] = ["--game", game, "--examples", example, "--seed", "1"]
        options += ["--steps", str(steps)] if steps else []
        (folder / "train.txt").write_text(run("pcgrl", "train", *options, "--out", trained))
        options = ["--checkpoint", trained, "--count", "20", "--seed", "1", "--out", maps]
        run("pcgrl", "generate", *options)
        print(f"{example.name}: {time.monotonic() - start:.0f} s from `init` to 20 maps")
        made = read_new(maps)
        check_stacks(made, example, 20)
        check_guarantee(made, game)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pcgrl", type=Path, default="target/release/pcgrl", help="the binary")
    parser.add_argument("--shared", type=Path, metavar="DIR", help="it has data and remade")
    parser.add_argument("--schema", type=Path, help="LDtk's JSON_SCHEMA.json, to check projects by")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="a new folder for what is made")
    parser.add_argument("--steps", type=int, help="to train for, if not the default")
    arguments = parser.parse_args()
    if shutil.which("tmxrasterizer") is None:
        parser.error("Tiled is not installed; run: sudo apt-get install tiled")
    os.environ["PATH"] = f"{arguments.pcgrl.resolve().parent}{os.pathsep}{os.environ['PATH']}"
    with tempfile.TemporaryDirectory() as temporary:
        scratch = arguments.keep or Path(temporary)
        follow_tutorial(scratch, arguments.steps)
        if arguments.shared:
            check_real_maps(arguments.shared, scratch)
            check_new(arguments.shared, scratch)
            read_real_maps_back(arguments.shared, scratch)
            train_on_real_maps(arguments.shared, scratch, arguments.steps)
        for project in sorted(scratch.rglob("levels.ldtk")) if arguments.schema else []:
            schema = json.loads(arguments.schema.read_text())
            jsonschema.validate(json.loads(project.read_text()), schema)
            print(f"ok: {project.relative_to(scratch)} fits LDtk's schema")


if __name__ == "__main__":
    main()
