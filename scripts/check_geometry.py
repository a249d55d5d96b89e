"""Have Tiled draw small random maps, and see that the places it covers are those that we read as solid.

The maps have random alignments, offsets, templates, rotations and sizes. Each is read from XML and from
Tiled's own export to JSON. New maps are then made from it, and Tiled must draw those as their levels are.
"""

import argparse
import math
import os
import random
import subprocess
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from PIL import Image, ImageDraw

from map_files import export, pixels
from studio_driver import check

WIDTH, HEIGHT = 14, 12
# A place is in doubt if an edge passes within this many pixels of its middle. Tiled draws dots that size.
MARGIN = 4
ALIGNMENTS = "topleft top topright left center right bottomleft bottom bottomright unspecified"
GAME = """
movement = "top-down"
start = { at = "left", depth = 64 }
explore = { floor = 0.01 }
tiles = [
  { character = ".", name = "floor" },
  { character = "#", name = "wall", is = ["solid"], where = [{ property = "solid" }, { object = "*", property = "solid" }] },
]
"""
SOLID = '<properties><property name="solid" type="bool" value="true"/></properties>'


def attributes(**values: object) -> str:
    return " ".join(f'{name}="{value}"' for name, value in values.items() if value is not None)


class RandomMap:
    """A map in a folder, in which all that Tiled shows is solid."""

    def __init__(self, seed: int, folder: Path) -> None:
        self.rng, self.folder = random.Random(seed), folder
        self.is_isometric = seed % 4 == 3
        self.tile = (
            (64, 32) if self.is_isometric else self.rng.choice([(32, 32), (48, 32), (24, 40)])
        )
        self.units = (self.tile[1], self.tile[1]) if self.is_isometric else self.tile
        # Tiled widens its picture by the furthest that any layer is moved up, and left.
        self.corner = [0, 0]
        self.templates = 0
        Image.new("RGBA", self.tile).save(folder / "floor.png")
        self.sizes = [self.tileset(number) for number in range(3)]
        floor = attributes(
            firstgid=1, name="floor", tilewidth=self.tile[0], tileheight=self.tile[1]
        )
        tilesets = "".join(f'<tileset firstgid="{2 + it}" source="{it}.tsx"/>' for it in range(3))
        head = attributes(
            orientation="isometric" if self.is_isometric else "orthogonal",
            width=WIDTH,
            height=HEIGHT,
            tilewidth=self.tile[0],
            tileheight=self.tile[1],
        )
        layers = self.layer("floor", [1] * (WIDTH * HEIGHT)) + self.large_tiles() + self.objects()
        self.path = folder / "map.tmx"
        self.path.write_text(
            f'<map {head}><tileset {floor}><image source="floor.png"/></tileset>{tilesets}{layers}</map>'
        )

    def tileset(self, number: int) -> tuple[int, int]:
        """Writes a tileset of one tile, and gives its size. An isometric one is a flat diamond."""
        rng = self.rng
        across = rng.choice([1, 2, 2, 3])
        down = across if self.is_isometric else rng.choice([1, 2, 3])
        width, height = across * self.tile[0], down * self.tile[1]
        picture = Image.new("RGBA", (width, height), None if self.is_isometric else "red")
        diamond = [(width / 2, 0), (width, height / 2), (width / 2, height), (0, height / 2)]
        ImageDraw.Draw(picture).polygon(diamond, "red")
        picture.save(self.folder / f"{number}.png")
        # An offset of an isometric tile that is one place wide only lines up its art.
        is_offset = rng.random() < 0.6 and not (self.is_isometric and across == 1)
        x, y = (rng.randint(-side, side) * is_offset for side in self.tile)
        alignment = rng.choice(ALIGNMENTS.split())
        head = attributes(
            name=number, tilewidth=width, tileheight=height, objectalignment=alignment
        )
        (self.folder / f"{number}.tsx").write_text(
            f'<tileset {head}><tileoffset x="{x}" y="{y}"/><image source="{number}.png"/>'
            f'<tile id="0">{SOLID}</tile></tileset>'
        )
        return width, height

    def layer(self, name: str, numbers: list[int]) -> str:
        head = attributes(name=name, width=WIDTH, height=HEIGHT)
        return f'<layer {head}><data encoding="csv">{",".join(map(str, numbers))}</data></layer>'

    def large_tiles(self) -> str:
        numbers = [0] * (WIDTH * HEIGHT)
        for _ in range(self.rng.randint(0, 2)):
            flips = self.rng.choice([0, 8] if self.tile[0] != self.tile[1] else [0, 0, 2, 4, 8, 10])
            # Tiled leaves out a tile whose own place is far from the part of the map that it draws.
            at = self.rng.randint(2, HEIGHT - 3) * WIDTH + self.rng.randint(2, WIDTH - 3)
            numbers[at] = self.rng.randint(2, 4) | flips << 28
        return self.layer("large", numbers)

    def objects(self) -> str:
        rng, total, offsets = self.rng, [0, 0], []
        for _ in range(2):
            own = [rng.choice([0, rng.randint(-50, 50)]) for _ in range(2)]
            total = [a + b for a, b in zip(total, own, strict=True)]
            offsets.append(attributes(offsetx=own[0], offsety=own[1]))
        self.corner = [max(0, -it) for it in total]
        objects = "".join(self.object(number) for number in range(1, rng.randint(3, 5)))
        layer = f'<objectgroup name="objects" {offsets[1]}>{objects}</objectgroup>'
        return f'<group name="group" {offsets[0]}>{layer}</group>'

    def look(self, kind: str, tileset: int) -> tuple[dict[str, object], str]:
        """The attributes and the shape of an object of a kind."""
        rng = self.rng
        rotation = rng.choice([None, None, 90, 180, -90, round(rng.uniform(0, 360), 1)])
        # A thin shape also covers places whose middles it misses, so none is thin, however it is turned.
        least = 1.3 * max(self.units)
        size = [round(rng.uniform(1, 2.4) * least, 2) for _ in range(2)]
        if kind == "tile":
            scale = rng.choice([1, 1, rng.uniform(1.1, 1.6)])
            if rotation:
                scale = max(scale, 1.5 * max(self.tile) / min(self.sizes[tileset]))
            size = [round(side * scale, 2) for side in self.sizes[tileset]]
            size[1] *= 1 if self.is_isometric else rng.choice([1, 1, 1.25])
        own: dict[str, object] = {"width": size[0], "height": size[1], "rotation": rotation or 0}
        if kind != "polygon":
            return own, "<ellipse/>" * (kind == "ellipse")
        turns = [(at + rng.uniform(-0.3, 0.3)) * math.tau / 6 for at in range(6)]
        corners = " ".join(
            f"{size[0] * math.cos(it) / 1.5:.2f},{size[1] * math.sin(it) / 1.5:.2f}" for it in turns
        )
        return {"rotation": rotation}, f'<polygon points="{corners}"/>'

    def object(self, number: int) -> str:
        rng = self.rng
        kind, tileset = (
            rng.choice(["tile", "tile", "rectangle", "ellipse", "polygon"]),
            rng.randrange(3),
        )
        own, shape = self.look(kind, tileset)
        flips = rng.choice([0, 0, 1, 2, 3]) << 30
        place = attributes(
            id=number,
            x=round(rng.uniform(1, WIDTH - 1) * self.units[0], rng.choice([0, 2])),
            y=round(rng.uniform(1, HEIGHT - 1) * self.units[1], rng.choice([0, 2])),
        )
        properties = "" if kind == "tile" else SOLID
        if rng.random() < 0.5:
            own["gid"] = 2 + tileset | flips if kind == "tile" else None
            return f"<object {place} {attributes(**own)}>{properties}{shape}</object>"
        self.templates += 1
        name, own["gid"] = f"{self.templates}.tx", 7 | flips if kind == "tile" else None
        source = f'<tileset firstgid="7" source="{tileset}.tsx"/>' * (kind == "tile")
        (self.folder / name).write_text(
            f"<template>{source}<object {attributes(**own)}>{properties}{shape}</object></template>"
        )
        other, shape = self.look(kind, tileset) if rng.random() < 0.5 else ({}, "")
        return f'<object {place} template="{name}" {attributes(**other)}>{shape}</object>'

    def compare(self, path: Path, text: str, tally: Counter[str]) -> None:
        """Stops unless Tiled draws a map of this kind as a level is."""
        # Only the editor itself reads templates, so it detaches them for its rasterizer.
        detached = export(path, self.folder / "detached.tmx")
        alphas, (across, down) = pixels(detached).getchannel("A"), self.tile
        for row, line in enumerate(text.splitlines()):
            for column, character in enumerate(line):
                x, y = (column + 0.5) * across, (row + 0.5) * down
                if self.is_isometric:
                    x, y = (column - row + HEIGHT) * across / 2, (column + row + 1) * down / 2
                x, y = round(x) + self.corner[0], round(y) + self.corner[1]
                near = alphas.crop((x - MARGIN, y - MARGIN, x + MARGIN, y + MARGIN)).tobytes()
                drawn = "solid" if all(near) else "in doubt" if any(near) else "open"
                tally[drawn] += 1
                if drawn == ("open" if character == "#" else "solid"):
                    raise SystemExit(
                        f"error: {path}: Tiled draws {column},{row} as {drawn}:\n{text}"
                    )


