// A generator, in an instance of the module that is its own and goes when it does.
// It imports nothing, since the exported page runs it in a worker, which has no import map.

/** @import { Generator as Promised, Level, Move, Request, Tile } from "./index.js" */
/** @import { Library } from "./library.js" */

/** In the order of `pcgrl_move`. @type {Move[]} */
const MOVES = ["left", "right", "up", "down", "wait", "dig-left", "dig-right", "up-left", "up-right", "down-left", "down-right"];
/** The parts of a request that C takes as they are, and their names there. */
const PLAIN_PARTS = { guarantee: "guarantee", pins: "pin", endless: "endless", redraws: "redraws", randomShape: "random-shape", changePercentage: "change-percentage", leastDifference: "least-difference", raw: "raw", budget: "budget" };
const PARTS = [...Object.keys(PLAIN_PARTS), "size", "targets", "maxRuns", "negatives", "unlike", "after", "timeout", "watch", "check", "solution", "play"];

/** The calls of `pcgrl_request_set` that spell a request. @param {Request} request @param {Library} library */
function spell(request, library) {
  const unknown = Object.keys(request).find((name) => !PARTS.includes(name));
  library.refuseIf(unknown !== undefined, `a request has no part "${unknown}"; use ${PARTS.join(", ")}`);
  const { size, targets, maxRuns, negatives, unlike, after } = request;
  library.refuseIf(!Array.isArray(negatives ?? []), "negatives: give a list of texts");
  library.refuseIf(!Array.isArray(unlike ?? []), "unlike: give a list of texts");
  const parts = [
    ...Object.entries(PLAIN_PARTS).map(([own, name]) => [name, request[/** @type {keyof Request} */ (own)]]),
    ["size", size && typeof size === "object" ? `${size.width}x${size.height}` : size],
    ["after", typeof after === "object" ? null : after],
    ...Object.entries(targets ?? {}).map(([name, value]) => ["target", `${name}=${[value].flat().join("..")}`]),
    ...Object.entries(maxRuns ?? {}).map(([tile, most]) => ["max-run", `${tile}=${most}`]),
    ...(negatives ?? []).map((text) => ["negative", text]),
    ...(unlike ?? []).map((text) => ["unlike", text]),
  ];
  return parts.filter(([, value]) => value !== undefined && value !== null).map((part) => part.map(String));
}

/** @implements {Promised} */
export class Generator {
  #library;
  #handle;

