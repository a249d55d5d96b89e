// Files that are opened or dropped: examples, their art, games, trained runs and generator files.

import { $, complain, forgetProblems, toast } from "./dom.js";
import { act, attempt, state } from "./store.js";
import { listRuns } from "./training.js";

const CHECKPOINT = "checkpoint.bin";
const MAP = /\.(tmx|tmj|json|ldtk)$/i;
/** What maps may use. The server tells a tileset in JSON from a map. */
const ART = /\.(png|tsx|tsj|tx|tj|ldtkl|tiled-project)$/i;
const GAME = /\.toml$/i;
const LEVEL = /\.(txt|png|csv)$/i;
/** The most files that are looked at in a dropped folder. */
const MAX_ENTRIES = 2000;

/**
 * Sends files, and then makes the levels once. A game and the art of maps go first.
 * @param {File[]} given
 */
async function take(given, drawer) {
  const [most, hasMaps] = [state.project.limits.bytes, given.some(({ name }) => MAP.test(name))];
  const isArt = (name) => hasMaps && ART.test(name);
  const turn = ({ name }) => (isArt(name) || GAME.test(name) ? 0 : /\.json$/i.test(name) ? 1 : 2);
  const files = [...given].sort((a, b) => turn(a) - turn(b));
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
    const query = isRun ? { name } : { name, drawer, art: isArt(name) };
    const answer = await attempt(isRun ? "load" : "upload", file, query);
    if (answer?.notice) toast(answer.notice, { problem: true });
    taken += Boolean(answer);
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

async function entriesOf(folder) {
  const [reader, entries] = [folder.createReader(), []];
  for (let some; (some = await promised(reader.readEntries.bind(reader))).length; ) entries.push(...some);
  return entries.filter(({ name }) => !name.startsWith(".")).sort((a, b) => a.name.localeCompare(b.name));
}

/** The checkpoint of a dropped folder, under the folder's name, or its levels, or the maps and art within it. */
async function filesIn(folder) {
  const [entries, read] = [await entriesOf(folder), (entry) => promised(entry.file.bind(entry))];
  const checkpoint = entries.find((entry) => entry.name === CHECKPOINT);
  if (checkpoint) return [new File([await read(checkpoint)], `${folder.name}.bin`)];
  const named = (pattern) => Promise.all(entries.filter((entry) => entry.isFile && pattern.test(entry.name)).map(read));
  const levels = (await named(LEVEL)).filter(({ name }) => !/^(readme|licen[cs]e)/i.test(name));
  for (const entry of entries) {
    if (entry.isDirectory && entries.length < MAX_ENTRIES) entries.push(...(await entriesOf(entry)));
  }
  const maps = [];
  for (const file of await named(MAP)) {
    if (!/\.json$/i.test(file.name) || (await file.text()).includes('"tilewidth"')) maps.push(file);
  }
  const found = maps.length ? [...(await named(ART)), ...maps] : levels;
  if (!found.length) throw new Error(`${folder.name}: it has no levels or maps, and no run`);
  return found;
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
