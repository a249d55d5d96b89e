"""The paper's stack: sb3-contrib's MaskablePPO on PyTorch, at its default settings."""

import json
import time
import tomllib
from pathlib import Path
from typing import Any

import gymnasium
import numpy as np
from sb3_contrib import MaskablePPO
from stable_baselines3.common.torch_layers import BaseFeaturesExtractor
from torch import Tensor, nn, zeros

Info = dict[str, object]


class Replay(gymnasium.Env):
    """Shows what `record` wrote, over and over, whatever the actions are. It costs nothing."""

    def __init__(self, recording: bytes) -> None:
        header, body = recording.split(b"\n", 1)
        spaces = json.loads(header)
        (planes, height, width), actions = spaces["shape"], spaces["actions"]
        steps = np.frombuffer(body, np.uint8).reshape(-1, height * width + actions + 1)
        packed = steps[:, : height * width].reshape(-1, 1, height, width)
        self.views = np.unpackbits(packed, 1, planes, "little").astype(np.float32)
        self.masks = steps[:, height * width : -1].astype(bool)
        self.ends = steps[:, -1].astype(bool)
        self.observation_space = gymnasium.spaces.Box(0, 1, spaces["shape"], np.float32)
        self.action_space = gymnasium.spaces.Discrete(actions)
        self.now = 0

    def reset(self, **_: object) -> tuple[object, Info]:
        return self.views[self.now], {}

    def step(self, action: int) -> tuple[object, float, bool, bool, Info]:
        ended = bool(self.ends[self.now])
        self.now = (self.now + 1) % len(self.views)
        return self.views[self.now], float(action % 2), ended, False, {}

    def action_masks(self) -> object:
        return self.masks[self.now]


class Trunk(BaseFeaturesExtractor):
    """The layers of a pcgrl config's `[network]`, which the actor and the critic share."""

    def __init__(self, space: gymnasium.spaces.Box, network: dict[str, Any]) -> None:
        super().__init__(space, network["dense"][-1])
        self.layers = nn.Sequential()
        depth = space.shape[0]
        for layer in network["convolutions"]:
            convolution = nn.Conv2d(depth, layer["channels"], layer["kernel"], layer["stride"])
            self.layers.extend([convolution, nn.ReLU()])
            depth = layer["channels"]
        self.layers.append(nn.Flatten())
        inputs = self.layers(zeros(1, *space.shape)).shape[1]
        for outputs in network["dense"]:
            self.layers.extend([nn.Linear(inputs, outputs), nn.ReLU()])
            inputs = outputs

    def forward(self, views: Tensor) -> Tensor:
        return self.layers(views)


class PaperStack(MaskablePPO):
    """MaskablePPO with the network of `config`, and a clock on its update."""

    def __init__(self, recording: bytes, config: Path, seed: int) -> None:
        settings = tomllib.loads(config.read_text())
        trunk = {
            "features_extractor_class": Trunk,
            "features_extractor_kwargs": {"network": settings["network"]},
            "net_arch": [],
        }
        super().__init__(
            "CnnPolicy", Replay(recording), policy_kwargs=trunk, device="cpu", seed=seed
        )
        ppo = settings["ppo"]
        batch = (ppo["environments"] * ppo["rollout_steps"], ppo["minibatch"], ppo["epochs"])
        if batch != (self.n_steps, self.batch_size, self.n_epochs):
            raise SystemExit(f"{config}: its batch is no longer MaskablePPO's default")

    def train(self) -> None:
        started = time.perf_counter()
        super().train()
        self.update_seconds = time.perf_counter() - started

    def time_iteration(self) -> tuple[float, float]:
        """Plays a rollout and learns from it. Gives the steps a second, and the update's seconds."""
        started = time.perf_counter()
        self.learn(self.n_steps, reset_num_timesteps=False)
        return self.n_steps / (time.perf_counter() - started), self.update_seconds
