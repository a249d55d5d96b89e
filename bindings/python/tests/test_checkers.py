"""Gymnasium's and PettingZoo's own checkers. A warning from one is a failure."""

import gymnasium
import pytest
from gymnasium.utils.env_checker import check_env
from pettingzoo.test import parallel_api_test, parallel_seed_test

import pcgrl
from pcgrl.parallel import parallel_env

pytestmark = pytest.mark.filterwarnings("error")

EDITED_GAMES = ["binary", "zelda", "sokoban", "dungeon", "lode-runner"]


def test_every_game_and_representation_has_an_id():
    known = {name for name in gymnasium.registry if name.startswith("pcgrl/")}
    assert known == set(pcgrl.ENV_IDS) and len(known) == 20
    assert {"pcgrl/Zelda-Narrow-v0", "pcgrl/LodeRunner-Wide-v0", "pcgrl/WFC-v0"} <= known


@pytest.mark.parametrize("name", pcgrl.ENV_IDS)
def test_gymnasium_accepts_every_id(name):
    check_env(gymnasium.make(name))


@pytest.mark.parametrize(
    "config", ["lode-runner", "paper", "targets", "multi-agent-dungeon", "shaping-locality"]
)
def test_gymnasium_accepts_the_shipped_configs(config):
    check_env(gymnasium.make("pcgrl/WFC-v0", representation=None, config=config))


def test_gymnasium_accepts_a_designers_map(run, levels, tmp_path):
    grove, game = levels / "grove/grove.tmx", tmp_path / "grove.toml"
    run("pcgrl", "init", grove, "--out", game)
    env = gymnasium.make(
        "pcgrl/WFC-v0", examples=grove, game=game, width=20, render_mode="rgb_array"
    )
    check_env(env)
    done = env.reset(seed=0) is None
    while not done:
        done = env.step(env.action_masks().argmax())[2]
    # The map's own art has several colours in a tile.
    tiles = env.render().reshape(24, 16, 20, 16, 3)
    assert (tiles != tiles[:, :1, :, :1]).any()


@pytest.mark.parametrize("agents", [1, 2, 3])
@pytest.mark.parametrize("game", EDITED_GAMES)
def test_pettingzoo_accepts_every_game(game, agents):
    parallel_api_test(parallel_env(game=game, agents=agents), num_cycles=300)
    parallel_seed_test(lambda: parallel_env(game=game, agents=agents), num_cycles=300)
