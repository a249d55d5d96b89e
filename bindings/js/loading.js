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
    if (typeof source === "string" || source instanceof URL) {
      const refuse = (/** @type {Error} */ cause) => Promise.reject(new PcgrlError("missing-file", `${source} cannot be read (${cause.message}); check that it is there`));
      return bytesOf(await open(source).catch(refuse));
    }
    if (ArrayBuffer.isView(source)) return new Uint8Array(source.buffer, source.byteOffset, source.byteLength).slice();
    if (Object.prototype.toString.call(source) === "[object ArrayBuffer]") return new Uint8Array(/** @type {ArrayBuffer} */ (source));
    const body = /** @type {Response} */ (source);
    if (typeof body?.arrayBuffer !== "function") throw new PcgrlError("foreign-file", "this is no file; give its bytes, a response, or where it is");
    // Many servers answer any unknown address with their main page.
    const isPage = body.headers?.get("content-type")?.startsWith("text/html");
    const answer = body.ok === false ? `HTTP status ${body.status}` : isPage && "a page of HTML";
    if (answer) throw new PcgrlError("missing-file", `${body.url} gave ${answer}; check that the file is served there`);
    return new Uint8Array(await body.arrayBuffer());
  }

  /** @param {Source | object} wasm */
  async function compile(wasm) {
    if (wasm instanceof WebAssembly.Module) return wasm;
    return bytesOf(/** @type {Source} */ (wasm)).then((bytes) => WebAssembly.compile(bytes)).catch((cause) => {
      const fix = "serve this package's pcgrl.wasm, and give its address as the option `wasm`";
      throw new PcgrlError("missing-file", `the WebAssembly module cannot be loaded (${cause.message}); ${fix}`);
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
