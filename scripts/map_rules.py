"""Plays a map by a game file's roles and by moves in turns, with no code of the product's.

From above, those are the game's own moves. In a side view they are looser than its physics,
except that a jump cannot go out and back round an overhang.
"""

import math
import tomllib
from collections.abc import Iterator
from itertools import permutations
from pathlib import Path

from map_files import Json, Map, Place, Tile

# A place, and the tiles that a jump has risen and gone sideways.
State = tuple[int, int, int, int]

STEPS = [(-1, 0), (1, 0), (0, -1), (0, 1)]


def is_marked(tile: Tile, mark: Json) -> bool:
    if "ids" in mark:
        return tile.tileset == mark["tileset"] and tile.id in mark["ids"]
    return any(mark[key] in tile.marks for key in ("property", "class") if key in mark)


class Level:
    def __init__(self, made: Map, game: Path) -> None:
        self.game = tomllib.loads(game.read_text())
        self.is_top_down = self.game["movement"] == "top-down"
        weakest = self.game.get("weakest", [])
        self.height = max((math.ceil(it["height"] + it["size"][1]) for it in weakest), default=0)
        self.length = max((math.ceil(it["length"] + it["size"][0]) for it in weakest), default=0)
        self.rows = max((math.ceil(it["size"][1]) for it in weakest), default=1)
        self.roles = {(x, y): "" for x in range(made.width) for y in range(made.height)}
        self.bottom = made.height - 1
        # Whatever an object has been put on.
        self.under: list[str] = []
        for kind in self.game["tiles"]:
            for mark in kind.get("where", []):
                for place, stack in made.stacks.items():
                    if any(is_marked(tile, mark) for tile in stack):
                        self.roles[place] = kind["is"][0]
                for name, left, top, width, height in made.objects:
                    if name == mark.get("object"):
                        y = top + (height / 2 if self.is_top_down else max(0, height - 0.01))
                        place = math.floor(left + width / 2), math.floor(y)
                        self.under.append(self.roles[place])
                        self.roles[place] = kind["is"][0]

    def all(self, role: str) -> list[Place]:
        return [place for place, own in self.roles.items() if own == role]

    def is_open(self, x: int, y: int) -> bool:
        is_pit = y == self.bottom and not self.is_top_down
        return self.roles.get((x, y), "solid") not in ("solid", "deadly") and not is_pit

    def fits(self, x: int, y: int) -> bool:
        """Whether a place is in an open column as tall as the player, as a foothold must be."""
        tops = range(y - self.rows + 1, y + 1)
        return any(all(self.is_open(x, top + row) for row in range(self.rows)) for top in tops)

    def has_footing(self, x: int, y: int) -> bool:
        hangs = self.roles[x, y] in ("climbable", "rope")
        stands = self.roles.get((x, y + 1)) in ("solid", "climbable", "platform")
        return self.is_top_down or hangs or stands

    def moves(self, state: State) -> Iterator[State]:
        x, y, risen, gone = state
        if self.is_top_down:
            yield from ((x + right, y + down, 0, 0) for right, down in STEPS)
            return
        footing = self.has_footing(x, y)
        if footing or (gone == 0 and 0 < risen < self.height):
            yield x, y - 1, 1 if footing else risen + 1, 0
        falls = self.roles.get((x, y + 1)) != "platform"
        if falls:
            yield x, y + 1, 0, 0
        for side in (x - 1, x + 1):
            if footing:
                yield side, y, 0, 0
            if risen and gone < self.length:
                yield side, y, risen, gone + 1
            has_room = self.is_open(side, y) or self.is_open(x, y + 1)
            if has_room and self.roles.get((side, y + 1)) != "platform":
                yield side, y + 1, 0, 0

    def search(self, starts: list[State]) -> dict[State, State | None]:
        """Each state that can be reached, with the one before it on a shortest way."""
        before: dict[State, State | None] = dict.fromkeys(starts)
        for state in (todo := list(starts)):
            for after in self.moves(state):
                if after not in before and self.is_open(*after[:2]):
                    before[after] = state
                    todo.append(after)
        return before

    def visits(self, order: list[list[Place]]) -> bool:
        """Whether one play passes through one place of each list in turn."""
        states = [(*self.all("start")[0], 0, 0)]
        for places in order:
            states = [state for state in self.search(states) if state[:2] in places]
        return bool(states)

    def flaw(self) -> str | None:
        """What keeps it from being completable, and from being explorable if the game asks that."""
        if len(self.all("start")) != 1 or any(self.under):
            return "it has not one start, or an object is not on open ground"
        roles = [role for kind in self.game["tiles"] for role in kind["is"]]
        gold, end = self.all("collected"), [self.all("goal")] if "goal" in roles else []
        if "collected" in roles and not gold:
            return "it has no gold"
        orders = [tuple(gold)] if self.is_top_down else permutations(gold)
        if not any(self.visits([[place] for place in order] + end) for order in orders):
            return "no play collects all its gold and ends at a goal"
        reached = {state[:2] for state in self.search([(*self.all("start")[0], 0, 0)])}
        floor = {it for it in self.roles if self.fits(*it) and self.has_footing(*it)}
        shares = {
            "floor": len(reached & floor) / len(floor),
            "area": len(reached) / len(self.roles),
        }
        for key, least in self.game.get("explore", {}).items():
            if shares[key] < least - 1e-9:
                return f"the player reaches {shares[key]:.3f} of its {key}, and not {least}"
        return None
