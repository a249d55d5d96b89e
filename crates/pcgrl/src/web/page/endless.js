// An endless level. Its board is the stretch that the player is in, and those on each side.

import { game, is, manifest } from "contents";
import { stretchOf } from "levels";
import { boardOf } from "round";
import { Run } from "run";
import { Walk } from "walk";

const WAYS = { left: [-1, 0], right: [1, 0], top: [0, -1], bottom: [0, 1] };
/** The stretches that are made before the player gets to them. */
const AHEAD = 2;
/** The seeds that are tried for one stretch. */
const TRIES = 4n;

/** A level as the stretch with a number, in its place in the world. */
function placed(level, number) {
  const [right, down] = WAYS[game.goal.at];
  const [left, top] = [number * right * level.width, number * down * level.height];
  return { ...boardOf(level), left, top, level, number, start: { x: left + level.start.x, y: top + level.start.y } };
}

const holds = ({ left, top, width, height }, { x, y }) => x >= left && x < left + width && y >= top && y < top + height;

function joined(stretches) {
  const [left, top] = ["left", "top"].map((side) => Math.min(...stretches.map((each) => each[side])));
  const width = Math.max(...stretches.map((each) => each.left + each.width)) - left;
  const height = Math.max(...stretches.map((each) => each.top + each.height)) - top;
  const board = { left, top, width, height, characters: Array(width * height), skins: new Uint16Array(width * height) };
  for (const stretch of stretches) {
    stretch.characters.forEach((character, own) => {
      const at = (stretch.top - top + Math.floor(own / stretch.width)) * width + stretch.left - left + (own % stretch.width);
      board.characters[at] = character;
      board.skins[at] = stretch.skins[own] ?? 0;
    });
  }
  board.text = board.characters.map((character, at) => character + ((at + 1) % width ? "" : "\n")).join("");
  return board;
}

export class Endless extends (manifest.hasPhysics ? Run : Walk) {
  isEndless = true;
  /** The number of the stretch that the player is in. */
  number = 0;
  furthest = 0;
  /** Why there is no next stretch. */
  problem = null;
  #isMaking = false;
  #seen = new Set();

  static async start(seed) {
    const first = await stretchOf(seed);
    const stretches = [first, await stretchOf(seed, first)].map(placed);
    return Object.assign(new Endless(), { seed, stretches, origin: stretches[0].start });
  }

  /** Goes back to the start of this stretch. The script leads from there to the start of the next. */
  restart() {
    const [own, next] = this.stretches.filter((each) => each.number >= this.number);
    this.board = this.#enter(own);
    this.begin(own.start);
    this.script = this.scriptOf(own, next);
  }

  /** Makes a stretch the one that the player is in, and gives its board. */
  #enter(stretch) {
    this.number = stretch.number;
    this.stretches = this.stretches.filter((each) => each.number >= stretch.number - 1);
    this.#makeMore();
    return joined(this.stretches.filter((each) => each.number <= stretch.number + 1));
  }

  /** Has the bonuses, the gold, the doors and the enemies that are gone stay so. Keys go back to their places. */
  #bank() {
    this.banked = this.bonuses;
    for (const { characters, left, top, width } of this.stretches.filter((each) => each.number <= this.number + 1)) {
      characters.forEach((own, at) => {
        if (is(own, "bonus", "collected", "door", "enemy")) characters[at] = this.characterAt(left + (at % width), top + Math.floor(at / width));
      });
    }
  }

  async #makeMore() {
    if (this.#isMaking) return;
    this.#isMaking = true;
    for (let tries = 0n; tries < TRIES && this.stretches.at(-1).number < this.number + AHEAD; ) {
      const last = this.stretches.at(-1);
      try {
        // A stretch that came before would be followed by the same ones for ever.
        const change = this.#seen.has(last.level.text) ? BigInt(last.number) : 0n;
        this.stretches.push(placed(await stretchOf(this.seed + change + tries, last.level), last.number + 1));
        this.#seen.add(last.level.text);
        tries = 0n;
      } catch (error) {
        if (++tries === TRIES) this.problem = error.message;
      }
    }
    this.#isMaking = false;
  }

  ask(question) {
    super.ask(question);
    // The far edge of the board is a win only if nothing can follow it.
    if (this.end === "won" && !this.problem) this.end = "playing";
  }

  get aim() {
    return `${this.furthest} tiles`;
  }

  turn(held) {
    const time = super.turn(held);
    const [hero, [right, down]] = [this.place, WAYS[game.goal.at]];
    this.furthest = Math.max(this.furthest, right * (hero.x - this.origin.x) + down * (hero.y - this.origin.y));
    const next = this.stretches.find((each) => each.number === this.number + 1);
    const isReady = this.stretches.at(-1).number >= this.number + AHEAD;
    const hasArrived = held === undefined ? this.turns === this.script.length : holds(next, hero) && !this.figures[0].isInAir;
    if (hasArrived && isReady) {
      this.#bank();
      this.goOn(this.#enter(next));
      if (held === undefined) this.restart();
    }
    return time;
  }
}
