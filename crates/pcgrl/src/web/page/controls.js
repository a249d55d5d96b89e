// The keys that are down, from a keyboard or from the pad of a touch screen.

import { game } from "./contents.js";

/** By the place of each key, so that any layout has them. "b" goes back. */
const KEYS = { ArrowLeft: "l", ArrowRight: "r", ArrowUp: "u", ArrowDown: "d", KeyA: "l", KeyD: "r", KeyW: "u", KeyS: "d", KeyZ: "z", KeyX: "x", KeyU: "b", Backspace: "b", Space: game.jump ? "u" : "." };

/** Each control that is down and its key, the latest first. */
let down = [];
/** The keys that were pressed since the last turn, which count even if they are up again. */
let taps = "";

function press(control, key) {
  down = [[control, key], ...down.filter(([other]) => other !== control)];
  taps = key + taps;
}

function lift(control) {
  down = down.filter(([other]) => other !== control);
}

/** Whether a key, or any, was pressed since the last turn. */
export const isTapped = (key) => (key ? taps.includes(key) : taps !== "");

/** The keys for a turn, the latest first. */
export function takeKeys() {
  const keys = new Set([...taps, ...down.map(([, key]) => key)]);
  taps = "";
  return [...keys].join("");
}

/** Has a key, or all, count for nothing until it is pressed again. */
export function forgetKeys(key) {
  down = down.filter(([, own]) => key && own !== key);
  if (!key) taps = "";
}

/** `command` is given each other key, and Space, and says whether it had a use for it. */
export function listen(command) {
  document.addEventListener("keydown", (event) => {
    const isForButton = event.target.matches("button") && ["Enter", "Space"].includes(event.code);
    if (event.ctrlKey || event.metaKey || event.altKey || event.target.matches("input") || isForButton) return;
    const key = KEYS[event.code];
    const isCommand = !event.repeat && (!key || event.code === "Space") && command(event.key.toLowerCase());
    if (key && !event.repeat && !isCommand) press(event.code, key);
    if (key || isCommand) event.preventDefault();
  });
  document.addEventListener("keyup", (event) => lift(event.code));
  window.addEventListener("blur", () => forgetKeys());
  for (const part of document.querySelectorAll("[data-key]")) {
    part.onpointerdown = (event) => press(event.pointerId, part.dataset.key);
    part.onpointerup = part.onpointerleave = part.onpointercancel = (event) => lift(event.pointerId);
    part.oncontextmenu = (event) => event.preventDefault();
  }
}
