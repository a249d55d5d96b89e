"""Running the `pcgrl` binary as a user would, and reading what it took."""

import csv
import re
import subprocess
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

Word = str | int | Path
PATTERN_SETS = [(22,), (22, 57, 134)]


def levels(*numbers: int) -> list[Path]:
    return [Path(f"levels/vglc/Level {number}.txt") for number in numbers]


def output(*words: Word) -> bytes:
    return subprocess.run([str(word) for word in words], stdout=subprocess.PIPE, check=True).stdout


def build(target: Path) -> None:
    """Builds `pcgrl` and the benchmark's programs in `target`."""
    for manifest in ["Cargo.toml", "scripts/benchmark/Cargo.toml"]:
        where: list[Word] = ["--manifest-path", manifest, "--target-dir", target]
        output("cargo", "build", "--release", "--locked", *where)


@dataclass
class Process:
    seconds: float
    # Resident bytes, sampled at even intervals.
    memory: list[int]
    log: str


def pcgrl(*words: Word, interval: float = 0.05, stop_after: float = float("inf")) -> Process:
    """Runs a command to its end, or for `stop_after` seconds."""
    start, memory = time.perf_counter(), []
    with tempfile.TemporaryFile("w+") as log:
        command = ["pcgrl", *map(str, words)]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=log) as process:
            watched = psutil.Process(process.pid)
            while (status := process.poll()) is None and time.perf_counter() - start < stop_after:
                with suppress(psutil.NoSuchProcess):
                    memory.append(watched.memory_info().rss)
                time.sleep(interval)
            seconds = time.perf_counter() - start
            process.kill()
        log.seek(0)
        if status:
            raise SystemExit(f"pcgrl {words[0]} failed:\n{log.read()}")
        return Process(seconds, memory, log.read())


def training(
    config: str, steps: int, seed: int, run: Path, examples: list[Path] | None = None
) -> list[Word]:
    """The words that train a shipped config on the CPU, on Level 22 unless told otherwise."""
    recipe: list[Word] = ["--config", config, "--examples", *(examples or levels(22))]
    return ["train", *recipe, "--steps", steps, "--seed", seed, "--device", "cpu", "--out", run]


def rows(table: Path) -> list[dict[str, str]]:
    with table.open(newline="") as file:
        return list(csv.DictReader(file))


@dataclass
class Training:
    steps_per_second: float
    # The time in gradient steps, over all updates.
    learning_seconds: float
    checkpoint: bytes


def train(
    config: str, steps: int, seed: int, threads: int, examples: list[Path] | None = None
) -> Training:
    with tempfile.TemporaryDirectory() as folder:
        run = Path(folder, "run")
        words = training(config, steps, seed, run, examples)
        log = pcgrl(*words, "--verbose", "--threads", threads).log
        last = rows(run / "metrics.csv")[-1]
        return Training(
            int(last["step"]) / float(last["seconds"]),
            sum(map(float, re.findall(r"learnt for ([\d.]+) s", log))),
            (run / "checkpoint.bin").read_bytes(),
        )
