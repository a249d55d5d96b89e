"""Follow the seven steps of docs/tutorial.md, count each step's flaws, and check the counts."""

import argparse
import subprocess
import tempfile
from pathlib import Path

from PIL import Image, ImageDraw

FLOWERS = Path(__file__).parent.parent / "levels/flowers"
NEGATIVE_STEPS = (4, 7)
OUTPUTS = 100
SKY, SOIL, STEM = (150, 205, 235), (140, 96, 64), (64, 168, 76)
BLOSSOM, SEED = (255, 255, 255), (238, 208, 150)
ZOOM, GAP, SHOWN = 5, 10, 4
DRAWINGS_WIDTH = 170

Place = tuple[int, int]


def floating(picture: Image.Image) -> list[Place]:
    """The ends of stems with only sky below. A blossom's own stalk of two is meant to drift."""
    at = picture.getpixel
    return [
        (x, y)
        for y in range(2, picture.height - 1)
        for x in range(picture.width)
        if at((x, y)) == STEM
        and all(at(((x + step) % picture.width, y + 1)) == SKY for step in (-1, 0, 1))
        and at((x, y - 2)) != BLOSSOM
    ]


def buried(picture: Image.Image) -> list[Place]:
    """The tips of stems under soil. A seed's own shoot of two is meant to be there."""
    at = picture.getpixel
    return [
        (x, y)
        for y in range(1, picture.height - 2)
        for x in range(picture.width)
        if (at((x, y - 1)), at((x, y))) == (SOIL, STEM) and at((x, y + 2)) != SEED
    ]


def opened(paths: list[Path]) -> list[Image.Image]:
    return [Image.open(path).convert("RGB") for path in sorted(paths)]


def outputs(pcgrl: str, step: int) -> list[Image.Image]:
    command: list[str | Path] = [pcgrl, "wfc", "--symmetry", "2", "--ground", "--wrap-output"]
    for drawing in sorted(FLOWERS.glob(f"[1-{step}]-*.png")):
        command += [
            "--negative" if int(drawing.name[0]) in NEGATIVE_STEPS else "--examples",
            drawing,
        ]
    with tempfile.TemporaryDirectory() as folder:
        command += ["--size", "32x22", "--seed", "1", "--count", str(OUTPUTS), "--out", folder]
        if (
            done := subprocess.run(command, check=False, capture_output=True, text=True)
        ).returncode:
            raise SystemExit(done.stderr)
        return opened(list(Path(folder).glob("*.png")))


def figure(step: int, made: list[Image.Image]) -> Image.Image:
    """What the step adds, and its first outputs with a box round each flaw."""
    width, height = (side * ZOOM + GAP for side in made[0].size)
    sheet = Image.new("RGB", (DRAWINGS_WIDTH + SHOWN * width, height + GAP), "#20242e")
    negative, left = step in NEGATIVE_STEPS, GAP

    def paste(picture: Image.Image, left: int, zoom: int) -> None:
        size = (picture.width * zoom, picture.height * zoom)
        top = (sheet.height - size[1]) // 2
        sheet.paste(picture.resize(size, Image.Resampling.NEAREST), (left, top))

    for drawing in opened(list(FLOWERS.glob(f"{step}-*.png"))):
        paste(drawing, left, 12 if negative else 4)
        left += drawing.width * 12 + GAP
    for index, picture in enumerate(made[:SHOWN]):
        left = DRAWINGS_WIDTH + index * width
        paste(picture, left, ZOOM)
        for x, y in floating(picture) + [(x, y + 1) for x, y in buried(picture)]:
            x, y = left + x * ZOOM, GAP + y * ZOOM
            box = (x - ZOOM - 1, y - 2 * ZOOM - 1, x + 2 * ZOOM, y + 2 * ZOOM)
            ImageDraw.Draw(sheet).rectangle(box, outline="#e0147a", width=2)
    return sheet


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pcgrl", default="target/release/pcgrl", help="the binary")
    parser.add_argument("--figures", type=Path, metavar="DIR", help="draw each step here")
    arguments = parser.parse_args()
    counts = {}
    for step in range(1, 8):
        made = outputs(arguments.pcgrl, step)
        for flaw in (floating, buried):
            counts[step, flaw] = sum(bool(flaw(picture)) for picture in made)
        distinct = len({picture.tobytes() for picture in made})
        print(
            f"Step {step}: of {len(made)} outputs, {distinct} distinct, "
            f"{counts[step, floating]} have a floating stem and {counts[step, buried]} a buried one"
        )
        if arguments.figures:
            arguments.figures.mkdir(parents=True, exist_ok=True)
            figure(step, made).quantize().save(
                arguments.figures / f"step-{step}.png", optimize=True
            )
    for cure, flaw in zip(NEGATIVE_STEPS, (floating, buried), strict=True):
        if counts[cure - 1, flaw] < 20 or any(counts[step, flaw] for step in range(cure, 8)):
            raise SystemExit(f"{flaw.__name__} stems must be common until step {cure}, then gone")


if __name__ == "__main__":
    main()
