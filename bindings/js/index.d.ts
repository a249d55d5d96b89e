/** A file's bytes, a response that has them, or where it is: an address, or in Node.js a path. */
export type Source = ArrayBuffer | ArrayBufferView | Blob | Response | URL | string;

/** Reads a generator file that `pcgrl export` wrote. There is nothing to free afterwards. */
export function loadGenerator(
  file: Source | Promise<Source>,
  options?: {
    /** The WebAssembly module, if it is not the `pcgrl.wasm` beside this package's scripts. It may be compiled. */
    wasm?: Source | object;
  },
): Promise<Generator>;

export interface Generator {
  /** The name of its game. */
  readonly game: string;
  /** The size of its levels, unless a request gives another. */
  readonly width: number;
  readonly height: number;
  /** What each tile's number stands for. */
  readonly tiles: readonly Tile[];
  /** If it learnt from maps, the names of their layers from the bottom up. */
  readonly layers: readonly string[];
  /** What each layer holds at a place that has this skin, such as Tiled's global tile ID. 0 is nothing. */
  stack(skin: number): number[] | null;
  /**
   * The level of `pcgrl generate --count 1 --seed SEED`. It blocks until that is made.
   * @param seed A whole number from 0, and below 2^64.
   * @throws {PcgrlError}
   */
  generate(seed: number | bigint, request?: Request): Level;
}

export interface Tile {
  character: string;
  name: string | null;
  /** As in a game's file, such as "solid" or "collected". Mazes, Zelda and Sokoban have none. */
  roles: string[];
}

export type Guarantee = "playable" | "completable" | "solvable" | "beatable" | "connected" | "explorable" | "checked";

/** The parts up to `raw` mean what the flags of `pcgrl generate` do. */
export interface Request {
  size?: { width: number; height: number } | `${number}x${number}`;
  guarantee?: Guarantee;
  /** A value, or the least and the most, as in `{ gold: 12, coin: [8, 12] }`. */
  targets?: Record<string, number | readonly [number, number]>;
  /** The longest straight run of each tile, as in `{ ladder: 6 }`. */
  maxRuns?: Record<string, number>;
  /** A level as text, in which `?` is free. */
  pins?: string;
  /** Examples of flaws, as text. */
  negatives?: readonly string[];
  /** Make a stretch that can be followed. */
  endless?: boolean;
  /** The stretch to follow. */
  after?: Pick<Level, "width" | "height" | "tiles" | "skins"> | string;
  /** The most times that a dull level is made again. 0 is the quickest. */
  redraws?: number;
  randomShape?: boolean;
  changePercentage?: number;
  /** The share, from 0 to 1, by which the level must differ from each that it is to be `unlike`. */
  leastDifference?: number;
  /** Earlier levels, as text. */
  unlike?: readonly string[];
  raw?: boolean;
  /** The most steps to take. A budget runs out at the same step on every machine. */
  budget?: number | bigint;
  /** No step starts after this many milliseconds. A search for a `solution` or a `play` is no step. */
  timeout?: number;
  /** Is called before each step. Returning `false` cancels the work. */
  watch?: (progress: { steps: number; attempts: number }) => boolean | void;
  /**
   * Your own test of each level that meets the rest of the request. `true` or an empty list passes it, `false` has it
   * made again, and a list of places has those repaired. What it throws ends the work.
   */
  check?: (level: Level) => boolean | readonly { x: number; y: number }[];
  /** Whether to give the level its `solution`, which takes a search if the guarantee needs none. Default: true. */
  solution?: boolean;
  /** Whether to give the level its `play`, which takes a search unless it is beatable. Default: false. */
  play?: boolean;
}

/** Plain data, which can be posted from a worker. */
export interface Level {
  width: number;
  height: number;
  /** Numbers of the generator's tiles, row by row from the top left. */
  tiles: Uint8Array;
  /** If it comes from maps, the skin of each tile. Otherwise it is empty. */
  skins: Uint16Array;
  /** The tiles as characters, with a line for each row. */
  text: string;
  /** Only a raw request gives a level that does not. */
  meetsRequest: boolean;
  /** What was proved of it. In Lode Runner, only "beatable" means that it was won against its guards. */
  guarantee: Guarantee | null;
  /** Where play starts. Mazes, Zelda and Sokoban give neither this nor a solution. */
  start: { x: number; y: number } | null;
  /** The moves that win it from there, one for each turn. */
  solution: Move[] | null;
  /** With physics, the keys that win it, and whose way those moves trace. Each frame has the sum of 1 for left, 2 for right, 4 for up, 8 for down and 16 for jump. */
  keys: number[] | null;
  /** In a stretch that follows another, the moves from where that one's solution ends to the start. */
  approach: Move[] | null;
  /** In Lode Runner, keys that beat the guards, as `pcgrl replay` takes them. */
  play: Play | null;
}

export type Move =
  | "left" | "right" | "up" | "down" | "wait" | "dig-left" | "dig-right"
  | "up-left" | "up-right" | "down-left" | "down-right";

export interface Play {
  level: string[];
  keys: string;
  counters: number[];
  respawns: [number, number][];
}

export type ErrorCode =
  | "missing-file" | "foreign-file" | "newer-file" | "damaged-file" | "bad-request" | "infeasible" | "gave-up"
  | "out-of-budget" | "cancelled" | "internal-error";

/** Its message says what would work. After an "internal-error", load the generator again. */
export class PcgrlError extends Error {
  constructor(code: ErrorCode, message: string);
  readonly code: ErrorCode;
}
