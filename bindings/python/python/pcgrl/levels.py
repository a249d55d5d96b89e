"""Levels, and the forms in which functions take them."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from pcgrl import _arguments


@dataclass(frozen=True)
class Level:
    """A generated level. `str` gives its text, and two with the same text are equal."""

    text: str
    tiles: NDArray[np.uint8] = field(compare=False, repr=False)
    """As `[y, x]`. Each is an index into the generator's `legend`."""
    layers: dict[str, NDArray[np.int64]] = field(compare=False, repr=False)
    """If the generator learnt from a designer's maps, the IDs in each of their layers."""
    meets_request: bool = field(compare=False)
    """Only a raw level may not."""
    guarantee: str | None = field(compare=False)
    """What was proved of it, such as "beatable". Plain WFC proves nothing."""
    start: tuple[int, int] | None = field(compare=False, repr=False)
    """Where play starts, as `(x, y)`."""
    solution: list[str] | None = field(compare=False, repr=False)
    """The moves that win it, if they are known. A raw level has none."""
    keys: list[int] | None = field(compare=False, repr=False)
    """With physics, the keys that win it, and whose way those moves trace.

    Each frame has the sum of 1 for left, 2 for right, 4 for up, 8 for down and 16 for jump.
    """
    attempt: int = field(compare=False, repr=False)
    """The attempts that went before the one that made it."""

    def __str__(self) -> str:
        return self.text


# A string with a line break is a level's text. Any other is a file's name.
LevelLike: TypeAlias = Level | _arguments.PathLike
Levels: TypeAlias = LevelLike | Iterable[LevelLike]


def given(name: str, level: object) -> str | Path:
    """A level's text, or its file."""
    if isinstance(level, Level):
        return level.text
    if isinstance(level, str) and "\n" in level:
        return level
    if not isinstance(level, str | os.PathLike):
        hint = ", as from `text()`" if isinstance(level, np.ndarray) else ""
        raise TypeError(f"{name} is a {type(level).__name__}; give a Level, a path, or text{hint}")
    return _arguments.existing(name, level)


def all_given(name: str, levels: Levels | None) -> list[str | Path]:
    if levels is None:
        return []
    if isinstance(levels, str) or not isinstance(levels, Iterable):
        return [given(name, levels)]
    return [given(f"{name}[{at}]", level) for at, level in enumerate(levels)]


@contextmanager
def as_files(name: str, levels: Levels | None) -> Iterator[list[Path]]:
    """Examples are read from files, so texts are put in some for a while."""
    with TemporaryDirectory() as folder:

        def file(at: int, level: str | Path) -> Path:
            if isinstance(level, Path):
                return level
            written = Path(folder, f"{name}[{at}].txt")
            written.write_text(level, encoding="utf-8")
            return written

        try:
            yield [file(at, level) for at, level in enumerate(all_given(name, levels))]
        except ValueError as error:
            error.args = (str(error).replace(folder + os.sep, "").replace("].txt", "]"),)
            raise
