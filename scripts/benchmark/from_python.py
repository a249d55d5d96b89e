"""The Python package: its vector environment, and MaskablePPO on that."""

import time
from collections import deque
from pathlib import Path

import gymnasium
import numpy as np
import pcgrl

ENVS = 256


def steps_per_second(name: str, seed: int) -> float:
    """Of a random agent on one thread, with resets, observations and masks."""
    envs, rng = gymnasium.make_vec(f"pcgrl/{name}-v0", ENVS), np.random.default_rng(seed)
    assert isinstance(envs, pcgrl.VectorEnv)
    envs.reset(seed=seed)
    steps, seconds = 0, 0.0
    while seconds < 1:
        masks = envs.action_masks()
        actions = (rng.random(masks.shape, np.float32) * masks).argmax(axis=1)
        started = time.perf_counter()
        _, _, terminated, truncated, _ = envs.step(actions)
        seconds += time.perf_counter() - started
        # Each end costs a later step that only resets.
        steps += ENVS - int((terminated | truncated).sum())
    return steps / seconds


class Finish:
    """Says when 90% of the latest whole updates' episodes, 300 or more, were playable."""

    def __init__(self) -> None:
        self.updates: deque[tuple[float, int]] = deque()

    def is_reached(self, playable: float, episodes: int) -> bool:
        self.updates.append((playable, episodes))
        while sum(count for _, count in self.updates) - self.updates[0][1] >= 300:
            self.updates.popleft()
        won, played = map(sum, zip(*self.updates, strict=True))
        return bool(played >= 300 and won >= 0.9 * played)


def maskable_ppo(example: Path, steps: int, seed: int) -> tuple[float, int]:
    """The seconds and the steps that the example takes to that finish."""
    from maskable_ppo import learner
    from stable_baselines3.common.callbacks import BaseCallback

    class Watch(BaseCallback):
        def _on_rollout_start(self) -> None:
            if ends and finish.is_reached(sum(ends), len(ends)):
                reached.append((time.perf_counter() - started, self.num_timesteps))
            ends.clear()

        def _on_step(self) -> bool:
            ends.extend(info["is_success"] for info in self.locals["infos"] if info)
            return not reached

    model, finish = learner(str(example), seed), Finish()
    ends: list[bool] = []
    reached: list[tuple[float, int]] = []
    started = time.perf_counter()
    model.learn(steps, Watch())
    if not reached:
        raise SystemExit(f"MaskablePPO did not reach 90% playable with seed {seed}")
    return reached[0]
