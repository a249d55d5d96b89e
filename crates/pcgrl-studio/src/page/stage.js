// The chosen level, large, and the box that makes a negative of it.

import { $, percent, plural, say, sentence, toast } from "./dom.js";
import { hasGuards, hasPhysics, isPlaying, stopFilm, viewport } from "./film.js";
import { COLOURS, boxBetween, crop, drawPlay, pack, render, tileUnder } from "./pictures.js";
import * as guarded from "./play.js";
import { actUndoably, chosenLevel, nextName, state, update, watch } from "./store.js";
import * as run from "./run.js";
import * as walk from "./walk.js";

const canvas = $("stage");
/** The level at the stage's size, and the side of its tiles. */
let base = null;
let side = 1;
/** The corners of the box that is being dragged. */
let drag = null;

/** Draws the level afresh. A `bare` one has nothing drawn over it. */
export function redraw({ bare } = {}) {
  stopFilm();
  drag = null;
  const level = chosenLevel();
  if (!level) return;
  side = viewport.fit(level.picture);
  base = render(level.picture, side);
  if (!bare) drawPlay(base.getContext("2d"), side, level.play, state.showReach);
  paint();
}

function paint() {
  const [pen, level] = [canvas.getContext("2d"), chosenLevel()];
  pen.clearRect(0, 0, canvas.width, canvas.height);
  pen.drawImage(base, 0, 0);
  const box = drag?.moved ? draggedBox() : null;
  if (box) {
    const pixels = box.map((tiles) => tiles * side);
    const outside = new Path2D(`M0 0H${canvas.width}V${canvas.height}H0Z`);
    outside.rect(...pixels);
    pen.fillStyle = "#05060a50";
    pen.fill(outside, "evenodd");
    Object.assign(pen, { strokeStyle: COLOURS.bad, lineWidth: 3 * devicePixelRatio });
    pen.strokeRect(...pixels);
  }
  const marked = state.showNovelties ? level.novelties : box ? within(box) : [];
  marked.forEach((place) => mark(pen, place));
  describe(level, box);
}

function mark(pen, [x, y, width, height]) {
  Object.assign(pen, { fillStyle: COLOURS.bad, strokeStyle: "#fff", lineWidth: side / 16 });
  pen.beginPath();
  pen.arc((x + width / 2) * side, (y + height / 2) * side, Math.max(2, side / 6), 0, 2 * Math.PI);
  pen.fill();
  pen.stroke();
}

function describe({ play, beatable }, box) {
  let [text, className] = ["Drag a box round a flaw to forbid it.", "hint"];
  if (box) {
    const count = within(box).length;
    const found = count ? `${plural(count, "new place")} to forbid` : "nothing new in it yet";
    [text, className] = [`${box[2]}x${box[3]}: ${found}. Esc cancels.`, count ? "lost" : "hint"];
  } else if (play?.flaw) {
    [text, className] = [sentence(play.flaw), "lost"];
  } else if (beatable === false) {
    [text, className] = ["No keys were found that win it against the guards.", "lost"];
  } else if (play) {
    [text, className] = praise(play, beatable);
  }
  say(text, className);
}

function praise({ explored, path, gold, enemies }, beatable) {
  if (explored !== null) return [`Explorable: the player reaches ${percent(explored)} of the floor.`, "won"];
  const digging = state.project.game.digs ? " without digging" : "";
  if (!path) return [`Playable: ${gold ? `all ${gold} gold` : "the goal"} can be reached, but no one route wins${digging}.`, "hint"];
  const among = enemies ? `, among ${enemies === 1 ? "1 enemy" : `${enemies} enemies`}` : "";
  const aim = gold ? `collects all ${gold} gold` : "gets to the goal";
  const unplayed = state.project.game.has_guards && !beatable ? " It was not played against the guards." : "";
  return [`${beatable ? "Beatable" : "Playable"}: a solution of ${path} moves ${aim}${among}.${unplayed}`, "won"];
}

/** The box between the corners, grown until it holds two patterns. */
function draggedBox() {
  const { width, height } = chosenLevel().picture;
  const size = state.portfolio.pattern_size;
  const [left, top, across, down] = boxBetween(drag.from, drag.to);
  const small = across <= size && down <= size;
  const span = (first, own, extra, limit) => {
    const length = Math.min(limit, Math.max(own, size + extra));
    const start = first - Math.floor((length - own) / 2);
    return [Math.max(0, Math.min(limit - length, start)), length];
  };
  const [x, columns] = span(left, across, Number(small && across > down), width);
  const [y, rows] = span(top, down, Number(small && across <= down), height);
  return [x, y, columns, rows];
}

/** The level's new places that lie wholly in a box. */
function within([left, top, width, height]) {
  return chosenLevel().novelties.filter(
    ([x, y, columns, rows]) =>
      x >= left && y >= top && x + columns <= left + width && y + rows <= top + height,
  );
}

function forbid(box) {
  const { picture, novelties } = chosenLevel();
  if (within(box).length) {
    const negative = { drawer: "negatives", name: nextName("flaw"), sheet: pack([crop(picture, box)]) };
    actUndoably("Added the box as a bad example.", "add", negative);
    return;
  }
  const advice = novelties.length
    ? "Take in a marked place with its surroundings, or use a larger pattern size."
    : "Remove the flaw from the good examples, or use a larger pattern size.";
  toast(`That box can teach nothing: the good examples show all that is in it. ${advice}`, {
    problem: true,
  });
  update({ showNovelties: true });
}

canvas.onpointerdown = (event) => {
  if (event.button !== 0 || state.busy || isPlaying("play")) return;
  redraw();
  canvas.setPointerCapture(event.pointerId);
  const from = tileUnder(event, chosenLevel().picture);
  drag = { from, to: from, moved: false };
};

canvas.onpointermove = (event) => {
  if (!drag) return;
  drag.to = tileUnder(event, chosenLevel().picture);
  drag.moved ||= String(drag.to) !== String(drag.from);
  paint();
};

canvas.onpointerup = () => {
  if (!drag) return;
  const box = drag.moved && draggedBox();
  redraw();
  if (box) forbid(box);
};

canvas.onpointercancel = () => drag && redraw();

/** A game goes on through what changes only the look of the stage. */
function refresh() {
  if (!isPlaying("play")) return redraw();
  viewport.fit(chosenLevel().picture, !hasGuards());
  (hasGuards() ? guarded : hasPhysics() ? run : walk).drawAgain();
}

canvas.addEventListener("refit", refresh);
watch(["showReach", "showNovelties"], refresh);
watch(["portfolio", "selected"], redraw);
