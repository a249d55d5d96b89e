// The controls of the project's settings.

import { $, complain } from "./dom.js";
import { isCharacter } from "./pictures.js";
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

$("game").onchange = ({ target }) => act("settings", { game: target.checked ? "lode-runner" : null });

watch(["project"], () => {
  const { settings, tiles } = state.project;
  // What is being typed is not overwritten.
  controls.filter((control) => control !== document.activeElement).forEach(show);
  const text = tiles.some(isCharacter);
  $("game").checked = Boolean(settings.game);
  $("game-row").hidden = !text;
  $("tile-size-row").hidden = text && state.project.examples.length > 0;
  const { resemble } = settings.recipe;
  $("choose-row").hidden = !resemble;
  $("context-row").hidden = !resemble || settings.choose;
  $("size-row").hidden = $("symmetry-row").hidden = resemble && settings.choose;
});

watch(["portfolio"], () => {
  $("patterns").textContent = state.portfolio && `${state.portfolio.patterns} learnt`;
  $("choices").textContent = state.portfolio?.choices.join(" ") ?? "";
});
