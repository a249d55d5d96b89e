// Playing a level's collapse on the stage.

import { $ } from "./dom.js";
import { art, drawTile } from "./pictures.js";
import { attempt, chosenLevel, state } from "./store.js";

const FRAME_MS = 35;
const HOLD_MS = 400;

/** Stands for the film that is playing. One that finds another here stops. */
let playing = null;

export const isPlaying = () => playing !== null;

export function stopFilm() {
  playing = null;
  $("watch").ariaPressed = "false";
}

/** Plays the chosen level's film, and calls `ended` unless it is stopped first. */
export async function playFilm(ended) {
  const level = chosenLevel();
  if (!level || state.busy) return;
  const own = (playing = {});
  $("watch").ariaPressed = "true";
  const film = await attempt("film", level.attempt);
  const frames = film?.frames ?? [];
  for (const [number, frame] of frames.entries()) {
    if (playing !== own) return;
    draw(level.picture.width, film.tiles, frame);
    const textContent = `Frame ${number + 1} of ${frames.length}. An undecided place blends its tiles.`;
    Object.assign($("status"), { textContent, className: "hint" });
    await new Promise((resolve) => setTimeout(resolve, number ? FRAME_MS : HOLD_MS));
  }
  if (playing === own) ended();
}

function draw(width, tiles, frame) {
  const [pen, side] = [$("stage").getContext("2d"), $("stage").width / width];
  for (const [place, blend] of frame) {
    const [x, y] = [place % width, Math.floor(place / width)];
    pen.clearRect(x * side, y * side, side, side);
    let total = 0;
    for (const [tile, share] of blend) {
      // Each layer takes its share of all so far, which ends as the weighted mean.
      total += share;
      pen.globalAlpha = share / total;
      drawTile(pen, art(tiles[tile]), x, y, side);
    }
    pen.globalAlpha = 1;
    if (blend.length > 1) {
      pen.fillStyle = "#7c84b040";
      pen.fillRect(x * side, y * side, side, side);
    }
  }
}
