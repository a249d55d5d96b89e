"""For one seed and list of actions, Python and Rust give the same observations and rewards."""

import json

import numpy as np
import pytest

import pcgrl
from pcgrl.parallel import parallel_env

EDITED = [
    (None, {"game": game, "representation": representation})
    for game in ["binary", "zelda", "sokoban", "dungeon", "lode-runner"]
    for representation in ["narrow", "turtle", "wide"]
]
OTHERS = ["auto", "lode-runner", "targets", "dungeon", "platformer", "shaping-locality"]


def trace(run, config, settings):
    flags = [f"editing.{key}={value}" for key, value in settings.items()]
    steps = [
        json.loads(line) for line in run("examples/trace", config, 7, 800, *flags).splitlines()
    ]
    assert any(step["ended"] for step in steps) and any(step["reward"] for step in steps)
    return steps


def assert_same(observation, mask, theirs):
    planes = observation["view"].astype(np.uint32)
    assert sum(plane << at for at, plane in enumerate(planes)).ravel().tolist() == theirs["view"]
    assert observation.get("scalars", np.empty(0)).tolist() == theirs["scalars"]
    assert np.flatnonzero(mask).tolist() == sorted(theirs["legal"])
    if "log_prior" in observation:
        assert observation["log_prior"].tolist() == np.where(mask, theirs["log_prior"], 0).tolist()


@pytest.mark.parametrize("config, settings", EDITED + [(config, {}) for config in OTHERS])
def test_one_agent(run, tmp_path, config, settings):
    if settings:
        config = tmp_path / "editing.toml"
        config.write_text(f"[editing]\ngame = '{settings['game']}'\nscans = 0.5")
    env = pcgrl.Env(config=config, **settings)
    observation, _ = env.reset(seed=7)
    for step in trace(run, config, settings):
        assert_same(observation, env.action_masks(), step["agents"][0])
        assert observation in env.observation_space
        observation, reward, terminated, truncated, _ = env.step(step["actions"][0])
        assert (reward, terminated or truncated) == (step["reward"], step["ended"])
        if step["ended"]:
            observation, _ = env.reset()


@pytest.mark.parametrize("config", ["multi-agent-binary", "multi-agent-dungeon"])
def test_several_agents(run, config):
    env = parallel_env(config=config)
    observations, infos = env.reset(seed=7)
    for step in trace(run, config, {}):
        for agent, theirs in zip(env.agents, step["agents"], strict=True):
            assert_same(observations[agent], infos[agent]["action_mask"], theirs)
        actions = dict(zip(env.agents, step["actions"], strict=True))
        observations, rewards, _, truncations, infos = env.step(actions)
        assert rewards == dict.fromkeys(actions, step["reward"])
        assert truncations == dict.fromkeys(actions, step["ended"])
        if step["ended"]:
            observations, infos = env.reset()
