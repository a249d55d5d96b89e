// The keys that the designer plays with, and the pace of play.

import { forgetProblems, say, sleep } from "./dom.js";
import { isCurrent, startFilm } from "./film.js";

/** By the place of each key, and failing that by its name, so that any layout can dig. */
const KEYS = { ArrowLeft: "l", ArrowRight: "r", ArrowUp: "u", ArrowDown: "d", KeyZ: "z", KeyX: "x", z: "z", x: "x", Space: "." };
const POLL_MS = 20;

/** While the designer plays: the keys that are down, the latest first, and any pressed since the last tick. */
let controls = null;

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

/** Gives a function that waits for each next tick. Time that was lost is not made up. */
export function metronome(ticksASecond) {
  let due = performance.now();
  return () => {
    due = Math.max(due + 1000 / ticksASecond, performance.now());
    return sleep(due - performance.now());
  };
}

/** Takes the stage and the keyboard for a game. */
export function startPlaying() {
  forgetProblems();
  // Or the arrows would change a setting.
  document.activeElement.blur();
  return (controls = { film: startFilm("play"), held: [], tapped: null });
}

/** Waits until the last key that was pressed is wanted, or the game is stopped. */
export async function waitFor(own, isWanted) {
  while (isCurrent(own.film) && !isWanted(own.tapped)) await sleep(POLL_MS);
}

/** The keys of the next tick. The game stands still behind a dialog, or in a tab that is hidden. */
export async function nextKeys(own) {
  await waitFor(own, () => !document.hidden && !document.querySelector("dialog[open]"));
  const held = [own.tapped ?? "", ...own.held].join("");
  own.tapped = null;
  return held;
}

/** Says how a game ended, and gives whether the designer wants another. */
export async function offerAgain(own, text, className) {
  say(`${text} Space plays again, and Esc stops.`, className);
  own.tapped = null;
  await waitFor(own, (key) => key === ".");
  own.tapped = null;
  return isCurrent(own.film);
}
