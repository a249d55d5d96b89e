"""Measure pcgrl beside its peers. Each figure is the median of its rounds, with their range."""

import argparse
import json
import os
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import psutil
from figures import MEGABYTE, compare, spread
from growth import sizes
from product import PATTERN_SETS, build, levels, output, pcgrl, rows, train, training
from studio import LEVELS, studio_with

# A run of the tuned recipe that is long enough to pass its first, untypical updates.
TUNED_STEPS = 1_000_000
RACE_STEPS = 2_000_000
# Turns off what MaskablePPO lacks.
AS_MASKABLE_PPO = [
    f"--set={it}"
    for it in ["network.action_features=false", "ppo.prior_cost=0", "ppo.prior_weight=0"]
]
PLAYS = Path("crates/pcgrl-lode-runner/tests/total-recall/plays.jsonl")
# gym-pcgrl is on no package index, so these steps a second are given, and not of this run.
GYM_PCGRL = {"binary": 1800, "zelda": 4300, "sokoban": 5700}


def install(*packages: str) -> None:
    """PyTorch takes gigabytes, so each part installs only what it needs."""
    output(sys.executable, "-m", "pip", "install", "--disable-pip-version-check", *packages)


def trainers(seeds: range) -> None:
    """the time to 90% playable against MaskablePPO, on the same environment and network"""
    install("-r", "scripts/benchmark/peers.txt", "./bindings/python")
    sys.path.append("bindings/python/examples")
    from from_python import Finish, maskable_ppo

    def ours(seed: int, run: Path) -> tuple[float, int]:
        pcgrl(*training("lode-runner", RACE_STEPS, seed, run), *AS_MASKABLE_PPO)
        finish, before = Finish(), 0
        for row in rows(run / "metrics.csv"):
            episodes, before = int(row["episodes"]) - before, int(row["episodes"])
            if finish.is_reached(float(row["playable"] or 0) * episodes, episodes):
                return float(row["seconds"]), int(row["step"])
        raise SystemExit(f"pcgrl did not reach 90% playable with seed {seed}")

    with tempfile.TemporaryDirectory() as folder:
        pairs = [
            (maskable_ppo(levels(22)[0], RACE_STEPS, seed), ours(seed, Path(folder, str(seed))))
            for seed in seeds
        ]
    for at, (work, unit) in enumerate([("Time", " s"), ("Steps", "")]):
        peer, own = ([pair[side][at] for pair in pairs] for side in (0, 1))
        compare(f"{work} to 90% playable", unit, MaskablePPO=peer, pcgrl=own)


def python(seeds: range) -> None:
    """the Python package's vector environment against figures for gym-pcgrl"""
    install("./bindings/python")
    from from_python import steps_per_second

    for game, peer in GYM_PCGRL.items():
        print(f"Steps a second of {game} from Python, against gym-pcgrl's given {peer:,}")
        for name in ["Narrow", "Turtle", "Wide"]:
            rates = [steps_per_second(f"{game.title()}-{name}", seed) for seed in seeds]
            ratios = spread((rate / peer for rate in rates), "x")
            print(f"    {name}: {spread(rates)}, {ratios}", flush=True)


def ppo(seeds: range) -> None:
    """training against MaskablePPO; installs PyTorch, about 6 GB"""
    install("-r", "scripts/benchmark/peers.txt")
    from paper_stack import PaperStack
    from torch import get_num_threads

    print(f"Both sides use {get_num_threads()} threads, which is PyTorch's default here")
    recording = output("record", 2048, *levels(22))
    peers, papers, tuned = [], [], []
    for seed in seeds:
        peer = PaperStack(recording, Path("configs/paper.toml"), seed)
        peers.append(peer.time_iteration())
        papers.append(train("paper", peer.n_steps, seed, get_num_threads()))
        tuned.append(train("lode-runner", TUNED_STEPS, seed, get_num_threads()))
    rates, updates = map(list, zip(*peers, strict=True))
    work = "Steps a second, tuned recipe against the paper's stack (different networks)"
    compare(work, "", pcgrl=[run.steps_per_second for run in tuned], MaskablePPO=rates)
    work = "One PPO update, the same network and batch"
    compare(work, " s", PyTorch=updates, pcgrl=[run.learning_seconds for run in papers])
    work = "Steps a second, the same network and batch"
    compare(work, "", pcgrl=[run.steps_per_second for run in papers], MaskablePPO=rates)


