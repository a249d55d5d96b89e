// Painting an example. Each stroke is kept on the server, as the project's sketch.

import { Offline, ask } from "./api.js";
import { $, button, toast } from "./dom.js";
import { fit, fromPlaces, isCharacter, pack, render, thumbnail, tileUnder, unpack } from "./pictures.js";
import { act, examples, state, watch } from "./store.js";

const GAME_TILES = new Map([
  [".", "Empty"], ["b", "Brick"], ["B", "Solid"], ["#", "Ladder"],
  ["-", "Rope"], ["G", "Gold"], ["E", "Enemy"], ["M", "Player"],
]);
const FIRST_COLOURS = ["96cdeb", "8c6040", "40a84c", "ffcc29", "e23648", "ffffff", "7f8a9e", "1c2030"];
const HINT = "Right-click picks a tile, and 1 to 9 choose from the palette.";

const canvas = $("sheet");
/** The picture, the example that it `replaces`, and whether it is a level of the `game`. */
let sketch = null;
/** Whether it has been touched, and so is work to keep. */
let touched = false;
let earlier = [];
let palette = [];
let ink = "";
let filling = false;
/** The tile that the brush was last on, while it is down. */
let brushAt = null;

const solid = (colour) => `${colour}ff`.repeat(state.project.settings.tile_size ** 2);

/** Opens the painter on an example, or on the unfinished sketch, or on a blank page. */
export function openPainter(example) {
  if (example && touched && !confirm("Discard your unfinished painting, and repaint this one?")) return;
  const { settings } = state.project;
  const isFirst = !examples("positives").length;
  if (example) {
    discard();
    sketch = { picture: example.picture, replaces: example.place, game: Boolean(settings.game) };
  } else if (!touched) {
    sketch = blank(isFirst || Boolean(settings.game));
  }
  $("painter-kind").hidden = !isFirst;
  $("painter-bad").hidden = isFirst;
  $("painter").showModal();
  begin();
}

function blank(game) {
  const { settings, tiles } = state.project;
  const own = examples("positives").length ? tiles[0] : null;
  const background = game ? "." : (own ?? solid(FIRST_COLOURS[0]));
  return { picture: fromPlaces(settings.width, settings.height, () => background), replaces: null, game };
}

function begin() {
  const own = examples("positives").length ? state.project.tiles : FIRST_COLOURS.map(solid);
  const known = sketch.game ? GAME_TILES.keys() : own;
  const alike = [...known].filter((key) => key.length === sketch.picture.cells[0].length || isCharacter(key) && isCharacter(sketch.picture.cells[0]));
  palette = [...new Set([...alike, ...sketch.picture.cells])];
  earlier = [];
  $("painter-title").textContent = sketch.replaces ? `Repaint ${sketch.replaces.name}` : "Paint an example";
  $("painter-kind").value = sketch.game ? "lode-runner" : "pixels";
  $("new-colour").hidden = isCharacter(palette[0]);
  $("new-character").hidden = sketch.game || !isCharacter(palette[0]);
  say(HINT);
  choose(palette[1] ?? palette[0]);
  useBucket(false);
  draw();
}

function say(text, className = "hint") {
  Object.assign($("painter-note"), { textContent: text, className });
}

function choose(key) {
  ink = key;
  if (!palette.includes(key)) palette.push(key);
  const swatch = (each, index) => {
    const name = sketch.game ? GAME_TILES.get(each) : isCharacter(each) ? each : `#${each.slice(0, 6)}`;
    const title = index < 9 ? `${name} (${index + 1})` : name;
    const small = thumbnail({ width: 1, height: 1, cells: [each] }, null, sketch.game);
    return button({ title, ariaPressed: each === ink, onclick: () => choose(each) }, small);
  };
  $("palette").replaceChildren(...palette.map(swatch));
}

function useBucket(wanted) {
  filling = wanted;
  [$("bucket").ariaPressed, $("brush").ariaPressed] = [wanted, !wanted];
}

function draw() {
  if (!$("painter").open) return;
  const { picture } = sketch;
  const [side, pen] = [fit(canvas, picture), canvas.getContext("2d")];
  pen.drawImage(render(picture, side, sketch.game), 0, 0);
  pen.fillStyle = side > 5 ? "#80889c38" : "transparent";
  for (let x = 1; x < picture.width; x++) pen.fillRect(x * side, 0, 1, canvas.height);
  for (let y = 1; y < picture.height; y++) pen.fillRect(0, y * side, canvas.width, 1);
  [$("painter-width").value, $("painter-height").value] = [picture.width, picture.height];
  $("painter-undo").disabled = !earlier.length;
}

/** Starts a step that can be undone, on a picture of the sketch's own. */
function change(picture = { ...sketch.picture, cells: [...sketch.picture.cells] }) {
  earlier = [...earlier.slice(-99), sketch.picture];
  sketch.picture = picture;
}

function keep() {
  touched = true;
  $("paint").textContent = "Paint •";
  const { picture, replaces, game } = sketch;
  ask("sketch", { sheet: pack([picture]), replaces, lode_runner: game }).catch((error) => {
    say(error instanceof Offline ? error.message : `Not saved: ${error.message}`, "lost");
  });
  draw();
}

