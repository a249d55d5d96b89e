// What the page says round the stage.

import { SPRITES } from "art";
import { $, game, HERO, JUMPS, manifest, tileThatIs } from "contents";
import { JUMP } from "controls";

export const LOSSES = { caught: "A guard caught you.", buried: "A hole closed on you.", halted: "A guard had nowhere to come back." };

const element = (name, textContent) => Object.assign(document.createElement(name), { textContent });

/** Leaves a text alone if it is the same, or a screen reader would say it again. */
export function write(id, text) {
  if ($(id).textContent !== text) $(id).textContent = text;
}

/** Shows a card over the stage, with a button if it has an `action`. With no verdict it is hidden. */
export function showCard(verdict, detail = "", label = "", action = null) {
  $("card").hidden = !verdict;
  write("verdict", verdict ?? "");
  write("detail", detail);
  Object.assign($("onward"), { hidden: !action, textContent: label, onclick: action });
}

export function scoreOf({ bonuses, falls }, playedMs) {
  const seconds = Math.floor(playedMs / 1000);
  const clock = `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;
  return [clock, bonuses && `${tileThatIs("bonus").name ?? "bonus"} × ${bonuses}`, falls && `${falls} fall${falls > 1 ? "s" : ""}`].filter(Boolean).join(" · ");
}

export function introduce() {
  write("game", manifest.title === game.name ? "" : game.name);
  $("icon").href = SPRITES.get(HERO).toDataURL();
  $("endless").hidden = !manifest.stretch;
  const digs = Boolean(tileThatIs("diggable"));
  document.querySelectorAll("[data-key=z], [data-key=x]").forEach((part) => (part.hidden = !digs));
  $("jump").hidden = !JUMPS;
  $("jump").dataset.key = JUMP;
  const hints = [
    game.movement === "top-down" ? ["← ↑ ↓ →", "move"] : ["← →", "run"],
    game.movement !== "top-down" && tileThatIs("climbable") && ["↑ ↓", "climb"],
    JUMPS && ["Space", game.jump || game.player?.jump_cut ? "jump, and hold it to go far" : "jump"],
    digs && ["Z X", "dig"],
    ["U", "rewind"],
    ["R", "restart"],
    !manifest.isOnlyExplored && ["H", "show me"],
    ["N", "next level"],
  ];
  for (const [keys, use] of hints.filter(Boolean)) {
    const hint = element("span", ` ${use}`);
    hint.prepend(...keys.split(" ").map((key) => element("kbd", key)));
    $("keys").append(hint);
  }
}
