// Makes levels, off the thread that draws.

import { Generator } from "./generator.js";
import { Library } from "./library.js";

let generator;

self.onmessage = async ({ data: { file, wasm, number, seed, request } }) => {
  if (file) {
    generator = WebAssembly.compile(wasm).then(async (module) => new Generator(await Library.start(module), new Uint8Array(file)));
    return;
  }
  try {
    self.postMessage({ number, level: (await generator).generate(seed, request) });
  } catch (error) {
    self.postMessage({ number, problem: error.message });
  }
};
