// The pace of one round: its turns, its clock and how it ends.

import { $, game, HERO } from "contents";
import { forgetKeys, isTapped, takeKeys } from "controls";
import { Scene } from "scene";
import { playTune } from "sound";
import { LOSSES, scoreOf, showCard, write } from "words";

/** How long a key is down before it makes a second step, so that a tap makes one. */
const REPEAT_MS = 170;
const RECOVERY_MS = 600;
/** Lost time beyond this is not made up. */
const LATE_MS = 30;

export class Attempt {
  /** In milliseconds. */
  played = 0;

  /** `next` goes on to the next level. */
  constructor(round, next) {
    Object.assign(this, { round, next });
    this.restart(false);
  }

  /** If it `isShown`, the solution plays itself until a key is pressed. */
  restart(isShown) {
    this.round.restart();
    // An endless level goes back only to the start of its stretch, and keeps its score.
    if (!this.round.isEndless) [this.round.falls, this.played] = [0, 0];
    Object.assign(this, { isShown, wasShown: isShown, due: 0, repeats: 0, ended: null, isResting: true });
    this.scene ??= new Scene(this.round, performance.now());
    this.scene.move(performance.now(), 0);
    forgetKeys();
    showCard(null);
  }

  get hasLongEnded() {
    return Boolean(this.ended) && performance.now() > this.due + RECOVERY_MS;
  }

  /** Is called for each frame. */
  update(now) {
    const { round } = this;
    if (round.turns && !this.ended) this.played += Math.min(now - this.scene.drawn, 250);
    // In real time, a slow screen shows only some of the frames.
    for (let due = null; now >= this.due && due !== this.due && (now >= this.repeats || isTapped()); ) {
      due = this.due;
      this.#turn(now);
      if (!round.isRealTime) break;
    }
    for (const event of round.events.splice(0)) {
      this.scene.burst(event);
      playTune(event.kind);
    }
    this.scene.draw(now);
    write("aim", round.end === "won" ? "" : round.aim);
    write("score", this.isShown ? "Press an arrow to take over" : scoreOf(round, this.played));
    $("show").ariaPressed = this.isShown;
  }

  #turn(now) {
    const [{ round }, [before], isJumpNew] = [this, this.round.figures, isTapped("u")];
    const keys = takeKeys();
    let time = 0;
    this.isShown &&= !keys;
    if (keys.includes("b")) {
      time = round.rewind();
      this.ended = null;
      showCard(null);
    } else if (this.ended === "fell") {
      forgetKeys();
      if (round.recover()) this.ended = null;
      else return this.restart(false);
    } else if (this.ended) {
      return;
    } else if (this.isShown) {
      time = round.turn();
      this.isShown = time > 0 || !round.problem;
    } else if (keys || round.goesOn) {
      time = round.turn(keys);
    } else {
      this.isResting = true;
      return;
    }
    const [after] = round.figures;
    // One press makes one jump. One that comes during the fall is kept for the landing.
    this.hasJumped = after.y < before.y || (this.hasJumped && !isJumpNew);
    if (game.jump && this.hasJumped && after.y > before.y && !after.isInAir) forgetKeys("u");

    if (this.isResting && !this.isShown && !round.goesOn) this.repeats = now + REPEAT_MS;
    const wasResting = this.isResting;
    this.isResting = false;
    this.due = Math.max(this.due, now - (round.isRealTime && !wasResting ? 3 * LATE_MS : LATE_MS)) + time;
    this.scene.move(now, this.due - now);
    if (round.end !== "playing") this.#end(now);
  }

  #end(now) {
    const { round, wasShown } = this;
    const kind = round.end === "won" ? "won" : "lost";
    round.events.push({ ...round.figures[0], kind, character: HERO });
    Object.assign(this, { ended: round.end, isShown: false });
    const again = () => this.restart(false);
    if (round.end === "fell") this.due = now + RECOVERY_MS;
    else if (kind === "lost") showCard(LOSSES[round.end], "Hold U to rewind.", "Try again ⏎", again);
    else if (round.problem) showCard("You reached the end of the world!", round.problem, "Another world ⏎", this.next);
    else if (wasShown) showCard("That is one way.", "Now you try.", "My turn ⏎", again);
    else showCard("You won!", scoreOf(round, this.played), "Next level ⏎", this.next);
  }
}
