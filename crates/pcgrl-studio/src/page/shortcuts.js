// The keys, and the dialog that lists them.

import { $, make } from "./dom.js";
import { viewport } from "./film.js";
import * as gallery from "./gallery.js";
import { pick } from "./imports.js";
import { takeKey } from "./keyboard.js";
import { openPainter, painterShortcut } from "./painter.js";
import { openPins } from "./pins.js";
import { openRoles, undoRole } from "./roles.js";
import { redraw } from "./stage.js";
import { redo, state, undo } from "./store.js";

/** Each key, how the dialog spells it, what it does, and doing it. */
const SHORTCUTS = [
  ["n", "N", "Make new levels", gallery.reroll],
  ["ArrowLeft", "←", "Choose the level before", () => gallery.select(-1)],
  ["ArrowRight", "→", "Choose the next level", () => gallery.select(1)],
  ["ArrowUp", "↑", "Choose the level above", () => gallery.select(-gallery.columns())],
  ["ArrowDown", "↓", "Choose the level below", () => gallery.select(gallery.columns())],
  ["k", "K", "Keep the level as a good example", gallery.keep],
  ["w", "W", "Watch the level collapse", gallery.toggleCollapse],
  ["g", "G", "Play the level with the arrows", gallery.togglePlay],
  ["s", "S", "Watch the level's solution", gallery.toggleReplay],
  ["i", "I", "Pin tiles, which every level then keeps", openPins],
  ["t", "T", "Give the tiles their roles", openRoles],
  ["+", "+", "Zoom in, as Ctrl and the wheel do. The wheel or the middle button pans", viewport.zoomIn],
  ["-", "-", "Zoom out", viewport.zoomOut],
  ["f", "F", "Fit the whole level in", () => viewport.showWhole()],
  ["m", "M", "Mark the new places, which a box can forbid", gallery.toggleNovelties],
  ["r", "R", "Shade the tiles that the player reaches", gallery.toggleReach],
  ["d", "D", "Download the level", () => gallery.download(false)],
  ["a", "A", "Download all the levels", () => gallery.download(true)],
  ["o", "O", "Open good examples", () => pick("positives")],
  ["p", "P", "Paint an example", () => openPainter()],
  ["Ctrl+z", "Ctrl+Z", "Undo a change to the examples", undo],
  ["Ctrl+Shift+z", "Ctrl+Shift+Z", "Redo it", redo],
  ["Escape", "Esc", "Cancel the box, or stop playing or watching", redraw],
  ["?", "?", "Show this list", () => $("help").showModal()],
];

function keyOf({ key, ctrlKey, metaKey, shiftKey }) {
  const plain = key.length === 1 ? key.toLowerCase() : key;
  return ctrlKey || metaKey ? `Ctrl+${shiftKey ? "Shift+" : ""}${plain}` : plain;
}

/** A list or a number has no use for letters, so those stay shortcuts. */
function isForField(target, key) {
  return target.matches("select, [type=number]") ? !/^[a-z?]$/.test(key) : target.id === "new-character";
}

document.onkeydown = (event) => {
  if (!state.project || !event.key || event.altKey) return;
  const key = keyOf(event);
  const dialog = document.querySelector("dialog[open]");
  if (isForField(event.target, key)) return;
  if (!dialog && takeKey(event)) return event.preventDefault();
  if (event.repeat && !key.startsWith("Arrow")) return;
  const ordinary = SHORTCUTS.find(([each]) => each === key)?.[3];
  const own = { painter: painterShortcut(key), roles: key === "Ctrl+z" && undoRole };
  const run = dialog ? own[dialog.id] : ordinary;
  if (!run) return;
  event.preventDefault();
  run();
};

$("shortcuts").append(
  ...SHORTCUTS.flatMap(([, spelt, what]) => [make("dt", {}, make("kbd", {}, spelt)), make("dd", {}, what)]),
);
$("show-help").onclick = () => $("help").showModal();
