"""A studio, and its page in a browser, worked with the mouse and keys as a designer would."""

import shutil
import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import Any

from playwright.sync_api import Browser, ConsoleMessage, Locator, Request, expect

# A level, as rows of its tiles' keys.
Rows = list[list[str]]
# A rectangle's x, y, width and height, in tiles.
Box = tuple[int, int, int, int]

DROP = """([selector, files]) => {
    const dataTransfer = new DataTransfer();
    for (const [name, bytes] of files) dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
    const event = new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true });
    document.querySelector(selector).dispatchEvent(event);
}"""


def check(holds: object, claim: str) -> None:
    if not holds:
        raise SystemExit(f"error: it is not so that {claim}")
    print(f"ok: {claim}", flush=True)


def find_chromium() -> str:
    chromium = shutil.which("chromium")
    if chromium is None:
        raise SystemExit("error: Chromium is not installed; run: sudo apt-get install chromium")
    return chromium


def cut(rows: Rows, box: Box) -> Rows:
    x, y, width, height = box
    return [row[x : x + width] for row in rows[y : y + height]]


def places_of(piece: Rows, rows: Rows) -> list[Box]:
    width, height = len(piece[0]), len(piece)
    boxes = ((x, y, width, height) for y in range(len(rows)) for x in range(len(rows[0])))
    return [box for box in boxes if cut(rows, box) == piece]


class Studio:
    def __init__(self, pcgrl: Path, folder: Path, browser: Browser, shots: Path | None) -> None:
        self.pcgrl, self.folder, self.shots = pcgrl, folder, shots
        self.faults: list[str] = []
        self.portfolio: dict[str, Any] = {}
        self.start("0")
        self.page = browser.new_page(viewport={"width": 1360, "height": 850})
        self.page.on("console", self.note_message)
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.page.on("request", self.note_request)
        # Choosers are intercepted only some time after the first listener is added.
        self.page.on("filechooser", lambda _: None)
        self.page.goto(self.address)

    def start(self, port: str) -> None:
        command = [str(self.pcgrl), "studio", self.folder.name, "--port", port]
        self.server = subprocess.Popen(
            command, cwd=self.folder.parent, stdout=subprocess.PIPE, text=True
        )
        self.address = self.server.stdout.readline().strip() if self.server.stdout else ""

    def kill(self) -> None:
        self.server.kill()
        self.server.wait()

    def start_again(self) -> None:
        self.start(self.address.strip("/").rsplit(":", 1)[1])

    def restart(self) -> None:
        self.kill()
        self.start_again()
        self.then_levels(self.page.reload)

    def note_message(self, message: ConsoleMessage) -> None:
        if message.type in ("error", "warning"):
            self.faults.append(message.text)

    def note_request(self, request: Request) -> None:
        if not request.url.removeprefix("blob:").startswith(self.address):
            self.faults.append(f"a request to {request.url}")

    def __getitem__(self, selector: str) -> Locator:
        return self.page.locator(selector)

    def then_levels(self, action: Callable[[], object]) -> list[Rows]:
        """Does something, and waits until the levels that follow from it are on the page."""
        with self.page.expect_response("**/api/portfolio*", timeout=30_000) as answer:
            action()
        self.portfolio = answer.value.json()
        expect(self["body.busy"]).to_have_count(0)
        return self.levels()

    def levels(self) -> list[Rows]:
        pictures = [level["picture"] for level in self.portfolio.get("levels", [])]
        keys = [[self.portfolio["tiles"][cell] for cell in each["cells"]] for each in pictures]
        return [
            [cells[at : at + each["width"]] for at in range(0, len(cells), each["width"])]
            for cells, each in zip(keys, pictures, strict=True)
        ]

    def press(self, keys: str) -> list[Rows]:
        return self.then_levels(lambda: self.page.keyboard.press(keys))

    def set(self, selector: str, value: int) -> list[Rows]:
        self[selector].fill(str(value))
        return self.then_levels(self[selector].blur)

    def drop(self, selector: str, files: dict[str, bytes]) -> list[Rows]:
        sent = [[name, list(content)] for name, content in files.items()]
        return self.then_levels(lambda: self.page.evaluate(DROP, [selector, sent]))

    def hold(self, canvas: str, columns: int, box: Box) -> None:
        """Drags from one corner of a box to the other, and does not let go."""
        bounds = self[canvas].bounding_box()
        if bounds is None:
            raise SystemExit(f"error: {canvas} is not on the page")
        side, (x, y, width, height) = bounds["width"] / columns, box
        left, top = bounds["x"] + (x + 0.5) * side, bounds["y"] + (y + 0.5) * side
        self.page.mouse.move(left, top)
        self.page.mouse.down()
        self.page.mouse.move(left + (width - 1) * side, top + (height - 1) * side, steps=3)

    def hold_in_level(self, index: int, box: Box) -> None:
        self["#portfolio button"].nth(index).click()
        self.hold("#stage", len(self.levels()[index][0]), box)

    def pixels(self, canvas: str) -> str:
        return str(self[canvas].evaluate("canvas => canvas.toDataURL()"))

    def download(self, keys: str) -> Path:
        with self.page.expect_download() as download:
            self.page.keyboard.press(keys)
        return download.value.path()

    def shoot(self, name: str) -> None:
        if self.shots:
            self.page.screenshot(path=self.shots / f"{name}.png")
