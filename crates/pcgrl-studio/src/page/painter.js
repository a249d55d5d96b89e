// The dialog in which an example is painted.

import { ask } from "./api.js";
import { characterOf, isCharacter, isStack } from "./art.js";
import { $, button, toast } from "./dom.js";
import { drawGrid, fromPlaces, render, thumbnail, tileUnder } from "./pictures.js";
import * as work from "./sketch.js";
import { act, examples, nextName, state, watch } from "./store.js";
import { Viewport } from "./viewport.js";

const FIRST_COLOURS = ["96cdeb", "8c6040", "40a84c", "ffcc29", "e23648", "ffffff", "7f8a9e", "1c2030"];
const HINT = "Right-click picks a tile, and 1 to 9 choose from the palette.";

const { sketch } = work;
const canvas = $("sheet");
const viewport = new Viewport(canvas, draw);
let palette = [];
let ink = "";
let filling = false;
/** The tile that the brush was last on, while it is down. */
let brushAt = null;

const solid = (colour) => `${colour}ff`.repeat(state.project.settings.tile_size ** 2);
const kindOf = (game, key) => (isStack(key) ? "stacks" : game ? "game" : isCharacter(key) ? "text" : "pixels");

/** The tiles that a painting of this kind starts with: the project's own, if they are such. */
function tilesFor(kind) {
  const { tiles, game } = state.project;
  if (kind === "game") return game.tiles.map((tile) => tile.character);
  if (kind === "stacks") return tiles;
  if (examples("positives").length && tiles.length && kindOf(false, tiles[0]) === kind) return tiles;
  return kind === "text" ? [".", "#"] : FIRST_COLOURS.map(solid);
}

function startBlank(kind) {
  const [{ width, height }, [background]] = [state.project.settings, tilesFor(kind)];
  work.start(fromPlaces(width, height, () => background), kind === "game" || (kind === "stacks" && Boolean(state.project.settings.game)));
}

/** Opens the painter on an example, or on the unfinished sketch, or on a blank page. */
export function openPainter(example) {
  const { settings, tiles } = state.project;
  const isFirst = !examples("positives").length;
  if (example) {
    if (sketch.touched && !confirm("Discard your unfinished painting, and repaint this one?")) return;
    discard();
    work.start(example.picture, Boolean(settings.game), example.is_whole ? example.place : null);
  } else if (!sketch.touched) {
    startBlank(kindOf(isFirst || settings.game, tiles[0] ?? "."));
  }
  $("painter-kind").hidden = !isFirst;
  $("painter-bad").hidden = isFirst;
  $("painter").showModal();
  begin();
}

function begin() {
  const kind = kindOf(sketch.game, sketch.picture.cells[0]);
  palette = [...new Set([...tilesFor(kind), ...sketch.picture.cells])];
  $("painter-title").textContent = sketch.replaces ? `Repaint ${sketch.replaces.name}` : "Paint an example";
  $("painter-kind").value = kind;
  $("new-colour").hidden = kind !== "pixels";
  $("new-character").hidden = kind !== "text";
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
    const own = sketch.game && state.project.game.tiles.find((tile) => tile.character === characterOf(each));
    const name = own?.name ?? (isStack(each) ? "Tile" : isCharacter(each) ? each : `#${each.slice(0, 6)}`);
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
  $("paint").textContent = sketch.touched ? "Paint •" : "Paint";
  if (!$("painter").open) return;
  const { picture } = sketch;
  const [side, pen] = [viewport.fit(picture), canvas.getContext("2d")];
  pen.drawImage(render(picture, side, sketch.game), 0, 0);
  drawGrid(pen, picture, side);
  [$("painter-width").value, $("painter-height").value] = [picture.width, picture.height];
  $("painter-undo").disabled = !sketch.earlier.length;
  $("painter-redo").disabled = !sketch.later.length;
}

function keep() {
  work.keep().then(() => say(HINT), (error) => say(`Not saved yet. ${error.message}`, "lost"));
  draw();
}

