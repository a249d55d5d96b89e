"""A check for `pcgrl generate --check`: can the player of Arcade's platform tutorial cross a map?

    python play_in_arcade.py MAP.json

A bot tries steps and jumps in Arcade's own physics engine, with no window. The exit status is 0 if
it gets across. Otherwise it is 1, and the place where the bot got stuck is printed for repair.
It needs `pip install arcade==3.3.3`. Put your own game's numbers and layers below.
"""

import heapq
import sys

import pyglet

pyglet.options.shadow_window = False
import arcade

SCALING, TILE = 0.5, 64
WIDTH, HEIGHT = 64, 95
# In pixels a frame.
RUN, JUMP, GRAVITY = 5, 20, 1
WALLS, DEADLY = "Platforms", "Don't Touch"
# The columns at each end in which play starts and is won.
ENDS = 4

Position = tuple[float, float]
# The speed of a jump, a direction, and the frames in which that is held. The boldest come first.
Move = tuple[int, int, range]
MOVES: list[Move] = [
    (jump, way, held)
    for way in (1, -1)
    for jump, held in [
        (JUMP, range(99)),
        (0, range(6)),
        (0, range(40)),
        *((JUMP, range(start, end)) for end in (32, 24, 14) for start in (0, 8)),
        (JUMP, range(14, 99)),
    ]
]


class Game:
    def __init__(self, path: str) -> None:
        self.map = arcade.load_tilemap(path, SCALING, use_spatial_hash=True, lazy=True)
        self.walls, self.deadly = (self.map.sprite_lists[name] for name in (WALLS, DEADLY))
        self.player = arcade.SpriteSolidColor(WIDTH, HEIGHT)
        self.engine = arcade.PhysicsEnginePlatformer(self.player, None, GRAVITY, walls=self.walls)

    def is_alive(self) -> bool:
        is_inside = self.player.top > 0 and 0 < self.player.center_x < self.map.width * TILE
        return is_inside and not self.player.collides_with_list(self.deadly)

    def starts(self) -> list[Position]:
        found = []
        for wall in self.walls:
            self.player.position = spot = (wall.center_x, wall.top + 1 + HEIGHT / 2)
            is_free = self.is_alive() and not self.player.collides_with_list(self.walls)
            if is_free and spot[0] < ENDS * TILE:
                found.append(spot)
        return found

    def land(self, start: Position, move: Move) -> Position | None:
        """Where the player next stands after a move, unless it is fatal."""
        jump, way, held = move
        self.player.position, self.player.change_y = start, jump
        for frame in range(600):
            self.player.change_x = way * RUN * (frame in held)
            self.engine.update()
            if not self.is_alive():
                break
            if frame >= 5 and self.player.change_y <= 0 and self.engine.can_jump():
                return self.player.center_x, self.player.center_y
        return None


def main() -> int:
    game = Game(sys.argv[1])
    reached = {(x // 16, y // 16): (x, y) for x, y in game.starts()}
    # The next move to try from each position, with the furthest right first.
    queue = sorted((-x, y, 0) for x, y in reached.values())
    while queue:
        leftwards, y, number = heapq.heappop(queue)
        if number + 1 < len(MOVES):
            heapq.heappush(queue, (leftwards, y, number + 1))
        if (landed := game.land((-leftwards, y), MOVES[number])) is None:
            continue
        x, y = landed
        if x >= (game.map.width - ENDS) * TILE:
            return 0
        if (x // 16, y // 16) not in reached:
            reached[x // 16, y // 16] = landed
            heapq.heappush(queue, (-x, y, 0))
    if reached:
        x, y = max(reached.values())
        # Arcade counts rows from the bottom, and pcgrl from the top.
        print(f"{int(x // TILE) + 1},{game.map.height - 1 - int(y // TILE)}")
    return 1


if __name__ == "__main__":
    sys.exit(main())
