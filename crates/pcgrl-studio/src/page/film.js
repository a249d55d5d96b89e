// Playing a level's collapse, or its solution, on the stage.

import { art, isStack, loadArt, withCharacter } from "./art.js";
import { $, say, sleep } from "./dom.js";
import { drawPlayer, drawTile, pack } from "./pictures.js";
import { attempt, chosenLevel, state } from "./store.js";
import { Viewport } from "./viewport.js";

const HOLD_MS = 400;
const UNGUARDED = " The guards are ignored, as no keys that beat them are known.";

/** The stage fires "refit" when it must be drawn at another size. */
export const viewport = new Viewport($("stage"), () => $("stage").dispatchEvent(new Event("refit")));

export const hasGuards = () => state.project.settings.game === "lode-runner";
export const hasPhysics = () => Boolean(state.project.game?.has_physics);

/** Each kind of film, by its button. */
const KINDS = {
  watch: {
    frameMs: 35,
    fetch: (level) => attempt("film", level.attempt),
    caption: (shown, { frames }) => `Frame ${shown} of ${frames.length}. An undecided place blends its tiles.`,
  },
  replay: {
    frameMs: 60,
    fetch: (level) => attempt("replay", pack([level.picture])),
    caption: (shown, { frames, moves }) => `Move ${Math.ceil((shown * moves) / frames.length)} of ${moves}.${hasGuards() ? UNGUARDED : ""}`,
  },
};

/** Stands for the film that is playing. One that finds another here stops. */
let playing = null;

export const isPlaying = (kind) => playing?.kind === kind;

export const isCurrent = (film) => playing === film;

export function stopFilm() {
  if (playing) $(playing.kind).ariaPressed = "false";
  $("status").style.height = "";
  playing = null;
}

/** Takes the stage for the button with this id, and gives what stands for that. */
export function startFilm(kind) {
  stopFilm();
  $(kind).ariaPressed = "true";
  // A caption of another height would resize the stage, which stops a film.
  $("status").style.height = `${$("status").getBoundingClientRect().height}px`;
  return (playing = { kind });
}

/** Plays a film of the chosen level, and calls `ended` unless it is stopped first. */
export async function playFilm(kind, ended) {
  const level = chosenLevel();
  if (!level || state.busy) return;
  const own = startFilm(kind);
  const { frameMs, fetch, caption } = KINDS[kind];
  const film = await fetch(level);
  const frames = film?.frames ?? [];
  await loadArt(film?.tiles ?? []);
  for (const [number, frame] of frames.entries()) {
    if (playing !== own) return;
    draw(level.picture, film.tiles, frame, kind === "replay");
    say(caption(number + 1, film));
    const held = number === 0 || number + 1 === frames.length;
    await sleep(held ? HOLD_MS : frameMs);
  }
  if (playing === own) ended();
}

/** A `solution` is in characters, which the level's own stacks are put back under. */
function draw({ width, cells }, tiles, frame, solution) {
  const [pen, side] = [$("stage").getContext("2d"), $("stage").width / width];
  const characters = state.project.game.tiles.map((tile) => tile.character);
  for (const [place, blend] of frame) {
    const [x, y] = [place % width, Math.floor(place / width)];
    pen.clearRect(x * side, y * side, side, side);
    let total = 0;
    for (const [tile, share] of blend) {
      // Each layer takes its share of all so far, which ends as the weighted mean.
      total += share;
      pen.globalAlpha = share / total;
      const isPlayer = solution && tiles[tile] === characters.at(-1);
      const key = isPlayer && isStack(cells[place]) ? characters[0] : tiles[tile];
      drawTile(pen, art(solution ? withCharacter(cells[place], key) : key), x, y, side);
      if (key !== tiles[tile]) drawPlayer(pen, tiles[tile], x, y, side);
      if (isPlayer) viewport.follow([x, y]);
    }
    pen.globalAlpha = 1;
    if (blend.length > 1) {
      pen.fillStyle = "#7c84b040";
      pen.fillRect(x * side, y * side, side, side);
    }
  }
}