function discard() {
  work.forget();
  $("painter").close();
  draw();
}

function travel(from, to) {
  if (!from.length) return;
  work.travel(from, to);
  keep();
}

const undoStroke = () => travel(sketch.earlier, sketch.later);
const redoStroke = () => travel(sketch.later, sketch.earlier);

function resize() {
  const sides = ["painter-width", "painter-height"].map((id) => Math.round($(id).value));
  const most = state.project.limits.example;
  if (sides.every((side) => side >= 1 && side <= most)) {
    work.resize(...sides, palette[0]);
    keep();
  } else {
    say(`A side has 1 to ${most} tiles.`, "lost");
    draw();
  }
}

async function save(drawer) {
  try {
    await ask("add", { drawer, name: sketch.replaces?.name ?? nextName("painted"), ...work.message() });
  } catch (error) {
    return say(error.message, "lost");
  }
  const isRewritten = sketch.replaces && isStack(sketch.picture.cells[0]);
  const lost = isRewritten ? " It keeps only the objects that have a role. Undo brings the old map back." : "";
  discard();
  toast(`Saved the painting as a ${drawer === "positives" ? "good" : "bad"} example.${lost}`);
  act("project");
}

function brushTo(place) {
  work.stroke(brushAt ?? place, place, ink);
  brushAt = place;
  draw();
}

canvas.onpointerdown = (event) => {
  // A size that is being typed takes effect first, and the click is then not where it was meant.
  const before = sketch.picture;
  document.activeElement.blur();
  if (sketch.picture !== before) return;
  const at = tileUnder(event, sketch.picture);
  if (event.button === 2) choose(sketch.picture.cells[at[1] * sketch.picture.width + at[0]]);
  if (event.button !== 0) return;
  work.change();
  if (filling) {
    work.fill(at, ink);
    keep();
  } else {
    canvas.setPointerCapture(event.pointerId);
    brushTo(at);
  }
};
canvas.onpointermove = (event) => {
  if (brushAt) brushTo(tileUnder(event, sketch.picture));
};
canvas.onlostpointercapture = () => {
  brushAt = null;
  keep();
};
canvas.oncontextmenu = (event) => event.preventDefault();

/** What a key does while the painter is open. */
export function painterShortcut(key) {
  const numbered = /^[1-9]$/.test(key) && palette[key - 1];
  const others = {
    b: () => useBucket(false),
    f: () => useBucket(true),
    "Ctrl+z": undoStroke,
    "Ctrl+Shift+z": redoStroke,
  };
  return numbered ? () => choose(numbered) : others[key];
}

$("paint").onclick = $("start-paint").onclick = () => openPainter();
$("brush").onclick = () => useBucket(false);
$("bucket").onclick = () => useBucket(true);
$("painter-undo").onclick = undoStroke;
$("painter-redo").onclick = redoStroke;
$("painter-width").onchange = $("painter-height").onchange = resize;
$("new-colour").onchange = ({ target }) => choose(solid(target.value.slice(1)));
$("new-character").oninput = ({ target }) => {
  if (target.value) choose([...target.value][0]);
  target.value = "";
};
$("painter-kind").onchange = ({ target }) => {
  if (!sketch.touched || confirm("Start again with other tiles?")) startBlank(target.value);
  begin();
  if (sketch.touched) keep();
};
$("painter-discard").onclick = () => {
  if (!sketch.touched || confirm("Discard this painting?")) discard();
};
$("painter-close").onclick = () => $("painter").close();
$("painter-good").onclick = () => save("positives");
$("painter-bad").onclick = () => save("negatives");

watch(["project"], () => {
  if (!state.project.sketch || sketch.picture) return;
  work.restore(state.project.sketch);
  draw();
  toast("You have an unfinished painting.", { action: { label: "Go on", run: openPainter } });
});

// Strokes that were made while the studio was stopped are kept once it is back.
watch(["offline"], () => !state.offline && sketch.touched && keep());
