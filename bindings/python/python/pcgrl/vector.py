"""Many environments, stepped together in Rust."""

from collections.abc import Callable, Sequence
from typing import Any

import gymnasium
import numpy as np
from gymnasium.error import ResetNeeded
from gymnasium.vector import AutoresetMode
from gymnasium.vector.utils import batch_space
from numpy.typing import NDArray

from pcgrl import _arguments
from pcgrl._episodes import METADATA, Array, Episodes, Observation

MAX_ENVS = 65_536
MAX_THREADS = 1024


class VectorEnv(gymnasium.vector.VectorEnv[Observation, Any, Array]):
    """`num_envs` copies of an `Env`, with the same arguments. They give what `SyncVectorEnv` would.

    A step releases the GIL, and shares its work between `threads`.
    """

    def __init__(
        self,
        num_envs: int,
        *,
        threads: int = 1,
        autoreset_mode: AutoresetMode | str = AutoresetMode.NEXT_STEP,
        **arguments: Any,
    ) -> None:
        self.num_envs = _arguments.whole("num_envs", num_envs, 1, MAX_ENVS)
        threads = _arguments.whole("threads", threads, 1, MAX_THREADS)
        modes = [mode.value for mode in AutoresetMode]
        if not isinstance(autoreset_mode, AutoresetMode) and autoreset_mode not in modes:
            raise ValueError(f"autoreset_mode is {autoreset_mode!r}; use {', '.join(modes)}")
        self._mode = AutoresetMode(autoreset_mode)
        self._episodes = episodes = Episodes(self.num_envs, threads, **arguments)
        self.metadata = METADATA | {"autoreset_mode": self._mode}
        self.render_mode = episodes.render_mode
        self.single_observation_space = episodes.observation_space(episodes.agents)
        self.single_action_space = episodes.action_space(episodes.agents)
        self.observation_space = batch_space(self.single_observation_space, self.num_envs)
        self.action_space = batch_space(self.single_action_space, self.num_envs)
        self._own = np.s_[:] if episodes.agents > 1 else np.s_[:, 0]
        self._have_ended = np.zeros(self.num_envs, np.bool_)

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

    def reset(
        self,
        *,
        seed: int | Sequence[int | None] | None = None,
        options: dict[str, Any] | None = None,
    ) -> tuple[Observation, dict[str, Any]]:
        """One seed gives each environment the next. `options["reset_mask"]` resets only some."""
        count = self.num_envs
        seeds: Sequence[int | None] = [None] * count
        if isinstance(seed, Sequence | np.ndarray):
            seeds = list(seed)
        elif seed is not None:
            first = _arguments.whole("seed", seed, 0, _arguments.MAX_SEED - count + 1)
            super().reset(seed=first)
            seeds = range(first, first + count)
        chosen = np.asarray((options or {}).get("reset_mask", [True] * count), np.bool_)
        if len(seeds) != count or chosen.shape != (count,):
            raise ValueError(f"give a seed, and any reset_mask, for each of {count} environments")
        if not chosen.all():
            self._episodes.require_reset()
        self._reset(chosen, seeds)
        return self._observe()

    def step(self, actions: Any) -> tuple[Observation, Array, Array, Array, dict[str, Any]]:
        if self._mode is AutoresetMode.DISABLED and self._have_ended.any():
            raise ResetNeeded("some episodes have ended; reset them with options['reset_mask']")
        shape = self.action_space.shape or ()
        rewards, terminated, truncated, success = self._episodes.step(actions, shape)
        # Those took no step, whatever a reward function made of their new episodes.
        rewards[self._have_ended] = 0
        self._have_ended = ended = terminated | truncated
        observation, info = self._observe()
        if ended.any():
            info |= {"is_success": success, "_is_success": ended.copy()}
            if self._mode is AutoresetMode.SAME_STEP:
                observation, info = self._begin_again(ended.copy(), observation, info)
        return observation, rewards, terminated, truncated, info

    def action_masks(self) -> NDArray[np.bool_]:
        """Whether each action is legal, with a row for each environment."""
        self._episodes.require_reset()
        return np.array(self._episodes.masks[self._own])

    def tiles(self) -> NDArray[np.uint8]:
        """The levels so far, as `[environment, y, x]`."""
        return self._episodes.tiles()

    def texts(self) -> list[str]:
        """Each environment's level so far, as text."""
        return self._episodes.texts()

    def render(self) -> tuple[Any, ...] | None:
        frames = self._episodes.render()
        return None if frames is None else tuple(frames)

    def call(self, name: str, *arguments: Any, **keywords: Any) -> tuple[Any, ...]:
        """What a method or an attribute of `Env` gives in each environment, as in Gymnasium's own."""
        methods: dict[str, Callable[..., Any]] = {
            "action_masks": self.action_masks,
            "tiles": self.tiles,
            "text": self.texts,
            "render": lambda: self.render() or [None] * self.num_envs,
        }
        if name in methods:
            return tuple(methods[name](*arguments, **keywords))
        attributes: dict[str, Callable[[], Any]] = {
            "observation_space": lambda: self.single_observation_space,
            "action_space": lambda: self.single_action_space,
            "config": self._episodes.config,
            "legend": lambda: self.legend,
            "metadata": lambda: METADATA,
            "render_mode": lambda: self.render_mode,
            "spec": lambda: self.spec,
        }
        if name not in attributes:
            known = ", ".join([*methods, *attributes])
            raise AttributeError(f"the environments have no {name!r} to call; use {known}")
        return (attributes[name](),) * self.num_envs

    def get_attr(self, name: str) -> tuple[Any, ...]:
        """What `call` gives for a name with no arguments."""
        return self.call(name)

    def _reset(self, chosen: Array, seeds: Sequence[int | None]) -> None:
        own = {at: seeds[at] for at in np.flatnonzero(chosen).tolist()}
        self._episodes.reset(own, lambda: self.np_random)
        self._have_ended = self._have_ended & ~chosen

    def _begin_again(
        self, ended: Array, last: Observation, last_info: dict[str, Any]
    ) -> tuple[Observation, dict[str, Any]]:
        final = np.full(self.num_envs, None)
        for at in np.flatnonzero(ended):
            final[at] = {name: part[at] for name, part in last.items()}
        self._reset(ended, [None] * self.num_envs)
        observation, info = self._observe()
        info |= {"final_obs": final, "_final_obs": ended}
        return observation, info | {
            "final_info": _only(last_info, ended),
            "_final_info": ended.copy(),
        }

    def _observe(self) -> tuple[Observation, dict[str, Any]]:
        episodes, everyone = self._episodes, np.ones(self.num_envs, np.bool_)
        observation = {name: part[self._own] for name, part in episodes.observe().items()}

        # Gymnasium has a mask beside each entry, of the environments that have it.
        def masked(entries: dict[str, Any]) -> dict[str, Any]:
            return entries | {f"_{name}": everyone.copy() for name in entries}

        info: dict[str, Any] = {"action_mask": episodes.masks[self._own].astype(np.int8)}
        for key, named in ("statistics", episodes.statistics), ("targets", episodes.targets):
            if named:
                info[key] = masked({name: values.copy() for name, values in named.items()})
        return observation, masked(info)


def _only(info: dict[str, Any], chosen: Array) -> dict[str, Any]:
    """These entries and masks, with zeros for the environments that are not chosen."""
    return {
        key: _only(value, chosen) if isinstance(value, dict) else (value.T * chosen).T
        for key, value in info.items()
    }
