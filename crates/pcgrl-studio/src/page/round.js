// What playing a level has in common, whether it goes by moves or by frames.

import { art, characterOf } from "./art.js";
import { $ } from "./dom.js";
import { isCurrent, viewport } from "./film.js";
import { startPlaying } from "./keyboard.js";
import { drawTile } from "./pictures.js";
import { attempt, chosenLevel, state } from "./store.js";

export const ENDS = { won: ["You won.", "won"], fell: ["That was the end of you.", "lost"] };

/** The key that is on the stage at each place. */
let drawn = [];

export const textOf = ({ cells, width }) => cells.map((key, at) => characterOf(key) + ((at + 1) % width ? "" : "\n")).join("");

/** Has the next `drawTiles` draw every place. */
export function forgetTiles() {
  drawn = [];
}

/** Draws the places whose keys have changed, and those that the player covers or did. Gives the pen, and a tile's side. */
export function drawTiles({ cells, width }, keyNow, isCovered) {
  const [pen, side] = [$("stage").getContext("2d"), $("stage").width / width];
  cells.forEach((key, at) => {
    const [now, x, y] = [keyNow(key, at), at % width, Math.floor(at / width)];
    if (drawn[at] === now && !isCovered(x, y)) return;
    pen.clearRect(x * side, y * side, side, side);
    drawTile(pen, art(now), x, y, side);
    drawn[at] = isCovered(x, y) ? null : now;
  });
  return [pen, side];
}

/** Lets the designer play for as long as `playOnce` says that another try is wanted. `ended` is called if it cannot go on. */
export async function playRounds(playOnce, ended) {
  const level = chosenLevel();
  if (!level || state.busy) return;
  const own = startPlaying();
  viewport.redraw();
  const game = await attempt("rules");
  while (game && (await playOnce(own, game, level)));
  if (isCurrent(own.film)) ended();
}
