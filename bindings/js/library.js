// One instance of the WebAssembly module, and calling its C functions.

/** @import { ErrorCode } from "./index.js" */

const [SHORT_BUFFER, NOT_FOUND] = [2, 11];
/** @type {Record<number, ErrorCode>} */
const CODES = { 3: "foreign-file", 4: "newer-file", 5: "damaged-file", 6: "bad-request", 7: "infeasible", 8: "gave-up", 9: "out-of-budget", 10: "cancelled" };
/** The bytes of a buffer at the first try. */
const USUAL_BUFFER = 1 << 14;

export class PcgrlError extends Error {
  /** @param {ErrorCode} code @param {string} message */
  constructor(code, message) {
    super(message);
    this.name = "PcgrlError";
    this.code = code;
  }
}

/** A number goes as it is. Text and arrays are copied into the module's memory for the call. */
/** @typedef {number | bigint | string | Uint8Array | Uint16Array} Argument */

export class Library {
  /** What it throws. */
  Error = PcgrlError;
  /** What the module's watcher calls. @type {(steps: number, attempts: number) => boolean} */
  shouldContinue = () => true;
  /** What the module's check calls. @type {(level: number, flaws: number) => number} */
  check = () => 0;
  /** @type {Record<string, (...numbers: (number | bigint)[]) => number>} */
  #functions = {};
  /** @type {WebAssembly.Memory | undefined} */
  #memory;
  /** A panic is a trap, after which the module's memory cannot be trusted. @type {Error | undefined} */
  #fault;

  /** @param {WebAssembly.Module} module */
  static async start(module) {
    const library = new Library();
    /** @type {(context: number, steps: bigint, attempts: number) => number} */
    const watch = (_, steps, attempts) => (library.shouldContinue(Number(steps), attempts) ? 0 : 1);
    /** @type {(context: number, level: number, flaws: number) => number} */
    const check = (_, level, flaws) => library.check(level, flaws);
    const { exports } = await WebAssembly.instantiate(module, { pcgrl: { watch, check } });
    library.#functions = /** @type {any} */ (exports);
    library.#memory = /** @type {WebAssembly.Memory} */ (exports.memory);
    return library;
  }

  /** The memory moves whenever it grows, so no view of it is kept. */
  get #bytes() {
    return /** @type {WebAssembly.Memory} */ (this.#memory).buffer;
  }

  /** @param {boolean} isWrong @param {string} problem */
  refuseIf(isWrong, problem) {
    if (isWrong) throw new PcgrlError("bad-request", problem);
  }

  /** Calls a function that takes only numbers. @param {string} name @param {(number | bigint)[]} numbers */
  run(name, ...numbers) {
    if (this.#fault) throw this.#fault;
    try {
      return this.#functions[`pcgrl_${name}`](...numbers) >>> 0;
    } catch (cause) {
      const problem = `pcgrl ran out of memory or has a fault (${cause}); load the generator again`;
      throw (this.#fault = new PcgrlError("internal-error", problem));
    }
  }

  /** @template T @param {number} size @param {(block: number) => T} use */
  #borrow(size, use) {
    const block = size < 2 ** 31 ? this.run("allocate", size) : 0;
    this.refuseIf(!block, `there is no room for ${size} bytes; give less`);
    try {
      return use(block);
    } finally {
      this.run("release", block, size);
    }
  }

  /** @param {string} name @param {Argument[]} given @returns {number} */
  #status(name, given) {
    const at = given.findIndex((each) => typeof each !== "number" && typeof each !== "bigint");
    if (at < 0) return this.run(name, .../** @type {number[]} */ (given));
    const own = /** @type {string | Uint8Array | Uint16Array} */ (given[at]);
    // It would end the text early.
    this.refuseIf(typeof own === "string" && own.includes("\0"), "a text holds a zero; take that out");
    const items = typeof own === "string" ? new TextEncoder().encode(`${own}\0`) : own;
    return this.#borrow(items.byteLength, (block) => {
      new Uint8Array(this.#bytes).set(new Uint8Array(items.buffer, items.byteOffset, items.byteLength), block);
      return this.#status(name, given.map((each, index) => (index === at ? block : each)));
    });
  }

  /** Gives whether the thing was found, and throws any other failure. @param {number} status */
  #check(status) {
    if (status === 0 || status === NOT_FOUND) return status === 0;
    const message = new Uint8Array(this.#bytes, this.run("last_error"));
    throw new PcgrlError(CODES[status] ?? "internal-error", new TextDecoder().decode(message.subarray(0, message.indexOf(0))));
  }

  /**
   * Calls a function that ends with pointers to a `count` of results, and gives those.
   * @param {string} name @param {Argument[]} given @returns {number[]} None if the thing was not found.
   */
  call(name, given, count = 0) {
    return this.#borrow(4 * count, (block) => {
      const pointers = Array.from({ length: count }, (_, at) => block + 4 * at);
      return this.#check(this.#status(name, [...given, ...pointers])) ? [...new Uint32Array(this.#bytes, block, count)] : [];
    });
  }

  /**
   * Calls a function that fills a buffer with items of a `size` in bytes.
   * @param {string} name @param {Argument[]} given @returns {ArrayBuffer | null} Null if the thing was not found.
   */
  copy(name, given, size = 1, capacity = USUAL_BUFFER / size) {
    return this.#borrow(8 + capacity * size, (block) => {
      const status = this.#status(name, [...given, block + 8, capacity, block]);
      const [length] = new Uint32Array(this.#bytes, block, 1);
      if (status === SHORT_BUFFER) return this.copy(name, given, size, length);
      return this.#check(status) ? this.#bytes.slice(block + 8, block + 8 + length * size) : null;
    });
  }

  /** Calls a function that fills a buffer with text. @param {string} name @param {Argument[]} given */
  text(name, given) {
    const bytes = this.copy(name, given);
    return bytes && new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes.slice(0, -1));
  }
}
