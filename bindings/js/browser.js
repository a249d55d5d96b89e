// The package in a browser or a worker. index.d.ts describes it.

import { loader } from "./loading.js";

export { PcgrlError } from "./library.js";
// Bundlers know this spelling, and take the module along.
export const loadGenerator = loader((place) => fetch(place), () => new URL("./pcgrl.wasm", import.meta.url));
