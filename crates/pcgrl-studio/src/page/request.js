// What a policy's levels are asked to be: their guarantee and their targets.

import { $, complain } from "./dom.js";
import { act, state, watch } from "./store.js";

const targets = [...document.querySelectorAll("[data-target]")];

for (const control of targets) {
  control.onchange = async () => {
    if (control.checkValidity()) {
      await act("settings", { targets: { [control.dataset.target]: control.value === "" ? null : Number(control.value) } });
    } else {
      complain(new Error(`A target: ${control.validationMessage}`));
    }
    show(control);
  };
}

function show(control) {
  control.value = state.project.settings.targets[control.dataset.target] ?? "";
}

$("guarantee").onchange = ({ target }) => act("settings", { guarantee: target.value });

watch(["project", "portfolio"], () => {
  const { settings, game } = state.project;
  $("request").hidden = !settings.game;
  $("request-note").hidden = Boolean(settings.run);
  for (const option of $("guarantee").options) option.hidden = !game.guarantees.includes(option.value);
  const usual = game.is_only_explored ? "explorable" : game.has_guards ? "beatable" : "completable";
  $("guarantee").value = settings.guarantee ?? state.portfolio?.guarantee ?? usual;
  targets.filter((control) => control !== document.activeElement).forEach(show);
  for (const control of targets) {
    control.placeholder = state.portfolio?.ranges?.[control.dataset.target]?.join("–") ?? "any";
    // A policy that cannot aim at it has no range for it.
    const { ranges } = state.portfolio ?? {};
    control.parentElement.hidden = Boolean(ranges) && !ranges[control.dataset.target] && control.value === "";
  }
});
