"""The tests compare with the command and with Rust: first `cargo build --release --bins --examples`."""

import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[3]
BUILT = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "release"


@pytest.fixture(scope="session")
def levels():
    return ROOT / "levels"


@pytest.fixture(scope="session")
def run():
    def run(program, *arguments, check=True):
        command = [BUILT / program, *map(str, arguments)]
        return subprocess.run(command, check=check, stdout=subprocess.PIPE, text=True).stdout

    return run


@pytest.fixture(scope="session")
def trained(run, tmp_path_factory):
    """The folder of a short run of a shipped config."""
    folder = tmp_path_factory.mktemp("runs")

    def trained(config, steps=1):
        out = folder / f"{config}-{steps}"
        if not out.exists():
            run("pcgrl", "train", "--config", config, "--steps", steps, "--seed", 1, "--out", out)
        return out

    return trained
