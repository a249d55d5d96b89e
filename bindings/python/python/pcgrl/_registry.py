"""The ids that Gymnasium knows the environments by."""

import gymnasium

EDITED_GAMES = ("binary", "zelda", "sokoban", "dungeon", "lode-runner")
REPRESENTATIONS = ("narrow", "turtle", "wide")
GAMES_WITH_EXAMPLES = ("lode-runner", "dungeon", "keep", "platformer")


def register() -> tuple[str, ...]:
    def title(game: str) -> str:
        return game.title().replace("-", "")

    arguments = {"WFC": {"representation": "wfc"}}
    for game in GAMES_WITH_EXAMPLES:
        arguments[f"{title(game)}-WFC"] = {"game": game, "representation": "wfc"}
    for game in EDITED_GAMES:
        for kind in REPRESENTATIONS:
            arguments[f"{title(game)}-{title(kind)}"] = {"game": game, "representation": kind}
    for name, kwargs in arguments.items():
        # A wrapper would hide `action_masks`, and the environment makes these checks itself.
        gymnasium.register(
            f"pcgrl/{name}-v0",
            entry_point="pcgrl:Env",
            vector_entry_point="pcgrl:VectorEnv",
            kwargs=kwargs,
            order_enforce=False,
            disable_env_checker=True,
        )
    return tuple(f"pcgrl/{name}-v0" for name in arguments)
