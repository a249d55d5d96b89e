"""Making levels with a trained policy, or with plain WFC."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias, TypedDict

import numpy as np
from typing_extensions import Unpack

from pcgrl import _arguments, _native
from pcgrl.errors import GenerationError
from pcgrl.levels import Level, LevelLike, Levels, all_given, as_files, given

Target: TypeAlias = int | tuple[int, int]
Check: TypeAlias = Callable[[Level], bool | Iterable[tuple[int, int]]]

MAX_COUNT = 1_000_000


class Request(TypedDict, total=False):
    """What levels are asked to be. Each means what the flag of `pcgrl generate` does."""

    size: tuple[int, int] | None
    """As `(width, height)`."""
    guarantee: str | None
    targets: Mapping[str, Target] | None
    """For each name, a value, or the least and the most."""
    max_runs: Mapping[str, int] | None
    """For each tile, its longest straight run."""
    pins: LevelLike | None
    negatives: Levels | None
    after: LevelLike | None
    endless: bool
    redraws: int | None
    random_shape: bool
    change_percentage: float | None
    least_difference: float | None
    unlike: Levels | None
    check: Check | None
    """Your own test of each level, which is called on the thread that asks for them.

    `True` passes the level, and `False` has it made again. Places `(x, y)` are repaired, and an
    empty list of them passes it.
    """
    raw: bool
    budget: int | None
    """The most steps to take, in all attempts together."""


@dataclass
class _Asked:
    """A request as the native part reads it."""

    parts: list[tuple[str, str]]
    pins: str | Path | None
    after: str | Path | None
    negatives: list[str | Path]
    unlike: list[str | Path]
    check: Callable[[dict[str, Any]], list[tuple[int, int]] | None] | None = None


class Generator:
    """All that making levels needs. Threads can share one."""

    def __init__(self, native: _native.Generator) -> None:
        if not isinstance(native, _native.Generator):
            raise TypeError("use Generator.load, Generator.from_bytes or Generator.from_examples")
        self._native = native

    @classmethod
    def load(cls, path: _arguments.PathLike) -> "Generator":
        """Reads the folder that `pcgrl train` wrote, or the file of `pcgrl export`."""
        return cls(_native.Generator.load(_arguments.existing("path", path)))

    @classmethod
    def from_bytes(cls, data: bytes) -> "Generator":
        """Reads the content of such a file."""
        return cls(_native.Generator.from_bytes(bytes(memoryview(data))))

    @classmethod
    def from_examples(
        cls, examples: Levels, game: _arguments.PathLike | None = None, **settings: Any
    ) -> "Generator":
        """Plain WFC, whose levels need not be playable. `settings` are keys of `[wfc]`."""
        if settings.keys() & {"width", "height", "size"}:
            raise TypeError("a generator takes no size; give generate() one, as size=(40, 14)")
        named = None if game is None else _arguments.path("game", game)
        with as_files("examples", examples) as paths:
            if not paths:
                raise ValueError("examples is empty; give at least one level")
            return cls(_native.Generator.from_examples(paths, named, _arguments.as_json(settings)))

    @property
    def size(self) -> tuple[int, int]:
        """The width and the height of its levels, unless a request gives others."""
        return self._native.size()

    @property
    def legend(self) -> str:
        """The character of each tile."""
        return self._native.legend()

    @property
    def game(self) -> str | None:
        """The name of its game."""
        return self._native.game()

    def generate(self, seed: int = 0, **request: Unpack[Request]) -> Level:
        """The level of `pcgrl generate --count 1 --seed SEED`."""
        if levels := self.generate_many(1, seed, **request):
            return levels[0]
        raise GenerationError("the raw attempt ended in a contradiction; try another seed")

    def generate_many(self, count: int, seed: int = 0, **request: Unpack[Request]) -> list[Level]:
        """The levels of `pcgrl generate --count COUNT`, made on all cores.

        A raw request makes `count` attempts, and gives those that finished.
        """
        count = _arguments.whole("count", count, 0, MAX_COUNT)
        seed = _arguments.whole("seed", seed, 0, _arguments.MAX_SEED)
        made = self._native.generate(_read(request), seed, count)
        return [Level(**fields) for fields in made]


def _read(request: Mapping[str, Any]) -> _Asked:
    asked = _Asked([], None, None, [], [])
    for name, value in request.items():
        if name not in Request.__annotations__:
            raise TypeError(f"a request has no `{name}`; use {', '.join(Request.__annotations__)}")
        if value is None:
            continue
        if name in ("pins", "after"):
            setattr(asked, name, given(name, value))
        elif name in ("negatives", "unlike"):
            setattr(asked, name, all_given(name, value))
        elif name == "check":
            asked.check = _native_check(value)
        elif name == "size":
            asked.parts.append((name, "x".join(_pair(name, value, "(width, height)"))))
        elif name == "targets":
            asked.parts += [("target", target) for target in _targets(value)]
        elif name == "max_runs":
            asked.parts += [("max-run", f"{tile}={most}") for tile, most in dict(value).items()]
        else:
            asked.parts.append((name.replace("_", "-"), str(value).lower()))
    return asked


def _native_check(check: Check) -> Callable[[dict[str, Any]], list[tuple[int, int]] | None]:
    """A check that takes a level's fields, and gives its flaws, or `None` if it passes."""
    if not callable(check):
        raise TypeError(f"check is {check!r}; give a function that takes a Level")

    def native(fields: dict[str, Any]) -> list[tuple[int, int]] | None:
        answer: Any = check(Level(**fields))
        if isinstance(answer, bool | np.bool_):
            return None if answer else []
        if not isinstance(answer, Iterable) or isinstance(answer, str):
            raise TypeError(f"the check returned {answer!r}; return True, False or places (x, y)")
        return [(max(int(x), 0), max(int(y), 0)) for x, y in answer] or None

    return native


def _targets(targets: object) -> list[str]:
    if not isinstance(targets, Mapping):
        raise TypeError(f"targets is {targets!r}; give a dict, as in {{'gold': 12}}")

    def spell(name: str, value: object) -> str:
        ends = value if isinstance(value, tuple | list) else (value, value)
        return f"{name}=" + "..".join(_pair(f"targets[{name!r}]", ends, "(least, most)"))

    return [spell(name, value) for name, value in targets.items()]


def _pair(name: str, value: object, form: str) -> list[str]:
    if not isinstance(value, tuple | list) or len(value) != 2:
        raise TypeError(f"{name} is {value!r}; give {form}")
    return [str(_arguments.whole(name, number, 0, 2**32 - 1)) for number in value]
