import copy
import pickle

import gymnasium
import numpy as np
import pytest

import pcgrl
from pcgrl.parallel import parallel_env


def play(env, seed, choose=lambda env: env.action_space.sample(env.action_masks().view(np.int8))):
    """The first info, the return, and the last step's flags and info."""
    env.action_space.seed(seed)
    (_, first), total = env.reset(seed=seed), 0.0
    while True:
        _, reward, terminated, truncated, last = env.step(choose(env))
        total += reward
        if terminated or truncated:
            return first, total, (terminated, truncated), last


def test_the_goal_terminates_and_a_limit_truncates():
    easy = {"path-length": {"least": 4, "most": 4, "tolerance": 2}}
    for stop_at_goal, at_goal in (True, (True, False)), (False, (False, True)):
        env = gymnasium.make(
            "pcgrl/Binary-Narrow-v0", width=4, height=4, targets=easy, stop_at_goal=stop_at_goal
        )
        ends = [play(env, seed)[2:] for seed in range(40)]
        found = {(flags, info["is_success"]) for flags, info in ends}
        assert found == {(at_goal, True), ((False, True), False)}
        assert ends[0][1]["targets"] == {"path-length": 4}


def test_wfc_terminates_with_a_level_that_is_as_good_as_it_says():
    env = gymnasium.make("pcgrl/LodeRunner-WFC-v0", guarantee="playable")
    env.reset(seed=0)
    assert "?" in env.text() and pcgrl.NO_TILE in env.tiles()
    verdicts = set()
    for seed in range(40):
        env.reset(seed=seed)
        observation, terminated = env.reset(seed=seed)[0], False
        rng = np.random.default_rng(seed)
        while not terminated:
            noisy = observation["log_prior"] + rng.gumbel(size=env.action_space.n)
            action = np.where(env.action_masks(), noisy, -np.inf).argmax()
            observation, _, terminated, truncated, info = env.step(action)
            assert not truncated
        if "?" not in env.text():
            verdicts.add((info["is_success"], pcgrl.check(env.text()).playable))
    assert verdicts == {(True, True), (False, False)}


def test_an_illegal_pattern_is_a_contradiction():
    env = gymnasium.make("pcgrl/WFC-v0", config="lode-runner", reward={"contradiction": -7})
    _, total, flags, info = play(env, 0, lambda env: env.action_masks().argmin())
    assert (total, flags, info["is_success"]) == (-7, (True, False), False)


@pytest.mark.parametrize("representation", ["narrow", "turtle", "wide"])
def test_an_illegal_edit_changes_nothing(representation):
    settings = {"pinpoints": True, "frozen_share": 0.5, "random_shape": True, "scans": 1}
    env = pcgrl.Env(game="zelda", representation=representation, **settings)
    rng = np.random.default_rng(0)
    for seed in range(30):
        env.reset(seed=seed)
        before = env.text()
        total = play(env, seed, lambda env: rng.choice(np.flatnonzero(~env.action_masks())))[1]
        assert (env.text(), total) == (before, 0)
        assert "?" not in before


def test_a_reward_function_replaces_the_reward():
    def guards(step):
        assert step.tiles.shape == (1, 7, 11) and not step.success[~step.done].any()
        return 2 * (step.after["guards"] - step.before["guards"]) + 100 * step.done

    env = gymnasium.make("pcgrl/Zelda-Wide-v0", reward=guards)
    rises = set()
    for seed in range(10):
        first, total, _, last = play(env, seed)
        assert last["statistics"] == pcgrl.statistics(env.text(), "zelda")
        rise = last["statistics"]["guards"] - first["statistics"]["guards"]
        assert total == 2 * rise + 100
        rises.add(rise)
    assert len(rises) > 2


def test_a_reward_function_can_add_to_wfcs():
    def total(**arguments):
        return play(gymnasium.make("pcgrl/Dungeon-WFC-v0", **arguments), 3)[1]

    def progress(step):
        return step.reward + 10 * (step.before["undecided"] - step.after["undecided"])

    assert 1 < total(reward=progress) - total() <= 10.001


def test_a_frame_shows_the_tiles_and_the_agent():
    env = gymnasium.make("pcgrl/Binary-Turtle-v0", render_mode="rgb_array", empty_share=0.5)
    env.reset(seed=1)
    frame = env.render()
    assert (frame.shape, frame.dtype) == ((224, 224, 3), np.uint8)
    middles = frame[6::16, 6::16].sum(axis=2)
    assert np.array_equal(middles > middles.min(), env.tiles() == 1)
    assert (frame == (0xF0, 0x20, 0x30)).all(axis=2).sum() == 60


