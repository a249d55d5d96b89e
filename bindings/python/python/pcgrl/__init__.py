"""Level generation as reinforcement learning: fast environments, and pcgrl's trained generators.

Importing this registers the environments with Gymnasium, under `pcgrl/`.
"""

from pcgrl import _native, _registry
from pcgrl._episodes import NO_TILE, Transition
from pcgrl.env import Env
from pcgrl.errors import GenerationError
from pcgrl.generator import Generator
from pcgrl.levels import Level
from pcgrl.measures import Verdict, check, difference, measure, statistics
from pcgrl.vector import VectorEnv

__version__ = _native.VERSION
__all__ = [
    "ENV_IDS",
    "NO_TILE",
    "Env",
    "GenerationError",
    "Generator",
    "Level",
    "Transition",
    "VectorEnv",
    "Verdict",
    "check",
    "difference",
    "measure",
    "statistics",
]

ENV_IDS = _registry.register()
