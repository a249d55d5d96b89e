// Makes levels, off the thread that draws.

import { Generator } from "./generator.js";
import { Library } from "./library.js";

let [load, generator] = [null, null];

self.onmessage = async ({ data: { file, wasm, seed, request } }) => {
  if (file) {
    load = async () => new Generator(await Library.start(await WebAssembly.compile(wasm)), new Uint8Array(file));
    return;
  }
  try {
    generator ??= await load();
    self.postMessage({ level: generator.generate(seed, request) });
  } catch (error) {
    if (error.code === "internal-error") generator = null;
    self.postMessage({ problem: error.message });
  }
};
