// The controls of the project's settings.

import { isPixels } from "./art.js";
import { $, complain } from "./dom.js";
import { act, state, watch } from "./store.js";

const controls = [...document.querySelectorAll("[data-setting], [data-recipe]")];

function valueOf(control) {
  if (control.type === "checkbox") return control.checked;
  return control.type === "number" || "number" in control.dataset
    ? Number(control.value)
    : control.value;
}

function show(control) {
  const { settings, pins } = state.project;
  // Pins have a size of their own.
  const pinned = pins?.[control.dataset.setting];
  if (["width", "height"].includes(control.dataset.setting)) control.disabled = Boolean(pinned);
  const value = pinned ?? settings[control.dataset.setting] ?? settings.recipe[control.dataset.recipe];
  control[control.type === "checkbox" ? "checked" : "value"] = value;
}

for (const control of controls) {
  const { setting, recipe } = control.dataset;
  control.required = control.type === "number";
  control.onchange = async () => {
    if (control.checkValidity()) {
      const value = valueOf(control);
      await act("settings", setting ? { [setting]: value } : { recipe: { [recipe]: value } });
    } else {
      const name = control.parentElement.firstChild.textContent.trim();
      complain(new Error(`${name}: ${control.validationMessage}`));
    }
    show(control);
  };
}

$("game").onchange = ({ target }) => act("settings", { game: target.value || null });

watch(["project"], () => {
  const { settings, tiles, games } = state.project;
  // What is being typed is not overwritten.
  controls.filter((control) => control !== document.activeElement).forEach(show);
  const [pixels, isBlank] = [tiles.some(isPixels), !state.project.examples.length];
  $("game").replaceChildren(new Option("None", ""), ...games.map((name) => new Option(name, name)));
  $("game").value = settings.game ?? "";
  $("game-row").hidden = $("open-roles").hidden = pixels || isBlank;
  $("tile-size-row").hidden = !pixels && !isBlank;
  const { resemble } = settings.recipe;
  $("choose-row").hidden = !resemble;
  $("context-row").hidden = !resemble || settings.choose;
  $("size-row").hidden = $("symmetry-row").hidden = resemble && settings.choose;
});

watch(["portfolio"], () => {
  $("patterns").textContent = state.portfolio && `${state.portfolio.patterns} learnt`;
  $("choices").textContent = state.portfolio?.choices.join(" ") ?? "";
});
