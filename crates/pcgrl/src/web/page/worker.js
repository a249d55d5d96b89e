// Makes levels, off the thread that draws. A worker has no import map, so it is sent its modules' URLs.

let [load, generator] = [null, null];

self.onmessage = async ({ data: { modules, file, wasm, seed, request } }) => {
  if (file) {
    load = async () => {
      const [{ Library }, { Generator }] = await Promise.all(modules.map((url) => import(url)));
      return new Generator(await Library.start(await WebAssembly.compile(wasm)), new Uint8Array(file));
    };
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
