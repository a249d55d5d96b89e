"""Whether a level can be won, and how levels look."""

import json
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from pcgrl import _arguments, _native
from pcgrl._arguments import PathLike
from pcgrl.levels import LevelLike, Levels, all_given, given


@dataclass(frozen=True)
class Verdict:
    """What `pcgrl check --json` says of a level. It is true if the level is playable, and
    is not proved to be lost to its guards or for want of an exit.

    An answer is None if it was not asked for, or if the search ended with no proof.
    """

    playable: bool
    reason: str | None
    """Why it is not playable."""
    gold: int | None
    gold_reached: int | None
    completable: bool | None
    connected: bool | None
    solvable: bool | None
    moves: list[str] | None
    beatable: bool | None
    play: dict[str, Any] | None
    proof: str | None
    """Why no keys beat the guards."""

    def __bool__(self) -> bool:
        return self.playable and self.beatable is not False


def check(
    level: LevelLike,
    game: PathLike = "lode-runner",
    *,
    dig: bool = False,
    guards: bool = False,
    budget: int | None = None,
) -> Verdict:
    """Judges a level of a shipped game, an edited game, or a game's file.

    `dig` searches for a solution, and `guards` for keys that win the real Lode Runner. Each looks
    at no more than `budget` states.
    """
    budget = None if budget is None else _arguments.whole("budget", budget, 1, 2**32 - 1)
    named = _arguments.path("game", game)
    found = json.loads(_native.check(given("level", level), named, bool(dig), bool(guards), budget))
    return Verdict(**{field.name: found.get(field.name) for field in fields(Verdict)})


def statistics(level: LevelLike, game: str) -> dict[str, int]:
    """What an edited game measures on a level, such as its `regions` and its `path-length`."""
    return dict(_native.statistics(given("level", level), str(game)))


def measure(
    levels: Levels, examples: Levels | None = None, game: PathLike | None = None
) -> dict[str, float]:
    """The measures of `pcgrl eval`, as means over some levels.

    Two or more levels have `diversity` and `nearest`. Examples add `style_distance`, `likeness` and
    the measures of resemblance.
    """
    files = [all_given("levels", levels), all_given("examples", examples)]
    if not files[0]:
        raise ValueError("levels is empty; give at least one")
    return _native.measure(files[0], files[1], _game(game))


def difference(level: LevelLike, other: LevelLike, game: PathLike | None = None) -> float:
    """How much two levels differ, from 0 to 1, as `least_difference` counts it."""
    return _native.difference(given("level", level), given("other", other), _game(game))


def _game(game: PathLike | None) -> Path | None:
    return None if game is None else _arguments.path("game", game)