def test_a_copy_goes_its_own_way():
    env = gymnasium.make("pcgrl/Zelda-Wide-v0")
    env.reset(seed=1)
    before, twin = env.text(), copy.deepcopy(env)
    twin.step(twin.action_masks().argmax())
    assert env.text() == before != twin.text()


def test_the_action_space_of_several_agents_samples_with_the_mask():
    env = gymnasium.make("pcgrl/Binary-Turtle-v0", agents=2)
    _, info = env.reset(seed=1)
    for _ in range(20):
        actions = env.action_space.sample(info["action_mask"])
        assert env.action_masks()[[0, 1], actions].all()
        info = env.step(actions)[4]


@pytest.mark.parametrize("make", [gymnasium.make, lambda name: gymnasium.make_vec(name, 2)])
def test_a_generator_that_is_set_decides_the_next_episode(make):
    def after(first, second):
        env = make("pcgrl/Zelda-Wide-v0")
        env.reset(seed=first)
        env.np_random = np.random.default_rng(second)
        env.reset()
        return env.tiles().tolist()

    assert after(1, 7) == after(2, 7) != after(1, 8)


@pytest.mark.parametrize(
    "make",
    [
        lambda text: gymnasium.make("pcgrl/WFC-v0", game="dungeon", examples=[text]),
        lambda text: gymnasium.make("pcgrl/WFC-v0", game="dungeon", examples="dungeon"),
        lambda text: gymnasium.make_vec("pcgrl/Zelda-Narrow-v0", 3),
        lambda text: parallel_env(game="binary", agents=2),
    ],
)
def test_a_pickled_environment_goes_on_as_the_first_does(make, levels, monkeypatch, tmp_path):
    def advance(env, steps):
        for _ in range(steps):
            masks = env.action_masks()
            if isinstance(masks, dict):
                env.step({agent: mask.nonzero()[0][-1] for agent, mask in masks.items()})
            else:
                env.step((masks.cumsum(axis=-1)).argmax(axis=-1))
        return (env.state() if hasattr(env, "state") else env.tiles()).tolist()

    monkeypatch.chdir(levels)
    env = make((levels / "dungeon/crypt.txt").read_text())
    monkeypatch.chdir(tmp_path)
    unbegun = pickle.loads(pickle.dumps(env))
    for each in env, unbegun:
        each.reset(seed=3)
    assert advance(env, 9) == advance(unbegun, 9)
    twin = pickle.loads(pickle.dumps(env))
    assert advance(env, 9) == advance(twin, 9)
    for each in env, twin:
        each.reset()
    assert advance(env, 2) == advance(twin, 2)


def test_examples_can_be_text_and_the_config_trains(run, levels, tmp_path):
    path = levels / "dungeon/crypt.txt"
    envs = [pcgrl.Env(game="dungeon", examples=[it]) for it in (path, path.read_text())]
    assert play(envs[0], 5)[1] == play(envs[1], 5)[1] and envs[0].text() == envs[1].text()
    (tmp_path / "env.toml").write_text(envs[0].config)
    run(
        "pcgrl", "train", "--config", tmp_path / "env.toml", "--steps", 1, "--out", tmp_path / "run"
    )
    assert pcgrl.Generator.load(tmp_path / "run").game == "dungeon"


def test_a_reward_function_that_raises_leaves_no_episode_under_way():
    env = gymnasium.make("pcgrl/Binary-Narrow-v0", reward=lambda step: step.after["nothing"])
    env.reset(seed=0)
    for error in KeyError, gymnasium.error.ResetNeeded:
        with pytest.raises(error):
            env.step(0)


def test_the_last_observation_of_several_agents_is_in_its_space():
    env = pcgrl.Env(game="sokoban", representation="turtle", agents=3)
    env.action_space.seed(0)
    for seed in range(20):
        observation, done = env.reset(seed=seed)[0], False
        while not done:
            observation, _, terminated, truncated, _ = env.step(env.action_space.sample())
            done = terminated or truncated
        assert observation in env.observation_space


def test_an_undecided_place_is_told_from_a_question_block():
    env = pcgrl.Env(
        game="mario",
        examples="------------\n---?---?----\n------------\n------------\nXXXXXXXXXXXX\n",
    )
    env.reset(seed=0)
    assert env.text().count("\N{MIDDLE DOT}") == (env.tiles() == pcgrl.NO_TILE).sum() > 0
