// The keys that are down, from a keyboard or from the pad of a touch screen.

import { game, JUMPS } from "contents";

/** The key that jumps. With physics it is one of its own. */
export const JUMP = game.jump ? "u" : JUMPS ? "j" : ".";
/** By the name of each key. "b" goes back. */
const KEYS = { arrowleft: "l", arrowright: "r", arrowup: "u", arrowdown: "d", a: "l", d: "r", w: "u", s: "d", z: "z", x: "x", u: "b", backspace: "b", " ": JUMP };

/** In a layout with no Latin letters, a key has the name of its place. */
const nameOf = ({ key, code }) => (key.length === 1 && key > "~" ? code.replace("Key", "") : key).toLowerCase();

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
    const key = KEYS[nameOf(event)];
    const isCommand = !event.repeat && (!key || event.code === "Space") && command(nameOf(event));
    if (key && !event.repeat && !isCommand) press(event.code, key);
    if (key || isCommand) event.preventDefault();
  });
  document.addEventListener("keyup", (event) => lift(event.code));
  window.addEventListener("blur", () => forgetKeys());
  for (const part of document.querySelectorAll("[data-key]")) {
    // Without its capture, a thumb can slide from one part to the next.
    part.onpointerdown = (event) => part.releasePointerCapture(event.pointerId);
    part.onpointerenter = (event) => event.buttons && press(event.pointerId, part.dataset.key);
    part.onpointerup = part.onpointerleave = part.onpointercancel = (event) => lift(event.pointerId);
    part.oncontextmenu = (event) => event.preventDefault();
  }
}
