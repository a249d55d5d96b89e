"""Checking arguments, with errors that name them."""

import errno
import json
import numbers
import operator
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

PathLike: TypeAlias = str | os.PathLike[str]

MAX_SEED = 2**64 - 1


def whole(name: str, value: object, least: int, most: int) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise TypeError(f"{name} is {value!r}; give a whole number")
    if not least <= (number := operator.index(value)) <= most:
        raise ValueError(f"{name} is {value}; use {least} to {most}")
    return number


def path(name: str, value: object) -> Path:
    if not isinstance(value, str | os.PathLike):
        raise TypeError(f"{name} is a {type(value).__name__}; give a name or a path")
    return Path(value)


def existing(name: str, value: object) -> Path:
    if not (found := path(name, value)).exists():
        raise FileNotFoundError(errno.ENOENT, f"{name}: no such file or folder", str(found))
    return found


def as_json(settings: Mapping[str, Any]) -> str:
    """Settings for the native part. One that is None is left out."""

    def plain(name: str, value: object) -> object:
        if isinstance(value, np.generic | np.ndarray):
            value = value.tolist()
        if isinstance(value, Mapping):
            given = ((key, inner) for key, inner in value.items() if inner is not None)
            return {str(key): plain(f"{name}.{key}".lstrip("."), inner) for key, inner in given}
        if isinstance(value, list | tuple):
            return [plain(name, item) for item in value]
        if isinstance(value, os.PathLike):
            return os.fspath(value)
        if not isinstance(value, str | int | float):
            raise TypeError(f"{name} is {value!r}; give a number, a string, a list or a dict")
        if not isinstance(value, str) and not abs(value) < 2**63:
            raise ValueError(f"{name} is {value}; give a finite number below 2**63")
        return value

    return json.dumps(plain("", settings))
