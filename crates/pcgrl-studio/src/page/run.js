// Playing a level of a game with physics in real time, or watching that be done. The server runs the simulation.

import { askAtOnce } from "./api.js";
import { characterOf, cutOut, withCharacter } from "./art.js";
import { complain, say, sleep } from "./dom.js";
import { isCurrent, startFilm, viewport } from "./film.js";
import { nextKeys, offerAgain, waitFor } from "./keyboard.js";
import { drawTiles, ENDS, forgetTiles, playRounds, textOf } from "./round.js";
import { attempt, chosenLevel, state } from "./store.js";

const NUMBERS = { l: 1, r: 2, u: 4, d: 8, ".": 16 };
/** Lost time beyond this many frames is not made up. */
const MOST_FRAMES = 8;
const HOLD_MS = 600;

/** The last frame. */
let shown = null;

/** Draws the last frame, as is needed when the stage has been resized. */
export function drawAgain() {
  forgetTiles();
  if (shown && isCurrent(shown.film)) draw();
}

function draw() {
  const [{ picture, cleared, player, body }, { tiles }] = [shown, state.project.game];
  const [figure, gone] = [tiles.at(-1).character, new Set(cleared.map(([x, y]) => y * picture.width + x))];
  const [left, top, width, height] = body;
  const keyNow = (key, at) => (gone.has(at) || characterOf(key) === figure ? withCharacter(key, tiles[0].character) : key);
  const [pen, side] = drawTiles(picture, keyNow, (x, y) => x + 2 > left && x - 1 < left + width && y + 2 > top && y - 1 < top + height);
  const box = body.map((tiles) => tiles * side);
  pen.fillStyle = "#0c0e15c0";
  pen.fillRect(...box);
  pen.drawImage(cutOut(figure), ...box);
  viewport.follow(player);
}

/** Shows the start of a level. Gives a function that plays some frames, unless the film has been stopped. */
async function begin(film, game, { picture }) {
  const level = textOf(picture);
  const show = async (question) => {
    const frame = await askAtOnce("run", { game, level, ...question }).catch(complain);
    if (!frame || !isCurrent(film)) return false;
    shown = { ...frame, picture, film };
    draw();
    return true;
  };
  forgetTiles();
  return (await show({})) && ((keys) => show({ motion: shown.motion, cleared: shown.cleared, keys }));
}

/** Gives a function that waits until a frame is due, and says how many are. */
function clock(rate) {
  let played = performance.now();
  return async () => {
    await sleep(played + 1000 / rate - performance.now());
    const due = Math.max(1, Math.floor(((performance.now() - played) * rate) / 1000));
    played += (1000 * due) / rate;
    return Math.min(due, MOST_FRAMES);
  };
}

/** Lets the designer play until it is stopped. `ended` is called if it cannot go on. */
export const playLevel = (ended) => playRounds(playOnce, ended);

/** Gives whether the designer wants another try. */
async function playOnce(own, game, level) {
  const play = await begin(own.film, game, level);
  if (!play) return false;
  const isTopDown = game.movement === "top-down";
  const climbs = isTopDown || game.tiles.some((tile) => tile.is.includes("climbable") || tile.is.includes("rope"));
  const advice = `Arrows move${isTopDown ? "" : climbs ? ", and Space jumps" : ", and Up or Space jumps"}. Esc stops.`;
  const numberOf = (key) => NUMBERS[key === "u" && !climbs ? "." : key] ?? 0;
  say(advice);
  await waitFor(own, Boolean);
  for (const framesDue = clock(shown.frame_rate); shown.end === "playing"; ) {
    const [frames, held] = [await framesDue(), await nextKeys(own)];
    if (!(await play(Array(frames).fill([...held].reduce((sum, key) => sum | numberOf(key), 0))))) return false;
    say(shown.gold ? `${advice} ${shown.gold} to collect.` : advice);
  }
  return offerAgain(own, ...ENDS[shown.end]);
}

/** Shows the keys that win the level. */
export async function watchSolution(ended) {
  const level = chosenLevel();
  if (!level || state.busy) return;
  const film = startFilm("replay");
  const game = await attempt("rules");
  const keys = game && (await askAtOnce("keys", { game, level: textOf(level.picture) }).catch(complain));
  if (keys === null) complain(new Error("No keys that win this level were found."));
  const play = keys && (await begin(film, game, level));
  for (let played = 0, framesDue = play && clock(shown.frame_rate); play && played < keys.length; ) {
    if (!(await play(keys.slice(played, (played += await framesDue()))))) break;
    say(`Frame ${Math.min(played, keys.length)} of ${keys.length}.`);
  }
  await sleep(HOLD_MS);
  if (isCurrent(film)) ended();
}
