// The unfinished painting: changing it, and keeping each stroke on the server.

import { ask } from "./api.js";
import { characterOf, withCharacter } from "./art.js";
import { fromPlaces, pack, unpack } from "./pictures.js";
import { state } from "./store.js";

const REMEMBERED = 100;

export const isPlayer = (key) => typeof key === "string" && characterOf(key) === state.project.game.tiles.at(-1).character;

export const sketch = {
  /** @type {import("./pictures.js").Picture | null} */
  picture: null,
  /** The place of the example that it is a new version of. */
  replaces: null,
  /** Whether it is a level of the project's game, which for a first example is Lode Runner. */
  game: false,
  /** Whether it has been painted on, and so is work to keep. */
  touched: false,
  /** Its pictures before each step, and those that were undone. */
  earlier: [],
  later: [],
};

/** The last version that this page sent or was given, and whether the server has it. */
let id = null;
let saved = true;

export function start(picture, game, replaces = null) {
  Object.assign(sketch, { picture, game, replaces, earlier: [], later: [] });
}

export function restore(stored) {
  start(unpack(stored.sheet.tiles, stored.sheet.pictures[0]), stored.lode_runner, stored.replaces);
  [id, sketch.touched] = [stored.id, true];
}

/** What the server needs to store it, or to make it an example. */
export const message = () => ({
  sheet: pack([sketch.picture]),
  replaces: sketch.replaces,
  lode_runner: sketch.game,
});

export async function keep() {
  const after = id;
  const own = (id = crypto.randomUUID());
  [sketch.touched, saved] = [true, false];
  await ask("sketch", { after, sketch: { id, ...message() } });
  saved = id === own;
}

export function forget() {
  // If this fails, the painting is only offered again.
  if (sketch.touched) ask("sketch", { after: id, sketch: null }).catch(() => {});
  [sketch.touched, saved] = [false, true];
}

window.onbeforeunload = (event) => {
  if (!saved) event.preventDefault();
};

/** Starts a step that can be undone, on a picture of the sketch's own. */
export function change(picture = { ...sketch.picture, cells: [...sketch.picture.cells] }) {
  const earlier = [...sketch.earlier, sketch.picture].slice(-REMEMBERED);
  Object.assign(sketch, { picture, earlier, later: [] });
}

/** Takes the last picture of one list, and leaves the present one on the other. */
export function travel(from, to) {
  to.push(sketch.picture);
  sketch.picture = from.pop();
}

/** Paints every tile on the way from one place to another, since a quick stroke skips some. */
export function stroke([fromX, fromY], [toX, toY], ink) {
  const { cells, width } = sketch.picture;
  const steps = Math.max(Math.abs(toX - fromX), Math.abs(toY - fromY), 1);
  for (let step = 1; step <= steps; step++) {
    const along = (from, to) => Math.round(from + ((to - from) * step) / steps);
    // A level has one player, so placing it moves it.
    const old = sketch.game && isPlayer(ink) ? cells.findIndex(isPlayer) : -1;
    if (old >= 0) cells[old] = withCharacter(cells[old], state.project.game.tiles[0].character);
    cells[along(fromY, toY) * width + along(fromX, toX)] = ink;
  }
}

export function fill(place, ink) {
  const { cells, width, height } = sketch.picture;
  const old = cells[place[1] * width + place[0]];
  for (const todo = old === ink ? [] : [place]; todo.length; ) {
    const [x, y] = todo.pop();
    if (x < 0 || y < 0 || x >= width || y >= height || cells[y * width + x] !== old) continue;
    cells[y * width + x] = ink;
    todo.push([x - 1, y], [x + 1, y], [x, y - 1], [x, y + 1]);
  }
}

/** The bottom left corner stays where it is, since that is where the ground is. */
export function resize(width, height, background) {
  const old = sketch.picture;
  const kept = (x, y) => (x < old.width && y >= 0 ? old.cells[y * old.width + x] : background);
  change(fromPlaces(width, height, (x, y) => kept(x, y + old.height - height)));
}
