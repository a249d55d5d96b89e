// Having levels made, and the next one ready before it is wanted.

import { contents, manifest } from "contents";

const worker = new Worker(import.meta.resolve("worker"));
const modules = ["library", "generator"].map((name) => import.meta.resolve(name));
worker.postMessage({ modules, file: contents.file, wasm: contents.wasm });

/** The worker has the first, and only that. */
let orders = [];
/** The level after the last that was wanted. */
let ahead = {};
/** Why the worker cannot run. */
let fault = null;

worker.onmessage = ({ data: { level, problem } }) => {
  const [{ resolve, reject }, next] = [orders.shift(), orders[0]];
  if (next) worker.postMessage(next.question);
  if (level) resolve(level);
  else reject(new Error(problem));
};
worker.onerror = () => {
  fault = new Error("This browser does not let the page make levels. Open it in a tab of its own.");
  orders.splice(0).forEach(({ reject }) => reject(fault));
};

function make(seed, more) {
  const question = { seed, request: { ...manifest.request, ...more } };
  return new Promise((resolve, reject) => {
    if (fault) reject(fault);
    else if (orders.push({ question, resolve, reject }) === 1) worker.postMessage(question);
  });
}

/** Forgets the levels that have not been begun. Whatever waits for them waits for ever. */
export function dropOrders() {
  if (orders.length > 1) ahead = {};
  orders = orders.slice(0, 1);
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
