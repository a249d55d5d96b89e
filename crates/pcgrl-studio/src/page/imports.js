// Files that are opened or dropped: examples, trained runs and generator files.

import { $, complain, forgetProblems, toast } from "./dom.js";
import { act, attempt, state } from "./store.js";
import { listRuns } from "./training.js";

const CHECKPOINT = "checkpoint.bin";

/**
 * Sends files, and then makes the levels once.
 * @param {File[]} files
 */
async function take(files, drawer) {
  const most = state.project.limits.bytes;
  let taken = 0;
  forgetProblems();
  for (const [index, file] of files.entries()) {
    const { name, size } = file;
    if (files.length > 1) toast(`Reading file ${index + 1} of ${files.length}…`);
    if (size > most) {
      complain(new Error(`${name}: it is over ${most / 2 ** 20} MB; check that it is the right one`));
      continue;
    }
    const isRun = drawer === "runs" || /\.(bin|pcgrl)$/i.test(name);
    const query = isRun ? { name } : { name, drawer };
    taken += Boolean(await attempt(isRun ? "load" : "upload", file, query));
  }
  if (files.length > 1) toast(`Added ${taken} of ${files.length} files.`);
  await act("project");
  listRuns();
}

/** Asks for files for a drawer, or for `runs`. */
export function pick(drawer) {
  const isRun = drawer === "runs";
  Object.assign($("picker"), { accept: isRun ? ".bin,.pcgrl" : "", multiple: !isRun, value: "" });
  $("picker").onchange = ({ target }) => take([...target.files], drawer);
  $("picker").click();
}

const promised = (start) => new Promise((resolve, reject) => start(resolve, reject));

/** The checkpoint of a dropped folder, under the folder's name, or else its levels. */
async function filesIn(folder) {
  const [reader, entries] = [folder.createReader(), []];
  for (let some; (some = await promised(reader.readEntries.bind(reader))).length; ) {
    entries.push(...some.filter((entry) => entry.isFile));
  }
  const read = (entry) => promised(entry.file.bind(entry));
  const checkpoint = entries.find((entry) => entry.name === CHECKPOINT);
  if (checkpoint) return [new File([await read(checkpoint)], `${folder.name}.bin`)];
  const levels = entries.filter((entry) => /^[^.].*\.(txt|png)$/i.test(entry.name));
  if (!levels.length) throw new Error(`${folder.name}: it has no .txt or .png levels, and no run`);
  levels.sort((a, b) => a.name.localeCompare(b.name));
  return Promise.all(levels.map(read));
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
  const found = items.map((item) => {
    const entry = item.webkitGetAsEntry();
    return entry?.isDirectory ? filesIn(entry) : item.getAsFile();
  });
  await Promise.all(found).then((files) => take(files.flat(), drawer), complain);
};

$("open-positives").onclick = $("start-open").onclick = () => pick("positives");
$("open-negatives").onclick = () => pick("negatives");
$("load-run").onclick = () => pick("runs");
