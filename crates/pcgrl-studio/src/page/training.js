// Runs: choosing one, training one with its curve, and scoring one.

import { drawCurve } from "./curve.js";
import { $, complain, make, percent, plural, toast } from "./dom.js";
import { act, attempt, examples, isEmpty, state, watch } from "./store.js";

const POLL_MS = 500;
const fixed = (digits) => (value) => value.toFixed(digits);
const MEASURES = [
  ["playable", "Playable", percent],
  ["solvable", "Won with digging", percent],
  ["finished_gold", "Gold", fixed(1)],
  ["finished_diversity", "Diversity", fixed(2)],
  ["finished_style_distance", "Style distance", fixed(2)],
  ["copy", "Copy", fixed(2)],
];

/** The server's runs, and the name of the one in training. */
let known = { runs: [], training: null };
/** The run that this page last saw in training, whose curve stays in view. */
let latest = null;
let timer;

export async function listRuns() {
  const listed = await attempt("runs");
  if (!listed) return;
  const before = known.training;
  known = listed;
  latest = known.training ?? latest;
  clearTimeout(timer);
  if (known.training) timer = setTimeout(listRuns, POLL_MS);
  render();
  if (!before || known.training) return;
  if (known.problem) return complain(new Error(known.problem));
  // The server has chosen the run if it finished, and not if it was stopped.
  const run = known.runs.find(({ name }) => name === before);
  if (run?.step >= run?.steps && (await act("project"))) {
    toast(`The policy of ${before} now makes the levels.`);
    score();
  }
}

async function train(resumed = null) {
  if (await attempt("train", resumed)) listRuns();
}

async function score() {
  const scored = await attempt("scores");
  if (!scored) return;
  const row = (name, cells, tag) =>
    make("tr", {}, make("th", {}, name), ...cells.map((text) => make(tag, {}, text)));
  const measure = ([column, name, spell]) =>
    row(name, scored.map((each) => (each[column] ? spell(Number(each[column])) : "-")), "td");
  const head = row(`${scored[0].attempts} raw attempts`, ["Policy", "Plain WFC"], "th");
  $("scores").replaceChildren(head, ...MEASURES.filter(([column]) => column in scored[0]).map(measure));
}

function note({ game, run }) {
  if (!game) return "A policy makes a game's levels playable.";
  if (!run) return "Plain WFC does not look at play. A trained policy does.";
  const own = state.portfolio?.inherited;
  const kept = own ? ` It also keeps ${plural(own, "bad example")} from its training.` : "";
  return `It obeys new bad examples at once. New good examples and pattern settings need a new run.${kept}`;
}

function shownRun() {
  const name = latest ?? state.project.settings.run;
  return known.runs.find((run) => (name ? run.name === name : run.step < run.steps));
}

function render() {
  const { settings } = state.project;
  const names = new Set([...known.runs.map((run) => run.name), settings.run].filter(Boolean));
  const options = [["WFC alone", ""], ...[...names].map((name) => [name, name])];
  // A list that is rebuilt while it is open would close.
  if ($("run").length !== options.length || options.some(([, name], at) => $("run")[at].value !== name)) {
    $("run").replaceChildren(...options.map((option) => new Option(...option)));
  }
  $("run").value = settings.run ?? "";
  $("policy").hidden = !settings.game && !isEmpty();
  $("raw-row").hidden = $("score").hidden = !settings.run;
  $("run-note").textContent = note(settings);
  $("train").hidden = Boolean(known.training);
  $("train").disabled = !settings.game || !examples("positives").length;
  $("stop").hidden = !known.training;

  const shown = shownRun();
  $("resume").hidden = Boolean(known.training) || !(shown?.step < shown?.steps);
  $("progress").hidden = !known.training && !shown?.curve.length;
  drawCurve($("curve"), shown ?? { steps: 1, curve: [] });
  const last = shown?.curve.at(-1);
  $("progress-text").textContent = last
    ? `${shown.name}: ${percent(last[1])} playable at step ${shown.step.toLocaleString("en")}`
    : "Starting…";
}

watch(["project", "portfolio"], render);
watch(["project"], () => $("scores").replaceChildren());
watch(["offline"], () => state.offline || listRuns());

$("run").onchange = ({ target }) => {
  latest = known.training;
  act("settings", { run: target.value || null });
};
$("run").onfocus = listRuns;
$("train").onclick = () => train();
$("resume").onclick = () => train(shownRun().name);
$("stop").onclick = () => attempt("stop").then(listRuns);
$("score").onclick = score;
