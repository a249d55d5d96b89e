// Playing a level of any other game, a move at a time. The server runs the rules.

import { askAtOnce } from "./api.js";
import { art, characterOf, withCharacter } from "./art.js";
import { $, complain, say } from "./dom.js";
import { isCurrent, viewport } from "./film.js";
import { metronome, nextKeys, offerAgain, startPlaying, waitFor } from "./keyboard.js";
import { drawPlayer, drawTile } from "./pictures.js";
import { attempt, chosenLevel, state } from "./store.js";

const MOVES_A_SECOND = 9;
export const ENDS = { won: ["You won.", "won"], fell: ["That was the end of you.", "lost"] };

/** The last frame, and the key that is on the stage at each place. */
let shown = null;
let drawn = [];

/** Draws the last frame, as is needed when the stage has been resized. */
export function drawAgain() {
  drawn = [];
  if (shown && isCurrent(shown.film)) draw();
}

function draw() {
  const [{ picture, changes, player }, { tiles }] = [shown, state.project.game];
  const [pen, side] = [$("stage").getContext("2d"), $("stage").width / picture.width];
  const [figure, changed] = [tiles.at(-1).character, new Map(changes)];
  const under = (own) => (tiles.find((tile) => tile.character === own).is_taken ? tiles[0].character : own);
  const own = player[1] * picture.width + player[0];
  picture.cells.forEach((key, at) => {
    const character = changed.get(at) ?? characterOf(key);
    const now = withCharacter(key, character === figure ? under(characterOf(key)) : character);
    if (drawn[at] === now && at !== own) return;
    const [x, y] = [at % picture.width, Math.floor(at / picture.width)];
    pen.clearRect(x * side, y * side, side, side);
    drawTile(pen, art(now), x, y, side);
    drawn[at] = at === own ? null : now;
  });
  drawPlayer(pen, figure, ...player, side);
  viewport.follow(player);
}

function advice({ gold }) {
  const { movement, digs, is_only_explored } = state.project.game;
  const keys = { jumping: "Arrows move, and Up or Space jumps", ladders: "Arrows run and climb" }[movement];
  const aim = gold ? ` ${gold} to collect.` : is_only_explored ? " There is nothing to win by." : "";
  return `${keys ?? "Arrows move"}${digs ? ", and Z and X dig" : ""}. Esc stops.${aim}`;
}

export const textOf = ({ cells, width }) => cells.map((key, at) => characterOf(key) + ((at + 1) % width ? "" : "\n")).join("");

/** Lets the designer play until it is stopped. `ended` is called if it cannot go on. */
export async function playLevel(ended) {
  const level = chosenLevel();
  if (!level || state.busy) return;
  const own = startPlaying();
  viewport.redraw();
  const game = await attempt("rules");
  while (game && (await playOnce(own, game, level)));
  if (isCurrent(own.film)) ended();
}

/** Gives whether the designer wants another try. */
async function playOnce(own, game, { picture }) {
  const [request, nextMove] = [{ game, level: textOf(picture), moves: "" }, metronome(MOVES_A_SECOND)];
  for (let held = null; ; held = await nextKeys(own)) {
    const frame = await askAtOnce("step", { ...request, held }).catch(complain);
    if (!frame || !isCurrent(own.film)) return false;
    request.moves += frame.made ?? "";
    shown = { ...frame, picture, film: own.film };
    if (held === null) drawAgain();
    else draw();
    if (frame.end !== "playing") return offerAgain(own, ...ENDS[frame.end]);
    say(advice(frame));
    await (frame.made ? nextMove() : waitFor(own, Boolean));
  }
}
