"""Reads maps with no code of the product's: Tiled's through Tiled itself, and LDtk's and tables."""

import base64
import gzip
import json
import os
import struct
import subprocess
import tempfile
import zlib
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import zstandard
from PIL import Image

Place = tuple[int, int]
Json = dict[str, Any]

ID_BITS = 28


@dataclass(frozen=True)
class Tile:
    layer: str
    tileset: str
    id: int
    flips: int
    # Its class, and its properties that are true.
    marks: frozenset[str] = frozenset()


@dataclass
class Map:
    width: int = 0
    height: int = 0
    stacks: dict[Place, list[Tile]] = field(default_factory=lambda: defaultdict(list))
    # Each object's name, and its left, top, width and height in tiles.
    objects: list[tuple[str, float, float, float, float]] = field(default_factory=list)

    def rows(self) -> list[list[tuple[Tile, ...]]]:
        return [[tuple(self.stacks[x, y]) for x in range(self.width)] for y in range(self.height)]


def tiled(*command: str | Path) -> None:
    with tempfile.TemporaryDirectory() as home:
        own = {"QT_QPA_PLATFORM": "offscreen", "XDG_RUNTIME_DIR": home, "HOME": home}
        done = subprocess.run(
            command, env=os.environ | own, check=False, capture_output=True, text=True
        )
    if done.returncode:
        raise SystemExit(f"error: {command} failed: {done.stderr}")


def pixels(path: Path) -> Image.Image:
    with tempfile.TemporaryDirectory() as folder:
        tiled("tmxrasterizer", path, Path(folder, "map.png"))
        return Image.open(Path(folder, "map.png")).convert("RGBA")


def export(path: Path, to: Path) -> Path:
    kind = "tmx" if to.suffix == ".tmx" else "json"
    tiled("tiled", "--embed-tilesets", "--detach-templates", "--export-map", kind, path, to)
    return to


def numbers(layer: Json, data: list[int] | str) -> list[int]:
    if isinstance(data, list):
        return data
    packed = base64.b64decode(data)
    match layer.get("compression"):
        case "zlib":
            packed = zlib.decompress(packed)
        case "gzip":
            packed = gzip.decompress(packed)
        case "zstd":
            packed = zstandard.ZstdDecompressor().decompressobj().decompress(packed)
    return list(struct.unpack(f"<{len(packed) // 4}I", packed))


def layers(group: Json, path: str = "") -> Iterator[tuple[str, Json]]:
    for layer in group.get("layers", []):
        yield path + layer["name"], layer
        yield from layers(layer, f"{path}{layer['name']}/")


def read_tiled(path: Path) -> Map:
    with tempfile.TemporaryDirectory() as folder:
        document = json.loads(export(path, Path(folder, "map.json")).read_text())
    marks = {}
    for tileset in document["tilesets"]:
        for each in tileset.get("tiles", []):
            true = [it["name"] for it in each.get("properties", []) if it["value"] is True]
            marks[tileset["firstgid"] + each["id"]] = frozenset([*true, each.get("type", "")])

    def tile(layer: str, number: int) -> Tile:
        flips, number = divmod(number, 1 << ID_BITS)
        own = [it for it in document["tilesets"] if it["firstgid"] <= number][-1]
        found = marks.get(number, frozenset())
        return Tile(layer, own["name"], number - own["firstgid"], flips, found)

    made, tiles = Map(document["width"], document["height"]), []
    across, down = document["tilewidth"], document["tileheight"]
    for name, layer in layers(document):
        for chunk in layer.get("chunks", [layer] if "data" in layer else []):
            for at, number in enumerate(numbers(layer, chunk["data"])):
                y, x = divmod(at, chunk["width"])
                tiles += [(chunk["x"] + x, chunk["y"] + y, tile(name, number))] if number else []
        for each in layer.get("objects", []):
            top = each["y"] - (each["height"] if "gid" in each else 0)
            box = (each["x"] / across, top / down, each["width"] / across, each["height"] / down)
            made.objects.append((each["name"] or each.get("type", ""), *box))
    left = top = 0
    if document["infinite"]:
        left, top = (min(it[0] for it in tiles), min(it[1] for it in tiles))
        made.width = max(it[0] for it in tiles) - left + 1
        made.height = max(it[1] for it in tiles) - top + 1
    for x, y, found in tiles:
        made.stacks[x - left, y - top].append(found)
    return made


def read_ldtk(path: Path) -> dict[str, Map]:
    project, maps = json.loads(path.read_text()), {}
    definitions = {layer["uid"]: layer for layer in project["defs"]["layers"]}
    for level in project["levels"]:
        made = maps[level["identifier"]] = Map()
        for layer in level["layerInstances"]:
            name, side, own = layer["__identifier"], layer["__gridSize"], layer["layerDefUid"]
            made.width, made.height = layer["__cWid"], layer["__cHei"]
            groups = {it["uid"]: it["identifier"] for it in definitions[own]["intGridValuesGroups"]}
            marks = {
                it["value"]: frozenset([it["identifier"], groups.get(it["groupUid"], "")])
                for it in definitions[own]["intGridValues"]
            }
            for at, value in enumerate(layer["intGridCsv"]):
                if value:
                    place = at % made.width, at // made.width
                    made.stacks[place].append(Tile(name, "", value, 0, marks[value]))
            for each in layer["gridTiles"]:
                place = each["px"][0] // side, each["px"][1] // side
                made.stacks[place].append(Tile(name, "", each["t"], each["f"]))
            for each in layer["entityInstances"]:
                width, height = each["width"] / side, each["height"] / side
                left = each["px"][0] / side - each["__pivot"][0] * width
                top = each["px"][1] / side - each["__pivot"][1] * height
                made.objects.append((each["__identifier"], left, top, width, height))
    return maps


def read_table(path: Path) -> Map:
    rows = [line.rstrip(",").split(",") for line in path.read_text().split()]
    made = Map(len(rows[0]), len(rows))
    for y, row in enumerate(rows):
        for x, word in enumerate(row):
            made.stacks[x, y].append(Tile("", "", int(word), 0))
    return made


def read(path: Path) -> list[Map]:
    if path.suffix == ".ldtk":
        return list(read_ldtk(path).values())
    return [read_table(path) if path.suffix == ".csv" else read_tiled(path)]


def read_new(folder: Path) -> list[Map]:
    """The maps that were written to a folder. A project of LDtk's also has the user's own."""
    project = folder / "levels.ldtk"
    if project.exists():
        return [made for name, made in read_ldtk(project).items() if name.startswith("Generated")]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return [made for (made,) in pool.map(read, sorted(folder.glob("0*")))]
