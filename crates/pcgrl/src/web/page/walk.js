// A level that is played a move at a time, by the rules that it was proved with.

import { answer, EMPTY, game, HERO, is, manifest, tileThatIs } from "contents";

const LETTERS = { left: "4", right: "6", up: "8", down: "2", wait: "5", "dig-left": "z", "dig-right": "x", "up-left": "7", "up-right": "9", "down-left": "1", "down-right": "3" };
const [STEP_MS, FALL_MS] = [105, 70];

export const lettersOf = (moves) => moves?.map((move) => LETTERS[move]).join("");
export const boardOf = ({ width, height, skins, text }) => ({ left: 0, top: 0, width, height, skins, text, characters: [...text.replaceAll("\n", "")] });

/**
 * A round of play, which `restart` starts. attempt.js and scene.js use only what `Guards` has too.
 * Places are those of the world, in which the board starts at its `left` and `top`.
 */
export class Walk {
  /** What has happened since it was last emptied, for sounds and sparks. */
  events = [];
  falls = 0;
  /** The bonuses of boards that were left behind. */
  banked = 0;

  /** `solution` is letters, if one is known. */
  constructor(board, start, solution) {
    Object.assign(this, { board, start, script: solution });
  }

  restart() {
    this.begin(this.start);
  }

  begin(from) {
    // Enemies stand still and stop nobody, so one that is met is knocked out, on that move.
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

  indexOf(x, y) {
    return (y - this.board.top) * this.board.width + x - this.board.left;
  }

  characterAt(x, y) {
    const at = this.indexOf(x, y);
    const own = this.changes.get(at) ?? this.board.characters[at];
    return own === HERO || (is(own, "enemy") && this.knocked.has(`${x},${y}`)) ? EMPTY : own;
  }

  get turns() {
    return this.moves.length;
  }

  /** Whether time passes with no key down. */
  get goesOn() {
    return this.figures[0].isInAir || this.holes.length > 0;
  }

  get bonuses() {
    return this.banked + [...this.changes.keys()].filter((at) => is(this.board.characters[at], "bonus")).length;
  }

  get aim() {
    const goal = tileThatIs("goal");
    if (manifest.puzzle === "sokoban") return `${this.gold} to push onto a ring`;
    if (this.gold) return manifest.puzzle ? "Fetch the key" : `${this.gold} to collect`;
    if (goal) return `Get to the ${goal.name ?? "goal"}`;
    return game.goal ? `Get to the ${game.goal.at}` : manifest.isOnlyExplored ? "Look around" : "";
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
    if (is(met, "enemy") && !this.knocked.has(`${x},${y}`)) {
      this.knocked.set(`${x},${y}`, this.turns);
      this.events.push({ kind: "knock", x, y, character: met });
    }
    if (is(met, "collected", "bonus", "key", "door") && this.characterAt(x, y) !== met) this.events.push({ kind: "take", x, y, character: met });
    if (game.jump && !before.isInAir && this.figures[0].isInAir && y < before.y) this.events.push({ kind: "jump", ...before });
    if ("zx".includes(this.moves.at(-1))) this.events.push({ kind: "dig", x, y });
    return x === before.x && (before.isInAir || this.figures[0].isInAir) ? FALL_MS : STEP_MS;
  }

  /** Takes back the last move, or all `since` some. */
  rewind(since = this.turns - 1) {
    this.moves = this.moves.slice(0, Math.max(since, 0));
    this.knocked = new Map([...this.knocked].filter(([, turn]) => turn <= this.turns));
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

export function walkOf(level) {
  if (!manifest.puzzle) return new Walk(boardOf(level), level.start, lettersOf(level.solution));
  const { level: text, moves } = answer("puzzle", { name: manifest.puzzle, level: level.text });
  return new Walk(boardOf({ ...level, text }), null, moves);
}
