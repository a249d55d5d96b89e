// Having levels made, and the next one ready before it is wanted.

import { $, contents, manifest } from "./contents.js";

const worker = new Worker(URL.createObjectURL(new Blob([$("worker").textContent], { type: "text/javascript" })));
worker.postMessage({ file: contents.file, wasm: contents.wasm });

const waiting = new Map();
let asked = 0;
/** The level after the last that was wanted. */
let ahead = {};

worker.onmessage = ({ data: { number, level, problem } }) => {
  const { resolve, reject } = waiting.get(number);
  waiting.delete(number);
  if (level) resolve(level);
  else reject(new Error(problem));
};

function make(seed, more) {
  worker.postMessage({ number: ++asked, seed, request: { ...manifest.request, ...more } });
  return new Promise((resolve, reject) => waiting.set(asked, { resolve, reject }));
}

export function levelOf(seed) {
  const more = { play: Boolean(manifest.guards) };
  const level = ahead.seed === seed ? ahead.level : make(seed, more);
  ahead = { seed: seed + 1n, level: make(seed + 1n, more) };
  // Its failure is told when it is wanted.
  ahead.level.catch(() => {});
  return level;
}

/** The stretch that follows another, or with none the first. */
export const stretchOf = (seed, after) => make(seed, { endless: true, size: manifest.stretch, after });
