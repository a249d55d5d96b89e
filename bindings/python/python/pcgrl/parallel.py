"""Several agents, for PettingZoo. This module needs the extra: `pcgrl[pettingzoo]`."""

from collections.abc import Mapping
from typing import Any, TypeAlias, TypeVar

import numpy as np
import pettingzoo
from gymnasium import spaces
from gymnasium.error import ResetNeeded
from numpy.typing import NDArray

from pcgrl._episodes import METADATA, Episodes, Observation

T = TypeVar("T")
ByAgent: TypeAlias = dict[str, T]
Infos: TypeAlias = ByAgent[dict[str, Any]]


class ParallelEnv(pettingzoo.ParallelEnv):
    """Turtles that edit one map at once, and share each reward. It takes the arguments of `Env`."""

    metadata = METADATA | {"name": "pcgrl_v0"}

    def __init__(self, **arguments: Any) -> None:
        if arguments.get("config") is None:
            arguments = {"representation": "turtle"} | arguments
        self._episodes = episodes = Episodes(1, 1, **arguments)
        self.possible_agents = [f"agent_{number}" for number in range(episodes.agents)]
        self.agents: list[str] = []
        self.observation_spaces = {it: episodes.observation_space(1) for it in self.possible_agents}
        self.action_spaces = {it: episodes.action_space(1) for it in self.possible_agents}
        self.render_mode = episodes.render_mode
        self.state_space = spaces.Box(0, 255, episodes.native.tiles().shape[1:], np.uint8)

    def observation_space(self, agent: str) -> spaces.Space[Any]:
        return self.observation_spaces[agent]

    def action_space(self, agent: str) -> spaces.Space[Any]:
        return self.action_spaces[agent]

    def reset(
        self, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[ByAgent[Observation], Infos]:
        self._episodes.reset({0: seed}, np.random.default_rng)
        self.agents = list(self.possible_agents)
        return self._observe()

    def step(
        self, actions: Mapping[str, int]
    ) -> tuple[ByAgent[Observation], ByAgent[float], ByAgent[bool], ByAgent[bool], Infos]:
        if not self.agents:
            raise ResetNeeded("no episode is under way; call reset()")
        if not isinstance(actions, Mapping) or set(actions) != set(self.agents):
            raise ValueError(f"give a dict with an action for each of {', '.join(self.agents)}")
        outcome = self._episodes.step([actions[it] for it in self.agents], (len(self.agents),))
        reward, terminated, truncated, success = (part.item() for part in outcome)
        observations, infos = self._observe()
        shared = [dict.fromkeys(self.agents, it) for it in (reward, terminated, truncated)]
        if terminated or truncated:
            self.agents = []
            infos = {agent: info | {"is_success": success} for agent, info in infos.items()}
        return observations, shared[0], shared[1], shared[2], infos

    def action_masks(self) -> ByAgent[NDArray[np.bool_]]:
        """Whether each of an agent's actions is legal."""
        self._episodes.require_reset()
        return dict(zip(self.possible_agents, self._episodes.masks[0].copy(), strict=True))

    def state(self) -> NDArray[np.uint8]:
        """The whole map, as `[y, x]`, for a central critic."""
        return np.asarray(self._episodes.tiles()[0])

    def text(self) -> str:
        """The map as text."""
        return self._episodes.texts()[0]

    def render(self) -> Any:
        frames = self._episodes.render()
        return frames and frames[0]

    def _observe(self) -> tuple[ByAgent[Observation], Infos]:
        episodes = self._episodes
        parts, agents = episodes.observe(), list(enumerate(self.possible_agents))
        seen = {it: {name: part[0, at] for name, part in parts.items()} for at, it in agents}
        return seen, {it: episodes.info((0, at)) for at, it in agents}


parallel_env = ParallelEnv