def try_seed(pcgrl: Path, seed: int, scratch: Path) -> Counter[str]:
    folder, tally = scratch / str(seed), Counter[str]()
    folder.mkdir()
    (folder / "game.toml").write_text(GAME)
    made = RandomMap(seed, folder)

    def run(*words: str | Path) -> None:
        command: list[str | Path] = [pcgrl, *words, "--game", "game.toml"]
        done = subprocess.run(command, cwd=folder, check=False, capture_output=True, text=True)
        if done.returncode:
            raise SystemExit(f"error: seed {seed}: {command} failed: {done.stderr}")

    example = export(made.path, folder / "export.tmj") if seed % 3 == 0 else made.path
    run("convert", *{made.path, example}, "--format", "txt", "--out", "read")
    for text in (folder / "read").glob("*.txt"):
        made.compare(made.path, text.read_text(), tally)
    new = [
        "wfc",
        "--resemble",
        "--examples",
        example.name,
        "--count",
        "2",
        "--seed",
        "1",
        "--out",
        "new",
    ]
    run(*new)
    run(*new, "--format", "txt")
    for text in (folder / "new").glob("*.txt"):
        made.compare(text.with_suffix(example.suffix), text.read_text(), tally)
        tally["new maps"] += 1
    return tally


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pcgrl", type=Path, default="target/release/pcgrl", help="the binary")
    parser.add_argument("--maps", type=int, default=60, help="the seeds to try")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="an empty folder for what is made")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary, ThreadPoolExecutor(os.cpu_count()) as pool:
        pcgrl, scratch = arguments.pcgrl.resolve(), arguments.keep or Path(temporary)
        tallies = pool.map(lambda seed: try_seed(pcgrl, seed, scratch), range(arguments.maps))
        tally = sum(tallies, Counter[str]())
    is_telling = tally["solid"] > tally["in doubt"] and tally["new maps"] == 2 * arguments.maps
    check(is_telling, f"Tiled draws {arguments.maps} random maps as they are read: {dict(tally)}")


if __name__ == "__main__":
    main()
