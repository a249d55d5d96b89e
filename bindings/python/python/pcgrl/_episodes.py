"""What the three kinds of environment share: arguments, spaces, rewards and observations."""

from collections.abc import Callable, Mapping
from copy import deepcopy
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from gymnasium import spaces
from gymnasium.error import ResetNeeded
from numpy.typing import ArrayLike, NDArray

from pcgrl import _arguments, _native
from pcgrl._arguments import PathLike
from pcgrl.levels import Levels, all_given, as_files

NO_TILE = 255
"""The tile of a place that is undecided, or beyond a map of a random shape."""

METADATA = {"render_modes": ["rgb_array", "ansi"], "render_fps": 30}
# WFC's scalars are of about unit size, and an editor's are at most 1.
LARGEST = float(np.finfo(np.float32).max)
MISPLACED = {
    "seed": "give it to reset()",
    "size": "give `width` and `height`",
    "threads": "only pcgrl's own vector environment does",
    "max_episode_steps": "limit edits with `scans`, or give vectorization_mode='sync'",
}

Array: TypeAlias = NDArray[Any]
Observation: TypeAlias = dict[str, Array]


@dataclass(frozen=True)
class Transition:
    """What a reward function is given. Each part has a row for each environment, even for one."""

    reward: NDArray[np.float64]
    """The environment's own reward."""
    before: dict[str, NDArray[np.float32]]
    """The statistics before the step, by name."""
    after: dict[str, NDArray[np.float32]]
    targets: dict[str, NDArray[np.float32]]
    """The episode's value for each statistic that is controlled, or -1 if it drew none."""
    tiles: NDArray[np.uint8]
    """The level after the step, as `[environment, y, x]`."""
    done: NDArray[np.bool_]
    success: NDArray[np.bool_]
    """Whether the step ended the episode with its goal met."""


Reward: TypeAlias = Callable[[Transition], ArrayLike] | Mapping[str, Any]


@dataclass(frozen=True)
class Recipe:
    """All that the environments in Rust are made from, in a form that can be pickled."""

    config: Path | None
    edits: bool | None
    settings: dict[str, Any]
    examples: list[str | Path]
    negatives: list[str | Path]
    count: int
    threads: int
    draws: bool
    folder: Path
    """The working folder that its paths were given in."""

    def make(self) -> _native.Batch:
        def found(path: Any) -> Any:
            """A path that leads to the file that it did, if the working folder has changed since."""
            if not isinstance(path, str | Path) or self.folder == Path.cwd():
                return path
            is_own = (self.folder / path).is_file() or path in self.examples + self.negatives
            return self.folder / path if is_own else path

        def levels(given: list[str | Path]) -> list[str | Path]:
            return [found(level) if isinstance(level, Path) else level for level in given]

        with (
            as_files("examples", levels(self.examples)) as good,
            as_files("negatives", levels(self.negatives)) as bad,
        ):
            files = {"examples": good or None, "negatives": bad or None}
            keys = _arguments.as_json(
                self.settings | files | {"game": found(self.settings["game"])}
            )
            return _native.Batch(
                found(self.config), self.edits, keys, self.count, self.threads, self.draws
            )


