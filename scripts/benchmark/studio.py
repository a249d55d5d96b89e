"""Timing the studio's answer to a new negative, through the routes that its page uses."""

import http.client
import json
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import urlencode, urlsplit

LEVELS = 12


class Studio:
    def __init__(self, address: str) -> None:
        self.connection = http.client.HTTPConnection(urlsplit(address).netloc)

    def ask(self, action: str, body: object = None, **query: str) -> dict[str, Any]:
        content = body.read_bytes() if isinstance(body, Path) else json.dumps(body).encode()
        self.connection.request("POST", f"/api/{action}?{urlencode(query)}", content)
        answer: dict[str, Any] = json.load(self.connection.getresponse())
        if "error" in answer:
            raise SystemExit(f"the studio refused `{action}`: {answer['error']}")
        return answer

    def time_negative(self, seed: int) -> float:
        """The seconds from sending a crop of a new place to having the next portfolio."""
        self.ask("settings", {"seed": seed, "width": 32, "height": 22})
        before = self.ask("portfolio")
        level = next(level for level in before["levels"] if level["novelties"])
        left, top, width, height = level["novelties"][0]
        rows = (
            level["picture"]["cells"][y * 32 + left :][:width] for y in range(top, top + height)
        )
        crop = {"width": width, "height": height, "cells": [cell for row in rows for cell in row]}
        sheet = {"tiles": before["tiles"], "pictures": [crop]}

        start = time.perf_counter()
        self.ask("add", {"drawer": "negatives", "name": "flaw", "sheet": sheet})
        after = self.ask("portfolio")
        seconds = time.perf_counter() - start
        taught = [lesson for lesson in after["lessons"] if lesson["forbidden"]]
        if len(after["levels"]) != LEVELS or len(taught) != len(before["lessons"]) + 1:
            raise SystemExit("a negative taught nothing, or left too few levels")
        return seconds


@contextmanager
def studio_with(examples: list[Path]) -> Iterator[Studio]:
    with tempfile.TemporaryDirectory() as folder:
        command = ["pcgrl", "studio", folder, "--port", "0"]
        pipes = subprocess.PIPE
        with subprocess.Popen(command, stdout=pipes, stderr=pipes, text=True) as server:
            try:
                studio = Studio(server.stdout.readline() if server.stdout else "")
                for example in examples:
                    studio.ask("upload", example, name=example.name)
                # Its peer is plain WFC, which is all that the first release has.
                if "resemble" in studio.ask("project")["settings"]["recipe"]:
                    studio.ask("settings", {"recipe": {"resemble": False}})
                yield studio
            finally:
                server.kill()
