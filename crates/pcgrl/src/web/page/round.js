// What rounds of play have in common, whether they go by moves or by frames.

import { EMPTY, game, HERO, is, manifest, tileThatIs } from "contents";

export const boardOf = ({ width, height, skins, text }) => ({ left: 0, top: 0, width, height, skins, text, characters: [...text.replaceAll("\n", "")] });

/**
 * A round of play, which `restart` starts. attempt.js and scene.js use only what `Guards` has too.
 * Places are those of the world, in which the board starts at its `left` and `top`.
 */
export class Round {
  /** What has happened since it was last emptied, for sounds and sparks. */
  events = [];
  holes = [];
  falls = 0;
  /** The bonuses of boards that were left behind. */
  banked = 0;

  /** The `script` has an entry for each turn of a solution, if one is known. */
  constructor(board, start, script) {
    Object.assign(this, { board, start, script });
  }

  restart() {
    this.begin(this.start);
  }

  indexOf(x, y) {
    return (y - this.board.top) * this.board.width + x - this.board.left;
  }

  characterAt(x, y) {
    const at = this.indexOf(x, y);
    const own = this.changes.get(at) ?? this.board.characters[at];
    return own === HERO || (is(own, "enemy") && this.knocked.has(`${x},${y}`)) ? EMPTY : own;
  }

  /** Enemies stand still and stop nobody, so one that is met is knocked out, on that turn. */
  knock(x, y, character = this.characterAt(x, y)) {
    this.knocked.set(`${x},${y}`, this.turns);
    this.events.push({ kind: "knock", x, y, character });
  }

  /** Brings back the enemies of turns that were taken back. */
  forgetKnocks() {
    this.knocked = new Map([...this.knocked].filter(([, turn]) => turn <= this.turns));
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
}
