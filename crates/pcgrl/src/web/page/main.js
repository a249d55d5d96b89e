// The page: which level is played, as its address says, and the buttons.

import { Attempt } from "attempt";
import { $, manifest } from "contents";
import { listen } from "controls";
import { Endless } from "endless";
import { Guards } from "guards";
import { dropOrders, levelOf } from "levels";
import { Run } from "run";
import { sound } from "sound";
import { Walk } from "walk";
import { introduce, showCard, write } from "words";

/** The count of the seeds that `pcgrl generate` takes. */
const SEEDS = 2n ** 63n;
const SHORTCUTS = { n: "next", p: "previous", r: "restart", h: "show", e: "endless", m: "sound", enter: "onward", " ": "onward" };
/** The address of a file is of no use to a friend, who has a copy elsewhere. */
const IS_FILE = location.protocol === "file:";
const SHARE = IS_FILE ? "Copy seed" : "Copy link";

let [chosen, attempt] = [null, null];

const seedIn = (text) => (/^\d{1,19}$/.test(text) && BigInt(text) < SEEDS ? BigInt(text) : null);
const addressOf = ({ seed, isEndless }) => `#seed=${seed}${isEndless ? "&endless" : ""}`;
const choose = (change) => location.replace(location.href.split("#")[0] + addressOf({ ...chosen, ...change }));
const skip = (count) => choose({ seed: chosen.seed + count < 0n ? 0n : (chosen.seed + count) % SEEDS });

async function followAddress() {
  const parts = new URLSearchParams(location.hash.slice(1) || location.search);
  const seed = seedIn(parts.get("seed") ?? manifest.seed);
  const isEndless = Boolean(manifest.stretch) && (parts.has("seed") ? parts.has("endless") : manifest.isEndless);
  const own = (chosen = { seed: seed ?? BigInt(manifest.seed), isEndless });
  attempt = null;
  dropOrders();
  $("seed").value = own.seed;
  $("endless").ariaPressed = isEndless;
  if (seed === null) return showCard("No level has that seed.", "A seed is a whole number, such as 7.", "Play the first level ⏎", () => choose({}));
  // A frame that was given the page as text has no address to change.
  if (location.protocol !== "about:") history.replaceState(null, "", addressOf(own));
  $("doubt").hidden = true;
  showCard("Making a level…");
  try {
    const round = await (isEndless ? Endless.start(seed) : levelOf(seed).then((level) => (level.play ? new Guards(level) : (manifest.hasPhysics ? Run : Walk).of(level))));
    if (chosen !== own) return;
    attempt = new Attempt(round, () => skip(1n));
    $("show").disabled = !round.script;
    $("doubt").hidden = Boolean(round.script) || manifest.isOnlyExplored;
  } catch (error) {
    if (chosen === own) showCard("This seed gives no level.", error.message, "Next level ⏎", () => skip(1n));
  }
}

async function share() {
  const text = IS_FILE ? String(chosen.seed) : location.href;
  // A page that is neither secure nor local has no clipboard.
  const isCopied = await navigator.clipboard?.writeText(text).then(() => true, () => false);
  if (!isCopied) return prompt("Copy this:", text);
  write("share", "Copied");
  setTimeout(() => write("share", SHARE), 1500);
}

function animate(now) {
  requestAnimationFrame(animate);
  try {
    attempt?.update(now);
  } catch (error) {
    attempt = null;
    showCard("Play cannot go on.", error.message, "Start again ⏎", followAddress);
  }
}

const ACTIONS = {
  next: () => skip(1n),
  previous: () => skip(-1n),
  surprise: () => choose({ seed: BigInt(Math.floor(1e6 * Math.random())) }),
  endless: () => choose({ isEndless: !chosen.isEndless }),
  restart: () => attempt?.restart(false),
  show: () => attempt?.restart(!attempt.isShown),
  sound: () => ($("sound").ariaPressed = sound.isOn = !sound.isOn),
  share,
};
Object.entries(ACTIONS).forEach(([id, action]) => ($(id).onclick = action));
// After a click, Space must jump, and not press that button again.
document.addEventListener("click", (event) => event.detail && event.target.closest("button")?.blur());
$("choice").onsubmit = (event) => {
  event.preventDefault();
  $("seed").blur();
};
$("seed").onchange = () => {
  const seed = seedIn($("seed").value.trim());
  if (seed === null) $("seed").value = chosen.seed;
  else choose({ seed });
};
listen((key) => {
  // A last jump at the goal must not skip the card.
  if (key === " " && !attempt?.hasLongEnded) return false;
  const button = Object.hasOwn(SHORTCUTS, key) && $(SHORTCUTS[key]);
  if (!button || button.hidden) return false;
  button.click();
  return true;
});
window.addEventListener("hashchange", followAddress);
introduce();
write("share", SHARE);
followAddress();
requestAnimationFrame(animate);
