// A level that is played a move at a time, by the rules that it was proved with.

import { answer, game, HERO, is, manifest } from "contents";
import { boardOf, Round } from "round";

const LETTERS = { left: "4", right: "6", up: "8", down: "2", wait: "5", "dig-left": "z", "dig-right": "x", "up-left": "7", "up-right": "9", "down-left": "1", "down-right": "3" };
const [STEP_MS, FALL_MS] = [105, 70];

const lettersOf = (moves) => moves?.map((move) => LETTERS[move]).join("");

export class Walk extends Round {
  static of(level) {
    if (!manifest.puzzle) return new Walk(boardOf(level), level.start, lettersOf(level.solution));
    const { level: text, moves } = answer("puzzle", { name: manifest.puzzle, level: level.text });
    return new Walk(boardOf({ ...level, text }), null, moves);
  }

  begin(from) {
    Object.assign(this, { from, moves: "", footholds: [], knocked: new Map() });
    this.ask();
  }

  ask(held) {
    const { left, top, width, characters, text: level } = this.board;
    const from = this.from && [this.from.x - left, this.from.y - top];
    const frame = answer(manifest.puzzle === "sokoban" ? "push" : "step", { game, level, from, moves: this.moves, held });
    this.moves += frame.made ?? "";
    const own = frame.player[1] * width + frame.player[0];
    this.changes = new Map([...frame.changes, [own, frame.under]]);
    if (frame.under === characters[own]) this.changes.delete(own);
    // One that is no longer open bears no weight yet, and is drawn half filled.
    this.holes = frame.holes.map(([x, y]) => ({ x: left + x, y: top + y, depth: this.changes.has(y * width + x) ? 1 : 0.5 }));
    this.figures = [{ x: left + frame.player[0], y: top + frame.player[1], character: HERO, isInAir: !frame.has_footing }];
    this.footholds.length = this.moves.length;
    this.footholds.push(frame.has_footing && !is(characters[own], "diggable"));
    Object.assign(this, { gold: frame.gold, end: frame.end });
  }

  /** Goes on from the same place on another board. */
  goOn(board) {
    const { place } = this;
    this.board = board;
    this.begin(place);
  }

  /** The moves from the start of one stretch to that of the next. */
  scriptOf(own, next) {
    return lettersOf([...own.level.solution, ...(next?.level.approach ?? [])]);
  }

  get place() {
    return { x: this.figures[0].x, y: this.figures[0].y };
  }

  get turns() {
    return this.moves.length;
  }

  /** Whether time passes with no key down. */
  get goesOn() {
    return this.figures[0].isInAir || this.holes.length > 0;
  }

  /** Plays a turn with some keys, or with none the script's next. Gives the milliseconds that it takes. */
  turn(held) {
    const [[before], changes, { turns }] = [this.figures, this.changes, this];
    if (held === undefined) this.moves += this.script.slice(turns, turns + 1);
    // Space only waits, in a game with no jump.
    this.ask(held?.replace(".", ""));
    if (this.turns === turns) return 0;

    const [{ x, y }] = this.figures;
    const met = changes.get(this.indexOf(x, y)) ?? this.board.characters[this.indexOf(x, y)];
    if (is(met, "enemy") && !this.knocked.has(`${x},${y}`)) this.knock(x, y, met);
    if (is(met, "collected", "bonus", "key", "door") && this.characterAt(x, y) !== met) this.events.push({ kind: "take", x, y, character: met });
    if (game.jump && !before.isInAir && this.figures[0].isInAir && y < before.y) this.events.push({ kind: "jump", ...before });
    if ("zx".includes(this.moves.at(-1))) this.events.push({ kind: "dig", x, y });
    return x === before.x && (before.isInAir || this.figures[0].isInAir) ? FALL_MS : STEP_MS;
  }

  /** Takes back the last move, or all `since` some. */
  rewind(since = this.turns - 1) {
    this.moves = this.moves.slice(0, Math.max(since, 0));
    this.forgetKnocks();
    this.ask();
    return STEP_MS;
  }

  /** After a fall, goes back to the last foothold. Gives whether there was one. */
  recover() {
    const last = this.footholds.slice(0, -1).lastIndexOf(true);
    if (last >= 0) this.rewind(last);
    this.falls++;
    return last >= 0;
  }
}
