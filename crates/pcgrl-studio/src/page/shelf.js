// The good and bad examples, with what each bad one taught.

import { $, button, make, sentence } from "./dom.js";
import { openPainter } from "./painter.js";
import { thumbnail } from "./pictures.js";
import { act, actUndoably, examples, state, watch } from "./store.js";

function item(example, lesson) {
  const { place, name, picture, problem } = example;
  const title = `${example.is_whole ? "Repaint" : "Paint a copy of"} ${name}`;
  const small =
    picture &&
    button({ className: "picture", title, onclick: () => openPainter(example) }, thumbnail(picture));
  const note = problem ?? (lesson && sentence(lesson.verdict));
  const className = lesson?.forbidden === 0 ? "hint idle" : "hint";
  const words = make(
    "div",
    { className: "words" },
    make("p", { className: "name", title: name }, name),
    note && make("p", { className }, note),
  );
  const onclick = () => actUndoably(`Removed ${place.name}.`, "remove", place);
  const remove = button({ className: "remove", ariaLabel: `Remove ${place.name}`, onclick }, "×");
  return make("li", { className: problem ? "broken" : "" }, small, words, remove);
}

watch(["project"], () => {
  $("positives").replaceChildren(...examples("positives").map((example) => item(example)));
  const { missing, notes } = state.project;
  const lacking = missing.length ? [`Drop ${missing.join(", ")} here too.`] : [];
  const line = (className) => (text) => make("li", { className }, sentence(text));
  $("notes").replaceChildren(...lacking.map(line("hint idle")), ...notes.map(line("hint")));
  const options = state.project.samples.map((name) => new Option(name, name));
  $("samples").replaceChildren(new Option("Samples", ""), ...options);
});

watch(["project", "portfolio"], () => {
  const lessons = new Map(state.portfolio?.lessons.map((lesson) => [lesson.name, lesson]));
  const negatives = examples("negatives");
  $("negatives").replaceChildren(...negatives.map((each) => item(each, lessons.get(each.place.name))));
  $("no-negatives").hidden = negatives.length > 0;
});

$("samples").onchange = ({ target }) => {
  act("sample", target.value);
  target.blur();
};
$("start-flowers").onclick = () => act("sample", "1-yellow.png");
$("start-game").onclick = () => act("sample", "terraces.txt");
$("start-map").onclick = () => act("sample", "grove.tmx");
