// A level that is played in real time, by the physics that it was proved with.

import { answer, game, HERO, is, tileThatIs } from "contents";
import { boardOf, Round } from "round";

/** The number of each key. Up jumps too, in a game with nothing to climb. */
const NUMBERS = { l: 1, r: 2, u: game.movement === "top-down" || tileThatIs("climbable") || tileThatIs("rope") ? 4 : 16, d: 8, j: 16 };
/** The parts of a tile that a motion is measured in. */
const PARTS = 65536;
/** The frames that each turn of rewinding takes back, and the most that are kept. */
const [REWIND, KEPT] = [2, 36000];

export class Run extends Round {
  isSmooth = true;
  isRealTime = true;

  static of = (level) => new Run(boardOf(level), level.start, level.keys);

  /** Starts at rest at a place. */
  begin(from) {
    Object.assign(this, { past: [], turns: 0, knocked: new Map() });
    this.ask({ from: this.#within(from) });
  }

  /** Goes on at the same speed on another board. */
  goOn(board) {
    const { motion } = this.frame;
    const at = ["left", "top"].map((side, axis) => motion.at[axis] + (this.board[side] - board[side]) * PARTS);
    Object.assign(this, { board, past: [], turns: 0, knocked: new Map() });
    this.ask({ motion: { ...motion, at } });
  }

  /** The keys from the start of one stretch to that of the next. */
  scriptOf(own, next) {
    const [from, to] = [own, next].map((stretch) => stretch && this.#within(stretch.start));
    return (to && answer("keys", { game, level: this.board.text, from, to })) ?? own.level.keys;
  }

  #within({ x, y }) {
    return [x - this.board.left, y - this.board.top];
  }

  ask(question) {
    const frame = answer("run", { game, level: this.board.text, ...question });
    const [{ left, top, width }, [x, y, across, down]] = [this.board, frame.body];
    this.changes = new Map(frame.cleared.map(([x, y]) => [y * width + x, HERO]));
    this.figures = [{ x: left + x + across / 2 - 0.5, y: top + y + down - 1, size: [across, down], character: HERO, isInAir: this.turns > 0 && !frame.has_footing }];
    Object.assign(this, { frame, gold: frame.gold, end: frame.end });
  }

  get place() {
    return { x: this.board.left + this.frame.player[0], y: this.board.top + this.frame.player[1] };
  }

  get goesOn() {
    return this.turns > 0 || this.furthest > 0;
  }

  /** Plays a frame with some keys, or with none the script's next. Gives the milliseconds that it takes. */
  turn(held) {
    const keys = held === undefined ? this.script[this.turns] : [...held].reduce((sum, key) => sum | (NUMBERS[key] ?? 0), 0);
    if (keys === undefined) return 0;
    const [before, { left, top, width, characters }] = [this.frame, this.board];
    if (this.past.push(before) > KEPT) this.past.shift();
    this.turns++;
    this.ask({ motion: before.motion, cleared: before.cleared, keys: [keys] });

    for (const [x, y] of this.frame.cleared.slice(before.cleared.length)) this.events.push({ kind: "take", x: left + x, y: top + y, character: characters[y * width + x] });
    const { x, y } = this.place;
    if (is(this.characterAt(x, y), "enemy")) this.knock(x, y);
    if (this.frame.motion.may_cut && !before.motion.may_cut) this.events.push({ kind: "jump", x, y });
    return 1000 / this.frame.frame_rate;
  }

  /** Takes back some frames. */
  rewind(frames = REWIND) {
    const undone = this.past.splice(Math.max(this.past.length - frames, 0));
    this.turns -= undone.length;
    this.forgetKnocks();
    if (undone.length) this.ask({ motion: undone[0].motion, cleared: undone[0].cleared });
    return 1000 / this.frame.frame_rate;
  }

  /** After a fall, goes back to a little before the last foothold, and stands there. Gives whether there was one. */
  recover() {
    const last = this.past.findLastIndex((frame) => frame.has_footing);
    const safe = this.past.findIndex((frame, at) => frame.has_footing && at >= last - frame.frame_rate / 6);
    this.falls++;
    if (last < 0) return false;
    this.rewind(this.past.length - safe);
    this.ask({ motion: { ...this.frame.motion, speed: [0, 0] }, cleared: this.frame.cleared });
    return true;
  }
}