class Episodes:
    """Some environments in Rust. Every array has a row for each."""

    def __init__(
        self,
        count: int,
        threads: int,
        /,
        *,
        game: PathLike | None = None,
        representation: str | None = None,
        config: PathLike | None = None,
        examples: Levels | None = None,
        negatives: Levels | None = None,
        reward: Reward | None = None,
        render_mode: str | None = None,
        **settings: Any,
    ) -> None:
        if render_mode not in (None, "rgb_array", "ansi"):
            raise ValueError(f"render_mode is {render_mode!r}; use 'rgb_array', 'ansi' or None")
        if representation not in (None, "wfc", "narrow", "turtle", "wide"):
            choices = "wfc, narrow, turtle or wide"
            raise ValueError(f"representation is {representation!r}; use {choices}")
        if not (reward is None or callable(reward) or isinstance(reward, Mapping)):
            raise TypeError(f"reward is {reward!r}; give a function, or a dict of WFC's weights")
        for name in MISPLACED.keys() & settings.keys():
            raise TypeError(f"this environment takes no `{name}`; {MISPLACED[name]}")
        edits = None if representation is None else representation != "wfc"
        settings |= {"game": game, "representation": representation if edits else None}
        settings["reward"] = None if callable(reward) else reward
        base = None if config is None else _arguments.path("config", config)
        good, bad = all_given("examples", examples), all_given("negatives", negatives)
        if examples is not None and not good:
            raise ValueError("examples is empty; give at least one level, or None")
        draws = render_mode == "rgb_array"
        self.recipe = Recipe(base, edits, settings, good, bad, count, threads, draws, Path.cwd())
        self.native = self.recipe.make()
        self.has_files = all(isinstance(level, Path) for level in good + bad)

        self.count, self.render_mode = count, render_mode
        self.legend = self.native.legend()
        self.reward = reward if callable(reward) else None
        self.agents, view, scalars, self.actions = self.native.spaces()
        bound = 1.0 if self.native.edits else LARGEST
        parts: dict[str, spaces.Box] = {
            "view": spaces.Box(0, 1, view, np.uint8),
            "scalars": spaces.Box(-bound, bound, (scalars,), np.float32),
            "log_prior": spaces.Box(-LARGEST, LARGEST, (self.actions,), np.float32),
        }
        is_shown = {"view": True, "scalars": scalars > 0, "log_prior": not self.native.edits}
        self.parts = {name: space for name, space in parts.items() if is_shown[name]}
        self.has_begun = False
        self.draws_seeds = True
        """Whether the next reset takes its seeds from NumPy's generator, unless it is given some."""
        self.masks = np.zeros((count, self.agents, self.actions), np.bool_)
        self.statistics: dict[str, NDArray[np.float32]] = {}
        self.targets: dict[str, NDArray[np.float32]] = {}

    def __getstate__(self) -> dict[str, Any]:
        """An episode is a function of its seed and its actions, so those are what is pickled."""
        return self.__dict__ | {"native": self.native.histories()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__ |= state | {"native": state["recipe"].make()}
        self.native.replay(state["native"])

    def __deepcopy__(self, memo: dict[int, Any]) -> "Episodes":
        """Copies the episodes as they stand, which reads no file and replays no step."""
        copy = Episodes.__new__(Episodes)
        copy.__dict__ = deepcopy(self.__dict__, memo)
        return copy

    def observation_space(self, agents: int) -> spaces.Space[Any]:
        """That of one agent, or with a leading axis, of several."""

        def stacked(box: spaces.Box) -> spaces.Box:
            shape, dtype = (agents, *box.shape), box.low.dtype.type
            return spaces.Box(box.low.min(), box.high.max(), shape[agents == 1 :], dtype)

        return spaces.Dict({name: stacked(box) for name, box in self.parts.items()})

    def action_space(self, agents: int) -> spaces.Space[Any]:
        if agents == 1:
            return spaces.Discrete(self.actions)
        return spaces.MultiDiscrete([self.actions] * agents)

    def reset(self, seeds: Mapping[int, Any], rng: Callable[[], np.random.Generator]) -> None:
        """Resets the environments at some indices, each with its seed if it is given one."""

        def checked(seed: object) -> int | None:
            if seed is None:
                return int(rng().integers(2**63)) if self.draws_seeds else None
            return _arguments.whole("seed", seed, 0, _arguments.MAX_SEED)

        self.native.reset([(at, checked(seed)) for at, seed in seeds.items()])
        self.has_begun, self.draws_seeds = True, False
        self._measure()

    def step(self, actions: ArrayLike, shape: tuple[int, ...]) -> tuple[Array, Array, Array, Array]:
        """The rewards, and whether each episode was terminated, was truncated, and succeeded."""
        self.require_reset()
        chosen = np.asarray(actions)
        if chosen.dtype.kind not in "iu":
            raise TypeError(f"an action is a whole number, and these are {chosen.dtype}")
        if chosen.shape != shape and not (chosen.size == 1 and shape in ((), (1,))):
            wanted = shape or "one whole number"
            raise ValueError(f"the actions have the shape {chosen.shape}; give {wanted}")
        before = self.statistics
        rewards, (terminated, truncated, success) = self.native.step(
            chosen.astype(np.int64).ravel()
        )
        self._measure()
        if self.reward is not None:
            done, tiles = terminated | truncated, self.native.tiles()
            step = Transition(
                rewards, before, self.statistics, self.targets, tiles, done, success.copy()
            )
            # If this raises, the caller has missed a step, and must reset.
            self.has_begun = False
            rewards = self._checked(self.reward(step))
            self.has_begun = True
        return rewards, terminated, truncated, success

    def observe(self) -> Observation:
        """As `[environment, agent, ...]`."""
        view, scalars, log_prior, self.masks = self.native.observe()
        shown: Observation = {"view": view, "scalars": scalars, "log_prior": log_prior}
        return {name: shown[name] for name in self.parts}

    def info(self, own: int | tuple[int, int]) -> dict[str, Any]:
        """That of a lone environment, with the masks at an index."""
        masks = self.masks[own].astype(np.int8)
        # A `MultiDiscrete` space samples with a tuple of masks.
        info: dict[str, Any] = {"action_mask": tuple(masks) if masks.ndim > 1 else masks}
        for key, named in ("statistics", self.statistics), ("targets", self.targets):
            if named:
                info[key] = {name: values.item() for name, values in named.items()}
        return info

    def config(self) -> str:
        if not self.has_files:
            raise ValueError("a config names its examples' files; give files, and not texts")
        return self.native.config

    def require_reset(self) -> None:
        if not self.has_begun:
            raise ResetNeeded("no episode is under way; call reset()")

    def tiles(self) -> NDArray[np.uint8]:
        self.require_reset()
        return self.native.tiles()

    def texts(self) -> list[str]:
        undecided = "\N{MIDDLE DOT}" if "?" in self.legend else "?"
        characters = np.array(list(self.legend.ljust(NO_TILE + 1, undecided)))

        def spell(tiles: NDArray[np.uint8]) -> str:
            if self.native.edits:
                tiles = tiles[np.ix_(tiles[:, 0] != NO_TILE, tiles[0] != NO_TILE)]
            return "".join("".join(row) + "\n" for row in characters[tiles].tolist())

        return [spell(tiles) for tiles in self.tiles()]

    def render(self) -> list[Any] | None:
        self.require_reset()
        if self.render_mode == "rgb_array":
            return [self.native.render(at) for at in range(self.count)]
        return self.texts() if self.render_mode == "ansi" else None

    def _measure(self) -> None:
        def named(names: list[str], table: NDArray[np.float32]) -> dict[str, NDArray[np.float32]]:
            table.flags.writeable = False
            return dict(zip(names, table, strict=True))

        self.statistics = named(*self.native.statistics())
        self.targets = named(*self.native.targets())

    def _checked(self, paid: ArrayLike) -> NDArray[np.float64]:
        rewards = np.asarray(paid)
        if rewards.dtype.kind not in "biuf" or rewards.shape not in ((), (self.count,)):
            wanted = f"a number, or an array of shape ({self.count},)"
            raise TypeError(f"the reward function returned {paid!r}; return {wanted}")
        if not np.isfinite(rewards).all():
            raise ValueError(f"the reward function returned {paid!r}; return finite numbers")
        return np.full(self.count, rewards, np.float64)
