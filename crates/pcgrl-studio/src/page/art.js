// The picture of each tile. A tile's key is a character, its RGBA pixels in hex, or in a map, its
// character, a colon and the hash of its stack.

import { ask } from "./api.js";
import { make } from "./dom.js";

const GLYPH_SIDE = 32;
/** The pictures in each row of the server's sheets. */
const COLUMNS = 32;

export const isCharacter = (key) => key.length <= 2;
export const isStack = (key) => key.length > 2 && key.includes(":");
export const isPixels = (key) => !isCharacter(key) && !isStack(key);
export const characterOf = (key) => [...key][0];

/** The key of another character in the same stack. */
export const withCharacter = (key, character) => character + key.slice(characterOf(key).length);

const [drawn, cutOuts, stacks] = [new Map(), new Map(), new Map()];
let gameSprites = {};
let inGame = false;
let stamp = null;

/** Takes a project's sprites, and forgets the pictures of stacks if its art or its game has changed. */
export function useArt(project) {
  [gameSprites, inGame] = [project.sprites, Boolean(project.settings.game)];
  const own = JSON.stringify([project.art, project.game.tiles]);
  if (own !== stamp) stacks.clear();
  stamp = own;
}

/** Fetches the pictures of any new stacks. One that cannot be had is drawn as its character. */
export async function loadArt(keys) {
  const wanted = [...new Set(keys)].filter((key) => isStack(key) && !stacks.has(key));
  const sheet = wanted.length && (await ask("art", wanted).then(createImageBitmap).catch(() => null));
  if (!sheet) return;
  const side = sheet.width / COLUMNS;
  for (const [at, key] of wanted.entries()) {
    const canvas = make("canvas", { width: side, height: side });
    canvas.getContext("2d").drawImage(sheet, -(at % COLUMNS) * side, -Math.floor(at / COLUMNS) * side);
    stacks.set(key, canvas);
  }
}

/** A tile's canvas. In a `game` a character has a sprite, and otherwise a colour of its own. */
export function art(key, game = inGame) {
  if (isStack(key)) return stacks.get(key) ?? art(characterOf(key), game);
  const source = (game && gameSprites[key]) || key;
  if (!drawn.has(source)) drawn.set(source, isCharacter(source) ? glyph(source) : pixels(source));
  return drawn.get(source);
}

/** A character's sprite with its background left clear. */
export function cutOut(character) {
  const source = gameSprites[character];
  const clear = (pixel) => (source.startsWith(pixel) ? "00000000" : pixel);
  if (!cutOuts.has(source)) cutOuts.set(source, pixels(source.replace(/.{8}/g, clear)));
  return cutOuts.get(source);
}

function pixels(key) {
  const side = Math.sqrt(key.length / 8);
  const bytes = Uint8ClampedArray.from(key.match(/../g), (pair) => parseInt(pair, 16));
  const canvas = make("canvas", { width: side, height: side });
  canvas.getContext("2d").putImageData(new ImageData(bytes, side), 0, 0);
  return canvas;
}

function glyph(character) {
  const canvas = make("canvas", { width: GLYPH_SIDE, height: GLYPH_SIDE });
  const pen = canvas.getContext("2d");
  // The golden angle keeps the hues of neighbouring characters far apart.
  const hue = (character.codePointAt(0) * 137.508) % 360;
  const blank = " .".includes(character);
  pen.fillStyle = blank ? "#10131f" : `hsl(${hue} 45% 38%)`;
  pen.fillRect(0, 0, GLYPH_SIDE, GLYPH_SIDE);
  pen.fillStyle = blank ? "#566078" : `hsl(${hue} 80% 86%)`;
  Object.assign(pen, { font: "bold 22px monospace", textAlign: "center", textBaseline: "middle" });
  pen.fillText(character, GLYPH_SIDE / 2, GLYPH_SIDE / 2 + 1);
  return canvas;
}
