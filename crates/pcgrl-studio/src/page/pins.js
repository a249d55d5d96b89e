// The dialog in which tiles are pinned, so that every new level keeps them.

import { art, isCharacter, isPixels } from "./art.js";
import { $, button, plural } from "./dom.js";
import { boxBetween, drawGrid, drawTile, fromPlaces, pack, thumbnail, tileUnder } from "./pictures.js";
import { isPlayer } from "./sketch.js";
import { act, chosenLevel, isEmpty, state, watch } from "./store.js";
import { Viewport } from "./viewport.js";

/** The inks that are no tile. */
const [KEEP, FREE] = [Symbol("keep"), Symbol("free")];

const canvas = $("pin-sheet");
const viewport = new Viewport(canvas, draw);
/** A picture with null at each free place, and the level that is shown faintly under it. */
let pins = null;
let under = null;
let ink = KEEP;
/** While a box is dragged, its first corner and the pins before it. */
let drag = null;

const count = (picture) => picture?.cells?.filter((key) => key !== null).length ?? 0;

export function openPins() {
  if (isEmpty()) return;
  const { pins: stored, settings, tiles } = state.project;
  const { width, height } = stored?.cells ? stored : settings;
  pins = fromPlaces(width, height, (x, y) => tiles[stored?.cells?.[y * width + x]] ?? null);
  const level = chosenLevel()?.picture;
  under = level?.width === width && level.height === height ? level : null;
  $("pinner").showModal();
  choose(under ? KEEP : tiles[1]);
  draw();
}

function choose(chosen) {
  ink = chosen;
  const tool = (each, title, content) => button({ title, ariaPressed: each === ink, onclick: () => choose(each) }, content);
  const swatch = (key) => tool(key, isCharacter(key) ? key : "", thumbnail({ width: 1, height: 1, cells: [key] }));
  $("pin-palette").replaceChildren(
    ...(under ? [tool(KEEP, "Pin the tiles that the chosen level has", "Keep")] : []),
    tool(FREE, "Leave the tiles to the generator", "Free"),
    ...state.project.tiles.map(swatch),
  );
}

function draw() {
  if (!$("pinner").open) return;
  const [side, pen] = [viewport.fit(pins), canvas.getContext("2d")];
  pins.cells.forEach((key, at) => {
    const [x, y] = [at % pins.width, Math.floor(at / pins.width)];
    const shown = key ?? under?.cells[at];
    if (shown) drawTile(pen, art(shown), x, y, side);
    pen.fillStyle = key ? "transparent" : "#3a3f52c0";
    pen.fillRect(x * side, y * side, side, side);
  });
  drawGrid(pen, pins, side);
  $("pin-note").textContent = `${plural(count(pins), "tile")} pinned. Click or drag a box; what is grey is free.`;
}

function fill(to) {
  // A level has one player, so pinning it moves it.
  const alone = isPlayer(ink) && state.project.settings.game;
  const [left, top, width, height] = boxBetween(alone ? to : drag.from, to);
  pins = fromPlaces(pins.width, pins.height, (x, y) => {
    const at = y * pins.width + x;
    const inside = x >= left && x < left + width && y >= top && y < top + height;
    if (inside) return ink === KEEP ? under.cells[at] : ink === FREE ? null : ink;
    return alone && isPlayer(drag.before[at]) ? null : drag.before[at];
  });
  draw();
}

function apply() {
  const [sample] = state.project.tiles;
  const free = isPixels(sample) ? "0".repeat(sample.length) : "?";
  $("pinner").close();
  act("pins", count(pins) ? pack([{ ...pins, cells: pins.cells.map((key) => key ?? free) }]) : null);
}

canvas.onpointerdown = (event) => {
  if (event.button !== 0) return;
  canvas.setPointerCapture(event.pointerId);
  drag = { from: tileUnder(event, pins), before: pins.cells };
  fill(drag.from);
};
canvas.onpointermove = (event) => drag && fill(tileUnder(event, pins));
canvas.onlostpointercapture = () => (drag = null);

$("open-pins").onclick = openPins;
$("clear-pins").onclick = () => act("pins", null);
$("pin-apply").onclick = apply;

watch(["project"], () => {
  const stored = state.project.pins;
  $("open-pins").disabled = isEmpty();
  $("open-pins").textContent = stored?.cells ? `${plural(count(stored), "pin")}…` : "Pin tiles…";
  $("clear-pins").hidden = !stored;
});
