"""What the checks of the bindings share. They run in the folder that check-embedding.sh sets up."""

import functools
import http.server
import json
import os
import subprocess
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from playwright.sync_api import Browser, sync_playwright

from studio_driver import find_chromium

# A level as the npm package gives it, with lists for its arrays.
Level = dict[str, Any]

IN_NODE = """
import { loadGenerator } from "pcgrl";
import { levelsOf } from "./levels.js";
const [file, count, request] = JSON.parse(process.argv[1]);
console.log(JSON.stringify(levelsOf(await loadGenerator(file), count, request)));
"""


def run(*words: object, folder: str = ".") -> str:
    command = [str(word) for word in words]
    done = subprocess.run(command, check=False, cwd=folder, capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(f"error: {words} failed: {done.stderr}")
    return done.stdout


def pcgrl(*words: object) -> str:
    return run(os.environ["PCGRL"], *words)


def in_node(file: Path, count: int, request: dict[str, Any]) -> list[Level]:
    """The levels of the seeds from 0, or the stretches of seed 0."""
    question = json.dumps([str(file.resolve()), count, request])
    return list(
        json.loads(run("node", "--input-type=module", "-e", IN_NODE, question, folder="app"))
    )


class QuietHandler(http.server.SimpleHTTPRequestHandler):
    def log_message(self, format: str, *args: object) -> None:
        pass


@contextmanager
def browser_and_server() -> Iterator[tuple[Browser, str]]:
    """Chromium, and the address at which this folder is served."""
    chromium = find_chromium()
    handler = functools.partial(QuietHandler, directory=".")
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        with sync_playwright() as playwright:
            address = f"http://127.0.0.1:{server.server_port}"
            yield playwright.chromium.launch(executable_path=chromium), address
        server.shutdown()
