// The package in Node.js. index.d.ts describes it.

import { readFile } from "node:fs/promises";

import { loader } from "./loading.js";

/** @param {URL | string} place */
function open(place) {
  if (/^https?:\/\//.test(String(place))) return fetch(place);
  return readFile(String(place).startsWith("file:") ? new URL(place) : place);
}

export { PcgrlError } from "./library.js";
export const loadGenerator = loader(open, () => new URL("./pcgrl.wasm", import.meta.url));
