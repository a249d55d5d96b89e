// Getting the bytes of a generator and of the module, wherever they are.

import { Generator } from "./generator.js";
import { Library, PcgrlError } from "./library.js";

/** @import { loadGenerator, Source } from "./index.js" */

/**
 * @param {(place: URL | string) => Promise<Source>} open
 * @param {() => URL} usualModule It is not asked unless it is needed, since some bundles have no address.
 * @returns {typeof loadGenerator}
 */
export function loader(open, usualModule) {
  /** @param {Source} source @returns {Promise<Uint8Array<ArrayBuffer>>} */
  async function bytesOf(source) {
    if (typeof source === "string" || source instanceof URL) return bytesOf(await open(source));
    if (ArrayBuffer.isView(source)) return new Uint8Array(source.buffer, source.byteOffset, source.byteLength).slice();
    if (Object.prototype.toString.call(source) === "[object ArrayBuffer]") return new Uint8Array(/** @type {ArrayBuffer} */ (source));
    const body = /** @type {Response} */ (source);
    if (typeof body?.arrayBuffer !== "function") throw new PcgrlError("foreign-file", "this is no file; give its bytes, a response, or where it is");
    if (body.ok === false) throw new Error(`${body.url} gave HTTP status ${body.status}; check that the file is there`);
    return new Uint8Array(await body.arrayBuffer());
  }

  /** @param {Source | object} wasm */
  async function compile(wasm) {
    if (wasm instanceof WebAssembly.Module) return wasm;
    return WebAssembly.compile(await bytesOf(/** @type {Source} */ (wasm))).catch((cause) => {
      const fix = "serve this package's pcgrl.wasm, and give its address as the option `wasm`";
      throw new Error(`the WebAssembly module cannot be compiled (${cause.message}); ${fix}`, { cause });
    });
  }

  /** It is compiled once, unless that fails. @type {Promise<WebAssembly.Module> | undefined} */
  let usual;
  const compileUsual = () =>
    (usual ??= compile(usualModule()).catch((error) => {
      usual = undefined;
      throw error;
    }));

  return async (file, { wasm } = {}) => {
    const [bytes, module] = await Promise.all([Promise.resolve(file).then(bytesOf), wasm ? compile(wasm) : compileUsual()]);
    return new Generator(await Library.start(module), bytes);
  };
}
