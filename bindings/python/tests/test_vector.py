import multiprocessing
import sys
import threading

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import data_equivalence
from gymnasium.vector import AutoresetMode

import pcgrl


def shaped(step):
    return step.reward + step.tiles[:, 0, 0] + step.done


@pytest.mark.parametrize("mode", AutoresetMode)
@pytest.mark.parametrize(
    "name, arguments",
    [
        ("Sokoban-Narrow", {"reward": shaped}),
        ("Zelda-Wide", {"targets": {"solid": {}}, "weights": {"solid": 1}}),
        ("Binary-Turtle", {"agents": 2}),
        ("Dungeon-WFC", {}),
    ],
)
def test_it_gives_what_gymnasiums_own_vector_does(name, arguments, mode):
    name = f"pcgrl/{name}-v0"
    ours = gymnasium.make_vec(name, 3, autoreset_mode=mode, threads=2, **arguments)
    theirs = gymnasium.make_vec(name, 3, "sync", {"autoreset_mode": mode}, **arguments)
    assert isinstance(ours, pcgrl.VectorEnv)
    assert ours.observation_space == theirs.observation_space
    assert ours.action_space == theirs.action_space
    assert_same(ours.reset(seed=5), theirs.reset(seed=5))
    rng, ends = np.random.default_rng(0), 0
    for _ in range(400):
        masks = ours.action_masks()
        actions = (rng.random(masks.shape) * masks).argmax(axis=-1)
        step = ours.step(actions)
        assert_same(step, theirs.step(actions))
        ended = step[2] | step[3]
        ends += ended.sum()
        if mode is AutoresetMode.DISABLED and ended.any():
            both = [it.reset(options={"reset_mask": ended})[0] for it in (ours, theirs)]
            assert data_equivalence(*both, exact=True)
    assert ends >= 3


def assert_same(ours, theirs):
    if isinstance(ours, tuple):
        for pair in zip(ours, theirs, strict=True):
            assert_same(*pair)
    elif isinstance(ours, dict):
        assert ours.keys() == theirs.keys()
        for key in ours:
            assert_same(ours[key], theirs[key])
    elif isinstance(theirs, np.ndarray) and theirs.dtype == object:
        assert_same(tuple(ours), tuple(theirs))
    elif theirs is None and isinstance(ours, np.ndarray):
        # Where an environment has no info, an array of tuples holds None, and one of numbers zeros.
        assert not ours.any()
    else:
        np.testing.assert_array_equal(ours, theirs)


def test_a_call_gives_what_it_does_in_gymnasiums_own_vector():
    name = "pcgrl/Dungeon-WFC-v0"
    both = [gymnasium.make_vec(name, 3, mode) for mode in (None, "sync")]
    for envs in both:
        envs.reset(seed=5)
    for attribute in "action_masks", "tiles", "text", "legend", "config", "action_space":
        assert_same(*(envs.call(attribute) for envs in both))
    assert both[0].get_attr("render_mode") == (None,) * 3
    with pytest.raises(AttributeError, match="use action_masks"):
        both[0].call("fly")


def test_another_thread_runs_during_a_step():
    envs = gymnasium.make_vec("pcgrl/LodeRunner-Wide-v0", 256)
    envs.reset(seed=0)
    actions, native = envs.action_masks().argmax(axis=1), envs._episodes.native
    go, ran = threading.Event(), []
    other = threading.Thread(target=lambda: go.wait() and ran.append(True))
    other.start()
    # Python now never takes the GIL away, so the other thread runs only if a step gives it up.
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        go.set()
        assert any(native.step(actions) and ran for _ in range(1000))
    finally:
        sys.setswitchinterval(interval)
        other.join()


def test_changing_an_info_changes_no_reward():
    envs = gymnasium.make_vec(
        "pcgrl/Binary-Narrow-v0", 2, reward=lambda it: it.after["regions"] - it.before["regions"]
    )
    envs.reset(seed=0)[1]["statistics"]["regions"][:] = -5
    assert envs.step([0, 0])[1].tolist() == [0, 0]


def test_it_steps_in_a_forked_process():
    envs = gymnasium.make_vec("pcgrl/Binary-Narrow-v0", 4, threads=2)
    envs.reset(seed=0)
    child = multiprocessing.get_context("fork").Process(
        target=envs.step, args=([0] * 4,), daemon=True
    )
    child.start()
    child.join(60)
    assert child.exitcode == 0