def wfc(seeds: range) -> None:
    """plain WFC against the wfc crate"""
    for width, height in [(32, 22), (128, 128)]:
        for numbers in PATTERN_SETS:
            races = [
                json.loads(output("race", 1, seed, width, height, *levels(*numbers)))
                for seed in seeds
            ]
            where = f"at {width}x{height} with {races[0]['patterns']} patterns"
            for work, search, key in [
                ("A level, failed attempts included,", "repairing", "all"),
                ("An attempt that finishes with no backtracking", "raw", "finished"),
            ]:
                peer, ours = (
                    [race[side][key] * 1000 for race in races] for side in ["peer", search]
                )
                compare(f"{work} {where}", " ms", wfc=peer, pcgrl=ours)
            for name, side in [("wfc", "peer"), ("pcgrl", "raw")]:
                done, made = (
                    sum(race[side][key] for race in races) for key in ["levels", "attempts"]
                )
                print(f"    {name} finished {done} of {made} attempts")


def teach(seeds: range) -> None:
    """from a new negative to 12 levels in the studio, against the wfc crate with none"""
    for numbers in PATTERN_SETS:
        examples = levels(*numbers)
        with studio_with(examples) as studio, tempfile.TemporaryDirectory() as folder:
            recipe = training("lode-runner", TUNED_STEPS, 1, Path(folder), examples)
            for source in ["plain WFC", "a policy, all completable"]:
                if source != "plain WFC":
                    pcgrl(*recipe)
                    studio.ask("load", Path(folder, "checkpoint.bin"))
                ours, peer = [], []
                for seed in seeds:
                    ours.append(studio.time_negative(seed) * 1000)
                    race = json.loads(output("race", 1, seed, 32, 22, *examples))
                    peer.append(race["peer"]["all"] * LEVELS * 1000)
                work = f"A negative, then {LEVELS} levels by {source}, {race['patterns']} patterns"
                compare(work, " ms", wfc=peer, pcgrl=ours)


def editing(seeds: range) -> None:
    """tile editing's environments against figures for gym-pcgrl"""
    for game, peer in GYM_PCGRL.items():
        print(f"Steps a second of {game} on one thread, against gym-pcgrl's given {peer:,}")
        for view in ["paper", "ours"]:
            for name in ["narrow", "turtle", "wide"]:
                rates = [float(output("edit", game, name, view, seed)) for seed in seeds]
                ratios = spread((rate / peer for rate in rates), "x")
                print(f"    {name}, {view} view: {spread(rates)}, {ratios}", flush=True)


def ticks(seeds: range) -> None:
    """the simulator of the real Lode Runner, on recorded plays with five guards"""
    plays = map(json.loads, PLAYS.read_text().splitlines())
    crowded = [play for play in plays if play["ticks"][0].count(" ") == 6]
    words = [word for play in crowded for word in ("/".join(play["level"]), play["keys"])]
    rates = [float(output("ticks", seed, *words)) for seed in seeds]
    print(f"Ticks a second on one thread, over {len(crowded)} plays: {spread(rates)}", flush=True)


