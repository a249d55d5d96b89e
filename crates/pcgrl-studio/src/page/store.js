// What the page knows, and the one way that it changes.

import { ask, connection } from "./api.js";
import { loadArt, useArt } from "./art.js";
import { complain, forgetProblems, sleep, toast } from "./dom.js";
import { unpack } from "./pictures.js";

const RETRY_MS = 1500;

export const state = {
  /** The server's overview, with each picture unpacked. */
  project: null,
  /** The levels that it gives, or else the `problem`. */
  portfolio: null,
  problem: null,
  /** Whether a newer portfolio is on its way. */
  busy: false,
  offline: false,
  selected: 0,
  showReach: true,
  showNovelties: false,
};

const listeners = [];

/** Calls `render` whenever one of these parts of the state has changed, once there is a project. */
export function watch(keys, render) {
  listeners.push({ keys, render });
}

export function update(changes) {
  const changed = Object.keys(changes).filter((key) => state[key] !== changes[key]);
  Object.assign(state, changes);
  for (const { keys, render } of state.project ? listeners : []) {
    if (keys.some((key) => changed.includes(key))) render();
  }
}

export const examples = (drawer) =>
  state.project.examples.filter(({ place }) => place.drawer === drawer);

export const isEmpty = () => !examples("positives").length && !state.project.settings.run;

export const chosenLevel = () => state.portfolio?.levels[state.selected];

/** Like `ask`, but it tells the designer of a refusal, and then gives undefined. */
export function attempt(action, body, query) {
  return ask(action, body, query).catch(complain);
}

/** Changes the project, and makes its levels again. Gives whether it was accepted. */
export const act = (action, body) => change(action, body, showWithLevels);

/** Makes one of a run of changes, of which only the last need make levels. */
export const actQuietly = (action, body) => change(action, body, show);

async function change(action, body, display) {
  const project = await attempt(action, body);
  // A refusal can come with a change, and controls must go back to what is stored.
  const shown = project ?? (state.offline ? null : await attempt("project"));
  if (project && action !== "project") forgetProblems();
  if (shown) await display(shown);
  return Boolean(project);
}

/** Makes a change, and then says what was done and offers to undo it. */
export async function actUndoably(done, action, body) {
  if (!(await act(action, body))) return;
  const label = state.project.undo;
  toast(done, { action: { label: "Undo", run: () => undo(label) } });
}

/** Each names the change that it means, so that it takes back no later one in its place. */
export const undo = (label = state.project.undo) => step("undo", "Undid", label);
export const redo = () => step("redo", "Redid", state.project.redo);

async function step(action, done, label) {
  if (label && (await act(action, label))) toast(`${done} ${label}.`);
}

/** A name for a new example that sorts after the earlier ones, as in flaw-03. */
export function nextName(stem) {
  const numbers = state.project.examples.map(({ place }) => place.name.match(`^${stem}-(\\d+)`)?.[1] ?? 0);
  return `${stem}-${String(Math.max(0, ...numbers) + 1).padStart(2, "0")}`;
}

async function show(project) {
  useArt(project);
  await loadArt(project.tiles);
  for (const example of project.examples.filter(({ picture }) => picture)) {
    example.picture = unpack(project.tiles, example.picture);
  }
  update({ project, offline: false });
}

async function showWithLevels(project) {
  await show(project);
  refresh();
}

let stale = false;

async function refresh() {
  stale = true;
  if (state.busy) return;
  update({ busy: true });
  let found;
  while (stale) {
    stale = false;
    found = await fetchPortfolio();
  }
  const last = (found.portfolio?.levels.length ?? Infinity) - 1;
  update({ ...found, busy: false, selected: Math.min(state.selected, last) });
}

async function fetchPortfolio() {
  if (isEmpty()) return { portfolio: null, problem: null };
  try {
    const portfolio = await ask("portfolio");
    await loadArt(portfolio.tiles);
    for (const level of portfolio.levels) level.picture = unpack(portfolio.tiles, level.picture);
    return { portfolio, problem: null };
  } catch (error) {
    return { portfolio: null, problem: error.message };
  }
}

connection.addEventListener("offline", async () => {
  if (state.offline) return;
  update({ offline: true });
  while (state.offline) {
    await sleep(RETRY_MS);
    await ask("project").then(showWithLevels, () => {});
  }
});
