"""One environment, for Gymnasium."""

from typing import Any

import gymnasium
import numpy as np
from gymnasium.error import ResetNeeded
from numpy.typing import NDArray

from pcgrl import _arguments
from pcgrl._episodes import METADATA, Episodes, Observation


class Env(gymnasium.Env[Observation, Any]):
    """An episode that makes a level, by WFC or by editing tiles.

    Args:
        game: A game's name, or for WFC, its file.
        representation: "wfc", "narrow", "turtle" or "wide". If left out, the config's.
        config: A shipped config's name or a file, as for `pcgrl train`.
        examples: For WFC, the levels to learn from: files, folders or texts.
        negatives: For WFC, examples of flaws.
        reward: A function of a `Transition`, or for WFC, a dict of the keys of `[reward]`.
        render_mode: "rgb_array" or "ansi".
        **settings: Other keys of the config, or in tile editing, of its `[editing]`.
    """

    metadata = METADATA

    def __init__(self, **arguments: Any) -> None:
        self._episodes = episodes = Episodes(1, 1, **arguments)
        self.observation_space = episodes.observation_space(episodes.agents)
        self.action_space = episodes.action_space(episodes.agents)
        self.render_mode = episodes.render_mode
        self._own = 0 if episodes.agents > 1 else (0, 0)
        self._has_ended = False

    @property
    def np_random(self) -> np.random.Generator:
        """NumPy's generator. One that is put here decides the next reset that is given no seed."""
        return super().np_random

    @np_random.setter
    def np_random(self, value: np.random.Generator) -> None:
        self._np_random, self._np_random_seed = value, -1
        self._episodes.draws_seeds = True

    @property
    def legend(self) -> str:
        """The character of each tile."""
        return self._episodes.legend

    @property
    def config(self) -> str:
        """Every setting, as the TOML that `pcgrl train --config` reads."""
        return self._episodes.config()

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, dict[str, Any]]:
        if seed is not None:
            super().reset(seed=_arguments.whole("seed", seed, 0, _arguments.MAX_SEED))
        self._episodes.reset({0: seed}, lambda: self.np_random)
        self._has_ended = False
        return self._observe()

    def step(self, action: Any) -> tuple[Observation, float, bool, bool, dict[str, Any]]:
        if self._has_ended:
            raise ResetNeeded("the episode has ended; call reset()")
        outcome = self._episodes.step(action, self.action_space.shape or ())
        reward, terminated, truncated, success = (part.item() for part in outcome)
        observation, info = self._observe()
        self._has_ended = terminated or truncated
        if self._has_ended:
            info["is_success"] = success
        return observation, reward, terminated, truncated, info

    def action_masks(self) -> NDArray[np.bool_]:
        """Whether each action is legal."""
        self._episodes.require_reset()
        return np.array(self._episodes.masks[self._own])

    def tiles(self) -> NDArray[np.uint8]:
        """The level so far, as `[y, x]`. Each is an index into `legend`, or `NO_TILE`."""
        return np.asarray(self._episodes.tiles()[0])

    def text(self) -> str:
        """The level so far, with `?` where it is undecided, or a middle dot if `?` is a tile."""
        return self._episodes.texts()[0]

    def render(self) -> Any:
        frames = self._episodes.render()
        return frames and frames[0]

    def _observe(self) -> tuple[Observation, dict[str, Any]]:
        episodes = self._episodes
        observation = {name: part[self._own] for name, part in episodes.observe().items()}
        return observation, episodes.info(self._own)
