"""Bad arguments raise ordinary exceptions that name the cause, and Ctrl-C stops a long call."""

import signal
import subprocess
import sys

import gymnasium
import numpy as np
import pytest
from gymnasium.error import ResetNeeded

import pcgrl
from pcgrl.parallel import parallel_env


def zelda(**arguments):
    env = gymnasium.make("pcgrl/Zelda-Narrow-v0", **arguments)
    env.reset(seed=0)
    return env


def many(**arguments):
    envs = gymnasium.make_vec("pcgrl/Zelda-Narrow-v0", 2, **arguments)
    envs.reset(seed=0)
    return envs


def plain(**request):
    return pcgrl.Generator.from_examples("abab\nbaba\nabab\n").generate(**request)


@pytest.mark.parametrize(
    "kind, words, call",
    [
        (ValueError, "use one of binary, zelda", lambda: zelda(game="pong")),
        (ValueError, "use wfc, narrow", lambda: zelda(representation="broad")),
        (ValueError, "editing.width is 2; use 3", lambda: zelda(width=2)),
        (ValueError, "widht", lambda: zelda(widht=9)),
        (ValueError, "^width: .*whole number", lambda: zelda(width="wide")),
        (ValueError, "scans is nan", lambda: zelda(scans=float("nan"))),
        (TypeError, "weights.key", lambda: zelda(weights={"key": object()})),
        (ValueError, "config: it is for WFC", lambda: zelda(config="auto")),
        (ValueError, "it is for sokoban, and the game is zelda", lambda: zelda(config="sokoban")),
        (ValueError, "give the representation", lambda: pcgrl.Env(game="binary")),
        (ValueError, "^examples: that is for WFC", lambda: zelda(examples="A+g\n")),
        (TypeError, "give it to reset", lambda: zelda(seed=3)),
        (ValueError, "not texts", lambda: pcgrl.Env(examples="M.G.\nbbb#\n...#\nBBBB\n").config),
        (
            pcgrl.GenerationError,
            "smaller least",
            lambda: plain(unlike=["abab\nbaba\nabab\n", "baba\nabab\nbaba\n"]),
        ),
        (ValueError, "no such config", lambda: zelda(config="zeldaa")),
        (ValueError, "render_mode", lambda: pcgrl.Env(render_mode="film")),
        (TypeError, "reward is 3", lambda: zelda(reward=3)),
        (TypeError, "reward function returned None", lambda: zelda(reward=lambda _: None).step(0)),
        (ValueError, "finite", lambda: zelda(reward=lambda _: np.nan).step(0)),
        (ZeroDivisionError, "zero", lambda: zelda(reward=lambda _: 1 / 0).step(0)),
        (ValueError, "no action 9; use 0 to 8", lambda: zelda().step(9)),
        (ValueError, "no action -1", lambda: zelda().step(-1)),
        (TypeError, "whole number", lambda: zelda().step(0.5)),
        (ValueError, "seed is -1", lambda: zelda().reset(seed=-1)),
        (ResetNeeded, "reset", lambda: pcgrl.Env().step(0)),
        (ResetNeeded, "ended", lambda: [it.step(0) for it in [zelda(scans=0.01)] * 2]),
        (ValueError, r"shape \(3,\); give \(2,\)", lambda: many().step([0, 0, 0])),
        (ValueError, "each of 2", lambda: many().reset(seed=[1])),
        (ValueError, "num_envs is 0", lambda: pcgrl.VectorEnv(0)),
        (
            ValueError,
            "too much memory",
            lambda: pcgrl.VectorEnv(65_536, config="binary", window=256),
        ),
        (ValueError, "lower num_envs", lambda: pcgrl.VectorEnv(65_536, config="lode-runner")),
        (ResetNeeded, "reset", lambda: parallel_env(game="binary").step({})),
        (FileNotFoundError, r"examples\[0\].*nowhere", lambda: pcgrl.Env(examples=["nowhere"])),
        (ValueError, r"^examples\[0\]: .*line 2", lambda: pcgrl.Env(examples="M.G\nB!B\n")),
        (ValueError, "give some with `examples`", lambda: pcgrl.Env(game="mario")),
        (FileNotFoundError, "nowhere", lambda: pcgrl.Generator.load("nowhere")),
        (ValueError, "not a generator file", lambda: pcgrl.Generator.from_bytes(b"text")),
        (TypeError, "no `sise`", lambda: plain(sise=(5, 5))),
        (TypeError, r"size is 5; give \(width", lambda: plain(size=5)),
        (ValueError, "cannot hold a 3x3", lambda: plain(size=(2, 2))),
        (ValueError, "takes no `guarantee`", lambda: plain(guarantee="playable")),
        (ValueError, "it is 2; use 0 to 1", lambda: plain(least_difference=2)),
        (ValueError, "raw attempts are not filtered", lambda: plain(least_difference=1, raw=True)),
        (ValueError, r"^unlike\[0\]: ", lambda: plain(unlike=["ab\na\n"])),
        (pcgrl.GenerationError, "budget", lambda: plain(budget=0)),
        (TypeError, "level is a int", lambda: pcgrl.check(3)),
        (ValueError, "no such game", lambda: pcgrl.check("M.G\n", "pong")),
        (ValueError, "at most 11", lambda: pcgrl.statistics("#" * 12 + "\n", "sokoban")),
    ],
)
def test_a_bad_argument_is_named(kind, words, call):
    with pytest.raises(kind, match=words):
        call()


@pytest.mark.parametrize(
    "call",
    [
        "generator.generate_many(1_000_000)",
        "generator.generate_many(1_000_000, budget=10**12)",
        "pcgrl.measure([generator.generate(size=(64, 64))] * 100_000, levels)",
    ],
)
def test_ctrl_c_stops_a_long_call(trained, call):
    program = f"""
import os, signal, threading, pcgrl
signal.signal(signal.SIGINT, signal.default_int_handler)
generator = pcgrl.Generator.load({str(trained("auto"))!r})
levels = generator.generate_many(2)
threading.Timer(1, os.kill, (os.getpid(), signal.SIGINT)).start()
try:
    {call}
except KeyboardInterrupt:
    print(generator.generate() == levels[0])
    raise
"""
    ended = subprocess.run(
        [sys.executable, "-c", program], check=False, capture_output=True, timeout=120
    )
    assert (ended.returncode, ended.stdout) == (-signal.SIGINT, b"True\n")
