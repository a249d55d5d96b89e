// A level of Lode Runner against its guards, a tick at a time.

import { answer, game, HERO, manifest, tileThatIs } from "contents";
import { boardOf } from "round";

/** The ticks that each turn of rewinding takes back. */
const REWIND = 2;

export class Guards {
  events = [];
  falls = 0;
  bonuses = 0;
  /** Its figures move by parts of a tile. */
  isSmooth = true;

  constructor(level) {
    Object.assign(this, { board: boardOf(level), level: level.play.level, script: level.play.keys });
  }

  restart() {
    this.keys = "";
    this.ask();
  }

  /** Chance is the same in every try, and is that under which the level was won. */
  ask(held) {
    const frame = answer("tick", { game, level: this.level, seed: manifest.guards.seed, keys: this.keys, held });
    this.keys += frame.pressed ?? "";
    this.board.characters = frame.picture.cells.map((cell) => frame.tiles[cell]);
    const guard = tileThatIs("enemy")?.character;
    this.figures = frame.figures.map((each, number) => ({ ...each, character: number ? guard : HERO }));
    Object.assign(this, { holes: frame.holes, gold: frame.gold, end: frame.end });
  }

  characterAt(x, y) {
    return this.board.characters[y * this.board.width + x];
  }

  get turns() {
    return this.keys.length;
  }

  get goesOn() {
    return this.turns > 0;
  }

  get aim() {
    return this.gold ? `${this.gold} to collect` : "Now climb to the top";
  }

  turn(held) {
    const { gold, holes } = this;
    if (held === undefined) this.keys += this.script[this.turns] ?? ".";
    this.ask(held);
    const [{ x, y }] = this.figures;
    if (this.gold < gold) this.events.push({ kind: "take", x, y, character: tileThatIs("collected").character });
    if (this.holes.length > holes.length) this.events.push({ kind: "dig", x, y });
    return 1000 / manifest.guards.ticksASecond;
  }

  rewind() {
    this.keys = this.keys.slice(0, -REWIND);
    this.ask();
    return 1000 / manifest.guards.ticksASecond;
  }
}