function discard() {
  if (touched) ask("sketch", null).catch(() => {});
  touched = false;
  $("paint").textContent = "Paint";
  $("painter").close();
}

function put(x, y) {
  const { cells, width } = sketch.picture;
  // A level has one player, so placing it moves it.
  if (sketch.game && ink === "M" && cells.includes("M")) cells[cells.indexOf("M")] = ".";
  cells[y * width + x] = ink;
}

function fill(start) {
  const { cells, width, height } = sketch.picture;
  const old = cells[start[1] * width + start[0]];
  for (const todo = old === ink ? [] : [start]; todo.length; ) {
    const [x, y] = todo.pop();
    if (x < 0 || y < 0 || x >= width || y >= height || cells[y * width + x] !== old) continue;
    cells[y * width + x] = ink;
    todo.push([x - 1, y], [x + 1, y], [x, y - 1], [x, y + 1]);
  }
}

/** Paints every tile on the way, since a quick stroke skips some. */
function strokeTo(to) {
  const [dx, dy] = [to[0] - brushAt[0], to[1] - brushAt[1]];
  const steps = Math.max(Math.abs(dx), Math.abs(dy), 1);
  for (let step = 1; step <= steps; step++) {
    put(Math.round(brushAt[0] + (dx * step) / steps), Math.round(brushAt[1] + (dy * step) / steps));
  }
  brushAt = to;
  draw();
}

function undoStroke() {
  if (!earlier.length) return;
  sketch.picture = earlier.pop();
  keep();
}

/** The bottom left corner stays where it is, since that is where the ground is. */
function resize() {
  const side = (id) => Math.max(1, Math.min(state.project.limits.example, Math.round($(id).value)));
  const [old, width, height] = [sketch.picture, side("painter-width"), side("painter-height")];
  const kept = (x, y) => (x < old.width && y >= 0 ? old.cells[y * old.width + x] : palette[0]);
  change(fromPlaces(width, height, (x, y) => kept(x, y + old.height - height)));
  keep();
}

async function save(drawer) {
  const { picture, replaces, game } = sketch;
  const name = replaces?.name ?? "painted";
  try {
    await ask("add", { drawer, name, sheet: pack([picture]), replaces, lode_runner: game });
  } catch (error) {
    return say(error.message, "lost");
  }
  discard();
  toast(`Saved the painting as a ${drawer === "positives" ? "good" : "bad"} example.`);
  act("project");
}

canvas.onpointerdown = (event) => {
  const at = tileUnder(event, sketch.picture);
  if (event.button === 2) choose(sketch.picture.cells[at[1] * sketch.picture.width + at[0]]);
  if (event.button !== 0) return;
  change();
  if (filling) {
    fill(at);
    keep();
  } else {
    canvas.setPointerCapture(event.pointerId);
    brushAt = at;
    strokeTo(at);
  }
};
canvas.onpointermove = (event) => brushAt && strokeTo(tileUnder(event, sketch.picture));
canvas.onlostpointercapture = () => {
  brushAt = null;
  keep();
};
canvas.oncontextmenu = (event) => event.preventDefault();

/** What a key does while the painter is open. */
export function painterShortcut(key) {
  const digit = /^[1-9]$/.test(key) && palette[key - 1];
  const others = { b: () => useBucket(false), f: () => useBucket(true), "Ctrl+z": undoStroke };
  return digit ? () => choose(digit) : others[key];
}

$("paint").onclick = $("start-paint").onclick = () => openPainter();
$("brush").onclick = () => useBucket(false);
$("bucket").onclick = () => useBucket(true);
$("painter-undo").onclick = undoStroke;
$("painter-width").onchange = $("painter-height").onchange = resize;
$("new-colour").onchange = ({ target }) => choose(solid(target.value.slice(1)));
$("new-character").oninput = ({ target }) => {
  if (target.value) choose([...target.value][0]);
  target.value = "";
};
$("painter-kind").onchange = ({ target }) => {
  if (!touched || confirm("Start again with other tiles?")) sketch = blank(target.value !== "pixels");
  begin();
  if (touched) keep();
};
$("painter-discard").onclick = () => (!touched || confirm("Discard this painting?")) && discard();
$("painter-close").onclick = () => $("painter").close();
$("painter-good").onclick = () => save("positives");
$("painter-bad").onclick = () => save("negatives");
new ResizeObserver(draw).observe($("easel"));

watch(["project"], () => {
  const stored = state.project.sketch;
  if (!stored || sketch) return;
  const picture = unpack(stored.sheet.tiles, stored.sheet.pictures[0]);
  [sketch, touched] = [{ picture, replaces: stored.replaces, game: stored.lode_runner }, true];
  $("paint").textContent = "Paint •";
  toast("You have an unfinished painting.", { action: { label: "Go on", run: openPainter } });
});

// Strokes that were made while the studio was stopped are kept once it is back.
watch(["offline"], () => !state.offline && touched && keep());
