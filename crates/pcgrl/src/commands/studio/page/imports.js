// Files that are opened or dropped: examples, and trained runs.

import { $, complain } from "./dom.js";
import { act, state } from "./store.js";
import { listRuns } from "./training.js";

const CHECKPOINT = "checkpoint.bin";

/** @param {File} file */
async function take(file, drawer, name = file.name) {
  const most = state.project.limits.bytes;
  if (file.size > most) {
    complain(new Error(`${name}: it is over ${most / 2 ** 20} MB; check that it is the right one`));
  } else if (drawer === "runs" || file.name.endsWith(".bin")) {
    await act("load", file, { name });
    listRuns();
  } else {
    await act("upload", file, { name, drawer });
  }
}

/** Asks for files for a drawer, or for `runs`. */
export function pick(drawer) {
  const isRun = drawer === "runs";
  Object.assign($("picker"), { accept: isRun ? ".bin" : "", multiple: !isRun, value: "" });
  $("picker").onchange = async ({ target }) => {
    for (const file of [...target.files]) await take(file, drawer);
  };
  $("picker").click();
}

const promised = (start) => new Promise((resolve, reject) => start(resolve, reject));

/** Takes a dropped folder as the run that it is, or else takes the levels in it. */
async function takeFolder(folder, drawer) {
  const [reader, entries] = [folder.createReader(), []];
  for (let some; (some = await promised(reader.readEntries.bind(reader))).length; ) {
    entries.push(...some.filter((entry) => entry.isFile));
  }
  const read = (entry) => promised(entry.file.bind(entry));
  const checkpoint = entries.find((entry) => entry.name === CHECKPOINT);
  if (checkpoint) return take(await read(checkpoint), "runs", `${folder.name}.bin`);
  const levels = entries.filter((entry) => /^[^.].*\.(txt|png)$/i.test(entry.name));
  if (!levels.length) throw new Error(`${folder.name}: it has no .txt or .png levels, and no run`);
  levels.sort((a, b) => a.name.localeCompare(b.name));
  for (const level of levels) await take(await read(level), drawer);
}

const carriesFiles = (event) => event.dataTransfer.types.includes("Files");

document.ondragover = (event) => {
  if (!carriesFiles(event)) return;
  event.preventDefault();
  document.body.classList.add("dropping");
};

document.ondragleave = () => document.body.classList.remove("dropping");

document.ondrop = async (event) => {
  if (!carriesFiles(event)) return;
  event.preventDefault();
  document.body.classList.remove("dropping");
  const drawer = $("bad").contains(event.target) ? "negatives" : "positives";
  // The items can be read only until this handler first waits.
  const items = [...event.dataTransfer.items].filter((item) => item.kind === "file");
  for (const [entry, file] of items.map((item) => [item.webkitGetAsEntry(), item.getAsFile()])) {
    await (entry?.isDirectory ? takeFolder(entry, drawer) : take(file, drawer)).catch(complain);
  }
};

$("open-positives").onclick = $("start-open").onclick = () => pick("positives");
$("open-negatives").onclick = () => pick("negatives");
$("load-run").onclick = () => pick("runs");
