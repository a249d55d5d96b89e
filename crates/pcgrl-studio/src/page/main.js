// The page's header, and its start. Each other module wires up its own part.

import { STOPPED } from "./api.js";
import { $ } from "./dom.js";
import "./gallery.js";
import "./request.js";
import "./settings.js";
import "./shelf.js";
import "./shortcuts.js";
import { act, redo, state, undo, watch } from "./store.js";
import { listRuns } from "./training.js";

watch(["project", "offline"], () => {
  const { project, offline } = state;
  $("saved").textContent = offline ? STOPPED : `Saved in ${project.folder}`;
  $("saved").className = offline ? "lost" : "";
  for (const [action, verb] of Object.entries({ undo: "Undo", redo: "Redo" })) {
    const label = project[action];
    Object.assign($(action), { disabled: !label, title: label ? `${verb} ${label}` : "" });
  }
});

watch(["project", "portfolio"], () => {
  $("show-commands").disabled = !state.portfolio;
  $("script").textContent = state.portfolio?.commands.join("\n\n");
});

$("undo").onclick = () => undo();
$("redo").onclick = () => redo();
$("show-commands").onclick = () => $("commands").showModal();
for (const close of document.querySelectorAll("[data-close]")) {
  close.onclick = () => close.closest("dialog").close();
}

if (await act("project")) listRuns();
