// The portfolio, what can be done with its levels, and what stands in its place when it is empty.

import { $, button, make, sentence } from "./dom.js";
import { isPlaying, playFilm } from "./film.js";
import { drawPlay, isCharacter, pack, thumbnail } from "./pictures.js";
import { playLevel, watchSolution } from "./play.js";
import { redraw } from "./stage.js";
import { act, actUndoably, attempt, chosenLevel, isEmpty, nextName, state, undo, update, watch } from "./store.js";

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
export const toggleReplay = () => state.project.settings.game && toggleFilm("replay", watchSolution);
export const togglePlay = () => state.project.settings.game && toggleFilm("play", playLevel);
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
  const end = isCharacter(pictures[0].cells[0]) ? "txt" : "png";
  const name = pictures.length > 1 ? `${stem}.zip` : `${stem}-${state.selected + 1}.${end}`;
  const file = await attempt("download", pack(pictures));
  if (!file) return;
  const href = URL.createObjectURL(file);
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

function card({ picture, play }, index) {
  const words = play?.flaw ? (play.missed.length ? `${play.missed.length} missed` : "no gold") : null;
  const badge = play && make("span", { className: `badge ${words ? "lost" : "won"}` }, words ?? `${play.gold} gold`);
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
  $("show-reach").hidden = $("replay").hidden = $("play").hidden = !project.settings.game;
});

watch(["portfolio", "showReach"], () => {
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
