// Playing the chosen level against its guards, or watching that be done. The server runs the rules.

import { askAtOnce } from "./api.js";
import { $, complain, forgetProblems, say, sleep } from "./dom.js";
import { isCurrent, playFilm, startFilm } from "./film.js";
import { art, cutOut, drawTile, pack, render, unpack } from "./pictures.js";
import { attempt, chosenLevel, state } from "./store.js";

/** By the place of each key, and failing that by its name, so that any layout can dig. */
const KEYS = { ArrowLeft: "l", ArrowRight: "r", ArrowUp: "u", ArrowDown: "d", KeyZ: "z", KeyX: "x", z: "z", x: "x", Space: "." };
const ENDS = {
  won: ["You won.", "won"],
  caught: ["A guard caught you.", "lost"],
  buried: ["A hole closed on you.", "lost"],
  halted: ["A guard had nowhere to come back.", "lost"],
};
/** The ticks in each frame of a solution. */
const HURRY = 2;
const HOLD_MS = 600;

/** While the designer plays: the keys that are down, the latest first, and any pressed since the last tick. */
let controls = null;
/** The frame on the stage. */
let shown = null;

const keyOf = (event) => KEYS[event.code] ?? KEYS[event.key.toLowerCase()];

/** Takes a key that plays, if the designer is playing. Gives whether it did. */
export function takeKey(event) {
  const key = controls && isCurrent(controls.film) && !event.ctrlKey && !event.metaKey && keyOf(event);
  if (key && !event.repeat) {
    controls.held = [key, ...controls.held.filter((other) => other !== key)];
    controls.tapped = key;
  }
  return Boolean(key);
}

document.addEventListener("keyup", (event) => {
  if (!controls || !isCurrent(controls.film) || !keyOf(event)) return;
  // Or the space bar would press the button that has the focus.
  event.preventDefault();
  controls.held = controls.held.filter((other) => other !== keyOf(event));
});
window.addEventListener("blur", () => controls && (controls.held = []));

/** Asks for a frame and draws it. Gives nothing once the film has been stopped. */
async function show(film, request) {
  const frame = await askAtOnce("tick", request).catch(complain);
  if (!frame || !isCurrent(film)) return null;
  shown = frame;
  drawAgain();
  return frame;
}

/** Draws the last frame, as is needed when the stage has been resized. */
export function drawAgain() {
  if (!shown) return;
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

/** Gives a function that waits for each next tick. Time that was lost is not made up. */
function metronome(ticksASecond) {
  let due = performance.now();
  return () => {
    due = Math.max(due + 1000 / ticksASecond, performance.now());
    return sleep(due - performance.now());
  };
}

/** Lets the designer play until it is stopped. `ended` is called if it cannot go on. */
export async function playLevel(ended) {
  const level = chosenLevel();
  if (!level || state.busy) return;
  const film = startFilm("play");
  shown = null;
  forgetProblems();
  // Or the arrows would change a setting.
  document.activeElement.blur();
  const own = (controls = { film, held: [], tapped: null });
  const course = await attempt("play", pack([level.picture]));
  // Each further try has other chance.
  for (let seed = course?.seed; course && (await playOnce(own, course, seed)); seed++);
  if (isCurrent(film)) ended();
}

/** Gives whether the designer wants another try. */
async function playOnce(own, { level, ticks_a_second }, seed) {
  const [request, nextTick] = [{ level, seed, keys: "" }, metronome(ticks_a_second)];
  const waitFor = async (isWanted) => {
    while (isCurrent(own.film) && !isWanted(own.tapped)) await nextTick();
  };
  let frame = await show(own.film, request);
  if (frame) say("Arrows run and climb, Z and X dig, and Esc stops. Nothing moves until you do.");
  await waitFor((key) => key || !frame);
  while (frame?.end === "playing") {
    // The game stands still behind a dialog, or in a tab that is hidden.
    await waitFor(() => !document.hidden && !document.querySelector("dialog[open]"));
    const held = [own.tapped ?? "", ...own.held].join("");
    own.tapped = null;
    frame = await show(own.film, { ...request, held });
    if (!frame) break;
    request.keys += frame.pressed;
    say(frame.gold ? `${frame.gold} gold to go. Z and X dig.` : "Now get to the top row.");
    if (frame.end === "playing") await nextTick();
  }
  if (!frame) return false;
  const [text, className] = ENDS[frame.end];
  say(`${text} Space plays again, and Esc stops.`, className);
  own.tapped = null;
  await waitFor((key) => key === ".");
  own.tapped = null;
  return isCurrent(own.film);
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