  /** @param {Library} library @param {Uint8Array} file */
  constructor(library, file) {
    this.#library = library;
    [this.#handle] = library.call("generator_load", [file, file.length], 1);
    /** @type {{ game: string, width: number, height: number, tiles: Tile[], layers: string[] }} */
    const own = JSON.parse(library.text("generator_describe", [this.#handle]) ?? "");
    this.game = own.game;
    this.width = own.width;
    this.height = own.height;
    this.tiles = own.tiles;
    this.layers = own.layers;
  }

  /** @param {number} skin */
  stack(skin) {
    const bytes = skin === (skin & 0xffff) && this.#library.copy("generator_stack", [this.#handle, skin], 8);
    return bytes ? Array.from(new BigInt64Array(bytes), Number) : null;
  }

  /** @param {number | bigint} seed @param {Request} request @returns {Level} */
  generate(seed, request = {}) {
    const library = this.#library;
    const isWhole = typeof seed === "bigint" ? seed < 2n ** 64n : Number.isSafeInteger(seed);
    library.refuseIf(!isWhole || seed < 0, `the seed is ${seed}; give a whole number from 0, as a bigint if it is from 2^53 up to 2^64`);
    const [asked] = library.call("request_new", [this.#handle], 1);
    let level = 0;
    try {
      spell(request, library).forEach((part) => library.call("request_set", [asked, ...part]));
      if (request.after && typeof request.after === "object") this.#follow(asked, request.after);
      level = this.#make(asked, BigInt(seed), request);
      return this.#read(level, request);
    } finally {
      library.run("level_free", level);
      library.run("request_free", asked);
    }
  }

  /** @param {number} asked @param {Exclude<Request["after"], string | undefined>} last */
  #follow(asked, { width, height, ...last }) {
    // JSON makes an object of a typed array.
    const [tiles, skins] = [Uint8Array.from(Object.values(last.tiles ?? [])), Uint16Array.from(Object.values(last.skins ?? []))];
    const fits = [width, height].every(Number.isInteger) && tiles.length === width * height && [0, tiles.length].includes(skins.length);
    this.#library.refuseIf(!fits, "after: its tiles do not fill its width and height; give a level as it was made, or its text");
    this.#library.call("request_follow", [asked, tiles, skins.length ? skins : 0, width, height]);
  }

  /** @param {number} asked @param {bigint} seed @param {Request} request */
  #make(asked, seed, request) {
    const { watch, timeout, check } = request;
    const [library, deadline] = [this.#library, performance.now() + Number(timeout ?? Infinity)];
    library.refuseIf(!((timeout ?? 0) >= 0), `the timeout is ${timeout}; give milliseconds`);
    library.refuseIf(Boolean(check) && typeof check !== "function", "check: give a function that takes a level");
    // The watcher and the check may themselves generate. What they throw must not unwind through the module.
    const [outer, outerCheck, thrown] = [library.shouldContinue, library.check, /** @type {unknown[]} */ ([])];
    library.shouldContinue = (steps, attempts) => {
      try {
        return performance.now() < deadline && watch?.({ steps, attempts }) !== false;
      } catch (error) {
        thrown.push(error);
        return false;
      }
    };
    library.check = (level, flaws) => {
      try {
        return this.#answer(check?.(this.#read(level, request)), flaws);
      } catch (error) {
        thrown.push(error);
        return -1;
      }
    };
    try {
      if (check) library.call("request_check", [asked, library.run("checker"), 0]);
      const watcher = watch || deadline < Infinity ? library.run("watcher") : 0;
      return library.call("generate_watched", [this.#handle, asked, seed, watcher, 0], 1)[0];
    } catch (error) {
      const isLate = error instanceof library.Error && error.code === "cancelled" && performance.now() >= deadline;
      if (thrown.length) throw thrown[0];
      throw isLate ? new library.Error("cancelled", `the timeout of ${timeout} ms has passed; raise it, or try another seed`) : error;
    } finally {
      [library.shouldContinue, library.check] = [outer, outerCheck];
    }
  }

  /** A check's answer as C gives it. @param {ReturnType<NonNullable<Request["check"]>> | undefined} answer @param {number} flaws */
  #answer(answer, flaws) {
    if (typeof answer === "boolean") return Number(!answer);
    const arePlaces = Array.isArray(answer) && answer.every((place) => [place?.x, place?.y].every(Number.isFinite));
    this.#library.refuseIf(!arePlaces, "check: return true, false or a list of places such as { x: 3, y: 7 }, and no promise");
    answer?.forEach(({ x, y }) => this.#library.call("flaws_add", [flaws, Math.max(x, 0), Math.max(y, 0)]));
    return answer?.length ? 1 : 0;
  }

  /** @param {number} level @param {Request} request @returns {Level} */
  #read(level, { solution = true, play = false }) {
    const library = this.#library;
    const [width, height] = library.call("level_size", [level], 2);
    const [x, y] = library.call("level_start", [level], 2);
    const moves = (/** @type {string} */ name) => {
      const bytes = library.copy(name, [level]);
      return bytes && Array.from(new Uint8Array(bytes), (number) => MOVES[number]);
    };
    const keys = solution && library.copy("level_keys", [level]);
    return {
      width,
      height,
      tiles: new Uint8Array(library.copy("level_tiles", [level]) ?? new ArrayBuffer(0)),
      skins: new Uint16Array(library.copy("level_skins", [level], 2) ?? new ArrayBuffer(0)),
      text: library.text("level_text", [level]) ?? "",
      meetsRequest: library.call("level_meets_request", [level], 1)[0] === 1,
      guarantee: /** @type {Level["guarantee"]} */ (library.text("level_guarantee", [level])),
      start: x === undefined ? null : { x, y },
      solution: solution ? moves("level_solution") : null,
      keys: keys ? Array.from(new Uint8Array(keys)) : null,
      approach: moves("level_approach"),
      play: play ? JSON.parse(library.text("level_play", [level]) ?? "null") : null,
    };
  }
}