def threads(seeds: range) -> None:
    """training on two threads against one"""
    two, one, apart = [], [], []
    for seed in seeds:
        run = partial(train, "lode-runner", TUNED_STEPS // 2, seed)
        both, alone = run(2), run(1)
        if both.checkpoint != alone.checkpoint:
            raise SystemExit("the number of threads changed a checkpoint")
        two.append(both.steps_per_second)
        one.append(alone.steps_per_second)
        with ThreadPoolExecutor() as pool:
            apart.append(sum(each.steps_per_second for each in pool.map(run, [1, 1])))
    compare("Steps a second on two threads against one, with equal results", "", two=two, one=one)
    compare("What the machine allows: two separate runs against one", "", two=apart, one=one)


def time_to_playable(seed: int, folder: Path) -> float:
    """The seconds of the shortest run that is good enough, doubling the steps until one is."""
    for steps in (250_000 << doublings for doublings in range(7)):
        run = folder / str(steps)
        seconds = pcgrl(*training("lode-runner", steps, seed, run)).seconds
        pcgrl("eval", "--checkpoint", run, "--count", 1000, "--seed", 100, "--out", run)
        measures = ["playable", "gold", "diversity", "style_distance"]
        policy, plain = (
            {measure: round(float(row[measure] or "nan"), 3) for measure in measures}
            for row in rows(run / "summary.csv")[:2]
        )
        if (
            policy["playable"] >= 0.9
            and policy["gold"] >= 10
            and policy["diversity"] >= 0.8 * plain["diversity"]
            and policy["style_distance"] <= 1.5 * plain["style_distance"]
        ):
            print(f"Seed {seed}, {steps:,} steps\n    policy: {policy}\n    plain WFC: {plain}")
            return seconds
    raise SystemExit(f"seed {seed} did not reach 90% playable within the quality limits")


def playable(seeds: range) -> None:
    """the time to 90% raw playable on Level 22"""
    with tempfile.TemporaryDirectory() as folder:
        seconds = [time_to_playable(seed, Path(folder, str(seed))) for seed in seeds]
    print(
        f"The shortest run with 90% raw playable within the quality limits: {spread(seconds, ' s')}"
    )


def memory(seeds: range) -> None:
    """memory over 20 minutes of training; only when named"""
    with tempfile.TemporaryDirectory() as folder:
        words = training("lode-runner", 10**9, seeds[0], Path(folder, "run"))
        samples = pcgrl(*words, interval=1, stop_after=20 * 60).memory
    for minute in range(0, 20, 4):
        window = (sample / MEGABYTE for sample in samples[minute * 60 : (minute + 4) * 60])
        print(f"Memory in minutes {minute} to {minute + 4}: {spread(window, ' MB')}")


def main() -> None:
    parts: dict[str, Callable[[range], None]] = {
        part.__name__: part
        for part in [
            trainers,
            ppo,
            wfc,
            teach,
            editing,
            python,
            ticks,
            threads,
            playable,
            sizes,
            memory,
        ]
    }
    parser = argparse.ArgumentParser(prog="scripts/benchmark.sh", description=__doc__)
    listed = "; ".join(f"{name} ({part.__doc__})" for name, part in parts.items())
    parser.add_argument("parts", nargs="*", metavar="PART", help=listed.replace("%", "%%"))
    parser.add_argument("--rounds", type=int, default=5, choices=range(1, 101), metavar="N")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - parts.keys():
        parser.error(f"no part is named {', '.join(unknown)}; choose from {', '.join(parts)}")
    needs_corpus = not arguments.parts or set(arguments.parts) - {"editing", "python", "ticks"}
    if needs_corpus and not levels(22)[0].exists():
        parser.error("levels/vglc/ has no 'Level 22.txt'; run scripts/import-vglc.sh first")
    os.environ["CARGO_TARGET_DIR"] = str(target := Path(os.environ["PCGRL_BENCH_CACHE"], "target"))
    build(target)
    os.environ["PATH"] = f"{target / 'release'}{os.pathsep}{os.environ['PATH']}"
    print(f"{os.cpu_count()} processors, load {os.getloadavg()[0]:.2f}", flush=True)
    for name in arguments.parts or [name for name in parts if name != "memory"]:
        psutil.cpu_times_percent()
        parts[name](range(1, arguments.rounds + 1))
        if stolen := getattr(psutil.cpu_times_percent(), "steal", 0):
            print(f"The machine's host withheld {stolen}% of the time in `{name}`", flush=True)


if __name__ == "__main__":
    main()
