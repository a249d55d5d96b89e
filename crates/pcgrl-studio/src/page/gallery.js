// The portfolio, what can be done with its levels, and what stands in its place when it is empty.

import { $, button, make, percent, sentence } from "./dom.js";
import { hasGuards, hasPhysics, isPlaying, playFilm } from "./film.js";
import { drawPlay, isLong, pack, thumbnail } from "./pictures.js";
import { playLevel, watchSolution } from "./play.js";
import { redraw } from "./stage.js";
import { act, actUndoably, attempt, chosenLevel, isEmpty, nextName, state, undo, update, watch } from "./store.js";
import * as run from "./run.js";
import * as walk from "./walk.js";

export function keep() {
  if (!chosenLevel() || state.busy) return;
  const positive = { drawer: "positives", name: nextName("kept"), sheet: pack([chosenLevel().picture]) };
  actUndoably("Kept the level as a good example.", "add", positive);
}

function toggleFilm(kind, run) {
  const start = !isPlaying(kind) && !state.busy;
  redraw({ bare: start });
  if (start) run(redraw);
}

export const reroll = () => act("settings", { seed: Math.floor(Math.random() * 1e6) });
export const toggleCollapse = () => toggleFilm("watch", (ended) => playFilm("watch", ended));
export const toggleReplay = () =>
  !$("replay").hidden && toggleFilm("replay", hasGuards() ? watchSolution : hasPhysics() ? run.watchSolution : (ended) => playFilm("replay", ended));
export const togglePlay = () => !$("play").hidden && toggleFilm("play", hasGuards() ? playLevel : (hasPhysics() ? run : walk).playLevel);
export const toggleReach = () => update({ showReach: !state.showReach });
export const toggleNovelties = () => update({ showNovelties: !state.showNovelties });

export function select(step) {
  const count = state.portfolio?.levels.length;
  if (count) update({ selected: (((state.selected + step) % count) + count) % count });
}

export async function download(all) {
  if (!chosenLevel()) return;
  const pictures = (all ? state.portfolio.levels : [chosenLevel()]).map((level) => level.picture);
  const stem = `levels-${state.project.settings.seed}`;
  const end = state.project.extension;
  const name = pictures.length > 1 ? `${stem}.zip` : `${stem}-${state.selected + 1}.${end}`;
  const file = await attempt("download", pack(pictures));
  if (!file) return;
  const href = URL.createObjectURL(file);
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

export const columns = () => ($("portfolio").className === "long" ? 2 : 6);

function verdict({ flaw, missed, gold, explored }) {
  if (flaw && missed.length && gold) return `${missed.length} missed`;
  if (explored !== null) return `${percent(explored)} reached`;
  if (flaw) return flaw.includes("no gold") ? "no gold" : "not playable";
  return gold ? `${gold} gold` : "playable";
}

function card({ picture, play }, index) {
  const badge = play && make("span", { className: `badge ${play.flaw ? "lost" : "won"}` }, verdict(play));
  const small = thumbnail(picture, (pen, side) => drawPlay(pen, side, play, state.showReach));
  const onclick = () => update({ selected: index });
  return make("li", {}, button({ ariaLabel: `Level ${index + 1}`, onclick }, small, badge));
}

watch(["project", "portfolio", "problem"], () => {
  const { project, portfolio, problem } = state;
  $("welcome").hidden = !isEmpty();
  $("trouble").hidden = isEmpty() || !problem;
  $("work").hidden = isEmpty() || !portfolio;
  $("trouble-text").textContent = problem;
  const blamed = problem?.includes(project.undo?.replace(/^\w+ /, ""));
  Object.assign($("trouble-undo"), { hidden: !blamed, textContent: `Undo ${project.undo}` });
  $("show-reach").hidden = $("play").hidden = !project.settings.game;
  $("replay").hidden = !project.settings.game || project.game.is_only_explored;
});

watch(["portfolio", "showReach"], () => {
  const first = state.portfolio?.levels[0].picture;
  $("portfolio").className = first && isLong(first) ? "long" : "";
  $("portfolio").replaceChildren(...(state.portfolio?.levels.map(card) ?? []));
  $("caption").textContent = state.portfolio && sentence(state.portfolio.caption);
});

watch(["portfolio", "selected", "showReach", "showNovelties"], () => {
  [...$("portfolio").querySelectorAll("button")].forEach((each, index) => {
    each.ariaCurrent = index === state.selected;
  });
  $("show-reach").ariaPressed = state.showReach;
  $("show-novelties").ariaPressed = state.showNovelties;
});

watch(["busy"], () => document.body.classList.toggle("busy", state.busy));

$("keep").onclick = keep;
$("watch").onclick = toggleCollapse;
$("play").onclick = togglePlay;
$("replay").onclick = toggleReplay;
$("show-reach").onclick = toggleReach;
$("show-novelties").onclick = toggleNovelties;
$("reroll").onclick = reroll;
$("download").onclick = () => download(false);
$("download-all").onclick = () => download(true);
$("trouble-undo").onclick = () => undo();
$("trouble-retry").onclick = () => act("project");
