// Playing a level of Lode Runner against its guards, or watching that be done. The server runs the rules.

import { askAtOnce } from "./api.js";
import { art, cutOut } from "./art.js";
import { $, complain, say, sleep } from "./dom.js";
import { isCurrent, playFilm, startFilm } from "./film.js";
import { metronome, nextKeys, offerAgain, startPlaying, waitFor } from "./keyboard.js";
import { drawTile, pack, render, unpack } from "./pictures.js";
import { attempt, chosenLevel, state } from "./store.js";

const ENDS = {
  won: ["You won.", "won"],
  caught: ["A guard caught you.", "lost"],
  buried: ["A hole closed on you.", "lost"],
  halted: ["A guard had nowhere to come back.", "lost"],
};
/** The ticks in each frame of a solution. */
const HURRY = 2;
const HOLD_MS = 600;

/** The frame on the stage. */
let shown = null;

/** Asks for a frame and draws it. Gives nothing once the film has been stopped. */
async function show(film, request) {
  const frame = await askAtOnce("tick", request).catch(complain);
  if (!frame || !isCurrent(film)) return null;
  shown = { ...frame, film };
  drawAgain();
  return frame;
}

/** Draws the last frame, as is needed when the stage has been resized. */
export function drawAgain() {
  if (!shown || !isCurrent(shown.film)) return;
  const picture = unpack(shown.tiles, shown.picture);
  const [pen, side] = [$("stage").getContext("2d"), $("stage").width / picture.width];
  pen.drawImage(render(picture, side), 0, 0);
  for (const { x, y, depth } of shown.holes) {
    drawTile(pen, art("b"), x, y, side);
    pen.drawImage(art("."), x * side, y * side, side, depth * side);
  }
  for (const [number, { x, y, has_gold, is_respawning }] of [...shown.figures.entries()].reverse()) {
    pen.globalAlpha = is_respawning ? 0.4 : 1;
    drawTile(pen, cutOut(number ? "E" : "M"), x, y, side);
    if (has_gold) drawTile(pen, cutOut("G"), x, y, side);
  }
  pen.globalAlpha = 1;
}

/** Lets the designer play until it is stopped. `ended` is called if it cannot go on. */
export async function playLevel(ended) {
  const level = chosenLevel();
  if (!level || state.busy) return;
  const own = startPlaying();
  const course = await attempt("play", pack([level.picture]));
  // Each further try has other chance.
  for (let seed = course?.seed; course && (await playOnce(own, course, seed)); seed++);
  if (isCurrent(own.film)) ended();
}

/** Gives whether the designer wants another try. */
async function playOnce(own, { level, ticks_a_second }, seed) {
  const [request, nextTick] = [{ level, seed, keys: "" }, metronome(ticks_a_second)];
  let frame = await show(own.film, request);
  if (frame) say("Arrows run and climb, Z and X dig, and Esc stops. Nothing moves until you do.");
  await waitFor(own, (key) => key || !frame);
  while (frame?.end === "playing") {
    frame = await show(own.film, { ...request, held: await nextKeys(own) });
    if (!frame) break;
    request.keys += frame.pressed;
    say(frame.gold ? `${frame.gold} gold to go. Z and X dig.` : "Now get to the top row.");
    if (frame.end === "playing") await nextTick();
  }
  return Boolean(frame) && offerAgain(own, ...ENDS[frame.end]);
}

/** Shows keys that win, or if none are found, the solution that ignores the guards. */
export async function watchSolution(ended) {
  const chosen = chosenLevel();
  if (!chosen || state.busy) return;
  const film = startFilm("replay");
  say("Searching for keys that win…");
  const { level, seed, keys, ticks_a_second } = await askAtOnce("beat", pack([chosen.picture])).catch(() => ({}));
  if (!isCurrent(film)) return;
  if (!keys) return playFilm("replay", ended);
  const nextTick = metronome(ticks_a_second);
  for (let ticks = 0; ticks < keys.length + HURRY; ticks += HURRY) {
    if (!(await show(film, { level, seed, keys: keys.slice(0, ticks) }))) break;
    say(`Tick ${Math.min(ticks, keys.length)} of ${keys.length}, against the guards.`);
    await (ticks === 0 || ticks >= keys.length ? sleep(HOLD_MS) : nextTick());
  }
  if (isCurrent(film)) ended();
}
