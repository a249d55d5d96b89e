// The dialog in which tiles are given their roles, over an example, with what the player then reaches.

import { characterOf, isStack } from "./art.js";
import { $, button, make, percent, sentence } from "./dom.js";
import { COLOURS, drawPlay, pack, render, tileUnder } from "./pictures.js";
import { act, actQuietly, attempt, examples, state } from "./store.js";
import { Viewport } from "./viewport.js";

/** Each role, by its name in a game file. */
const ROLES = new Map([
  [null, "Open"], ["solid", "Solid"], ["platform", "Platform"], ["climbable", "Ladder"], ["rope", "Rope"],
  ["deadly", "Hazard"], ["enemy", "Enemy"], ["collected", "Pickup"], ["goal", "Goal"], ["start", "Start"],
]);
const HINT = "Choose a role, and click a tile to give it to all like it. Dots mark the player's reach.";

const canvas = $("role-sheet");
const viewport = new Viewport(canvas, draw);
let role = "solid";
/** How the example plays. */
let play = null;
let hasChanged = false;
/** The game before each change since the dialog was opened. */
let earlier = [];

const pictured = () => examples("positives").filter(({ picture }) => picture);
const shown = () => pictured()[$("role-example").selectedIndex]?.picture;

export async function openRoles() {
  if ($("open-roles").hidden || !pictured().length) return;
  hasChanged = !state.project.settings.game;
  if (hasChanged && !(await actQuietly("roles", {}))) return;
  $("role-example").replaceChildren(...pictured().map(({ name }) => new Option(name)));
  $("role-example").hidden = pictured().length < 2;
  earlier = [];
  $("roles").showModal();
  choose(role);
  survey();
}

function choose(chosen) {
  role = chosen;
  const { tints } = state.project;
  const tool = ([own, name]) => {
    const swatch = make("i");
    swatch.style.background = tints[own] ?? "none";
    return button({ ariaPressed: own === role, onclick: () => choose(own) }, swatch, name);
  };
  // In a map, the start is an object.
  const offered = [...ROLES].filter(([own]) => own !== "start" || !shown()?.cells.some(isStack));
  $("role-palette").replaceChildren(...offered.map(tool));
}

async function revise(revision) {
  const before = await attempt("rules");
  if (await actQuietly("roles", revision)) {
    hasChanged = true;
    earlier.push(before);
  }
  await survey();
}

export async function undoRole() {
  if (earlier.length && (await actQuietly("roles", { game: earlier.pop() }))) await survey();
}

async function survey() {
  const { movement, jump } = state.project.game;
  $("role-undo").disabled = !earlier.length;
  $("movement").value = movement;
  $("jump").hidden = movement !== "jumping";
  [$("jump-height").value, $("jump-length").value] = [jump?.height ?? "", jump?.length ?? ""];
  play = shown() && (await attempt("survey", pack([shown()])));
  const reach = play?.explored ? `The player reaches ${percent(play.explored)} of the floor. ` : "";
  const textContent = play?.flaw ? sentence(play.flaw) : reach + HINT;
  Object.assign($("role-note"), { textContent, className: play?.flaw ? "lost" : "hint" });
  draw();
}

function draw() {
  const picture = $("roles").open && shown();
  if (!picture) return;
  const [side, pen] = [viewport.fit(picture), canvas.getContext("2d")];
  const tints = new Map(state.project.game.tiles.map(({ character, tint }) => [character, tint]));
  pen.drawImage(render(picture, side), 0, 0);
  picture.cells.forEach((key, at) => {
    const tint = tints.get(characterOf(key));
    pen.fillStyle = tint ? `${tint}80` : "transparent";
    pen.fillRect((at % picture.width) * side, Math.floor(at / picture.width) * side, side, side);
  });
  const dot = Math.max(2, side / 4);
  Object.assign(pen, { fillStyle: COLOURS.good, strokeStyle: "#000", lineWidth: dot / 4 });
  for (const [x, y] of play?.reached ?? []) {
    const square = [(x + 0.5) * side - dot / 2, (y + 0.5) * side - dot / 2, dot, dot];
    pen.strokeRect(...square);
    pen.fillRect(...square);
  }
  drawPlay(pen, side, play && { ...play, reached: [] }, true);
}

canvas.onclick = (event) => {
  const [picture, [x, y]] = [shown(), tileUnder(event, shown())];
  revise({ tile: picture.cells[y * picture.width + x], role });
};

$("open-roles").onclick = openRoles;
$("role-undo").onclick = undoRole;
$("role-example").onchange = survey;
$("movement").onchange = ({ target }) => revise({ movement: target.value });
$("jump-height").onchange = $("jump-length").onchange = () => {
  const [height, length] = ["jump-height", "jump-length"].map((id) => Number($(id).value || 4));
  revise({ jump: { height, length } });
};
$("roles").onclose = () => hasChanged && act("project");
