// Playing a level of any other game, a move at a time. The server runs the rules.

import { askAtOnce } from "./api.js";
import { characterOf, withCharacter } from "./art.js";
import { complain, say } from "./dom.js";
import { isCurrent, viewport } from "./film.js";
import { metronome, nextKeys, offerAgain, waitFor } from "./keyboard.js";
import { drawPlayer } from "./pictures.js";
import { drawTiles, ENDS, forgetTiles, playRounds, textOf } from "./round.js";
import { state } from "./store.js";

const MOVES_A_SECOND = 9;

/** The last frame. */
let shown = null;

/** Draws the last frame, as is needed when the stage has been resized. */
export function drawAgain() {
  forgetTiles();
  if (shown && isCurrent(shown.film)) draw();
}

function draw() {
  const [{ picture, changes, player }, { tiles }] = [shown, state.project.game];
  const [figure, changed] = [tiles.at(-1).character, new Map(changes)];
  const under = (own) => (tiles.find((tile) => tile.character === own).is_taken ? tiles[0].character : own);
  const keyNow = (key, at) => {
    const character = changed.get(at) ?? characterOf(key);
    return withCharacter(key, character === figure ? under(characterOf(key)) : character);
  };
  const [pen, side] = drawTiles(picture, keyNow, (x, y) => x === player[0] && y === player[1]);
  drawPlayer(pen, figure, ...player, side);
  viewport.follow(player);
}

function advice({ gold }) {
  const { movement, digs, is_only_explored } = state.project.game;
  const keys = { jumping: "Arrows move, and Up or Space jumps", ladders: "Arrows run and climb" }[movement];
  const aim = gold ? ` ${gold} to collect.` : is_only_explored ? " There is nothing to win by." : "";
  return `${keys ?? "Arrows move"}${digs ? ", and Z and X dig" : ""}. Esc stops.${aim}`;
}

/** Lets the designer play until it is stopped. `ended` is called if it cannot go on. */
export const playLevel = (ended) => playRounds(playOnce, ended);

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
