"""Trains sb3-contrib's MaskablePPO to make Lode Runner levels by WFC, and scores it beside plain WFC.

pip install sb3-contrib
python maskable_ppo.py LEVEL.txt
"""

import sys
from collections.abc import Callable
from typing import Any

import numpy as np
import torch
from sb3_contrib import MaskablePPO
from sb3_contrib.common.maskable.policies import MaskableMultiInputActorCriticPolicy
from stable_baselines3.common.torch_layers import BaseFeaturesExtractor
from stable_baselines3.common.vec_env import VecEnv
from torch import Tensor, nn

import pcgrl

STEPS = 2_000_000
WIDTH = 128


class Envs(VecEnv):
    """pcgrl's vector environment, as Stable-Baselines3 wants one."""

    def __init__(self, envs: pcgrl.VectorEnv, seed: int) -> None:
        self.envs, self.first_seed = envs, seed
        super().__init__(envs.num_envs, envs.single_observation_space, envs.single_action_space)

    def reset(self) -> Any:
        return self.envs.reset(seed=self.first_seed)[0]

    def step_async(self, actions: Any) -> None:
        self.actions = actions

    def step_wait(self) -> Any:
        observations, rewards, done, _, info = self.envs.step(self.actions)  # WFC never truncates.
        infos: list[dict[str, bool]] = [{} for _ in done]
        for at in np.flatnonzero(done):
            infos[at]["is_success"] = info["final_info"]["is_success"][at]
        return observations, rewards, done, infos

    def env_method(self, method_name: str, *_: Any, **__: Any) -> Any:
        return getattr(self.envs, method_name)()

    def get_attr(self, attr_name: str, indices: Any = None) -> list[Any]:
        return [getattr(self.envs, attr_name)] * self.num_envs

    def set_attr(self, attr_name: str, value: Any, indices: Any = None) -> None:
        setattr(self.envs, attr_name, value)

    def env_is_wrapped(self, wrapper_class: Any, indices: Any = None) -> list[bool]:
        return [False] * self.num_envs

    def close(self) -> None:
        self.envs.close()


class Body(BaseFeaturesExtractor):
    """The layers of configs/lode-runner.toml. The log prior is handed on beside their output."""

    def __init__(self, space: Any) -> None:
        super().__init__(space, WIDTH)
        self.look = nn.Sequential(
            nn.Conv2d(space["view"].shape[0], 32, 3, 3), nn.ReLU(), nn.Flatten()
        )
        inputs = 32 * 3 * 3 + space["scalars"].shape[0]
        self.think = nn.Sequential(
            nn.Linear(inputs, WIDTH), nn.ReLU(), nn.Linear(WIDTH, WIDTH), nn.ReLU()
        )

    def forward(self, seen: dict[str, Tensor]) -> Tensor:
        hidden = self.think(torch.cat([self.look(seen["view"]), seen["scalars"]], 1))
        return torch.cat([hidden, seen["log_prior"]], 1)


class Policy(MaskableMultiInputActorCriticPolicy):
    """Adds the log prior to the logits, so that the untrained policy is plain WFC."""

    def _get_action_dist_from_latent(self, latent_pi: Tensor) -> Any:
        logits = self.action_net(latent_pi[:, :WIDTH]) + latent_pi[:, WIDTH:]
        return self.action_dist.proba_distribution(action_logits=logits)

    def _build(self, lr_schedule: Callable[[float], float]) -> None:
        super()._build(lr_schedule)
        self.value_net.register_forward_pre_hook(lambda _, inputs: inputs[0][:, :WIDTH])


def learner(example: str, seed: int) -> MaskablePPO:
    envs = pcgrl.VectorEnv(128, config="lode-runner", examples=example, autoreset_mode="SameStep")
    return MaskablePPO(
        Policy,
        Envs(envs, seed=1000 * seed),
        policy_kwargs={"features_extractor_class": Body, "net_arch": []},
        learning_rate=lambda left: 0.004 * left,
        n_steps=128,
        batch_size=1024,
        n_epochs=1,
        gamma=0.995,
        vf_coef=0.25,
        seed=seed,
    )


def score(name: str, model: MaskablePPO | None, example: str) -> None:
    """Prints the measures of 300 raw attempts. With no model, the prior alone chooses."""
    env, rng = pcgrl.Env(config="lode-runner", examples=example), np.random.default_rng(0)
    won = []
    for seed in range(300):
        (seen, info), done = env.reset(seed=10**6 + seed), False
        while not done:
            if model:
                action = int(model.predict(seen, action_masks=env.action_masks())[0])
            else:
                weights = np.exp(seen["log_prior"].astype(float)) * env.action_masks()
                action = rng.choice(len(weights), p=weights / weights.sum())
            seen, _, done, _, info = env.step(action)
        won += [env.text()] * info["is_success"]
    print(f"{name}: {len(won) / 300:.0%} playable")
    if len(won) > 1:
        gold, looks = np.mean([it.count("G") for it in won]), pcgrl.measure(won, example)
        print(f"  gold {gold:.1f}, diversity {looks['diversity']:.2f}, ", end="")
        print(f"style distance {looks['style_distance']:.2f}\n{won[0]}")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    score("Plain WFC", None, sys.argv[1])
    score("MaskablePPO", learner(sys.argv[1], seed=1).learn(STEPS), sys.argv[1])
