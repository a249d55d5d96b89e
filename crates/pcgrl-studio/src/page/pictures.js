// Pictures of tiles: their form in messages, and drawing them.

/**
 * @typedef {object} Picture
 * @property {number} width
 * @property {number} height
 * @property {string[]} cells Each tile's key in reading order: a character, or RGBA pixels in hex.
 *
 * @typedef {[number, number, number, number]} Box Its x, y, width and height, in tiles.
 */

import { make } from "./dom.js";

export const COLOURS = { good: "#4fe3a0", bad: "#ff5c8a", blank: "#10131f" };
const GLYPH_SIDE = 32;
const THUMBNAIL_PIXELS = 256;

/** @returns {Picture} */
export const unpack = (tiles, { width, height, cells }) => ({
  width,
  height,
  cells: cells.map((cell) => tiles[cell]),
});

/** @param {Picture[]} pictures */
export function pack(pictures) {
  const numbers = new Map();
  const number = (key) => numbers.get(key) ?? numbers.set(key, numbers.size).get(key);
  const packed = pictures.map((picture) => ({ ...picture, cells: picture.cells.map(number) }));
  return { tiles: [...numbers.keys()], pictures: packed };
}

/** @returns {Picture} The picture that has `key(x, y)` at each place. */
export const fromPlaces = (width, height, key) => ({
  width,
  height,
  cells: Array.from({ length: width * height }, (_, at) => key(at % width, Math.floor(at / width))),
});

export const crop = (picture, [left, top, width, height]) =>
  fromPlaces(width, height, (x, y) => picture.cells[(top + y) * picture.width + left + x]);

/** @returns {Box} The box that has these two places as corners. */
export const boxBetween = (from, to) => [
  ...from.map((start, axis) => Math.min(start, to[axis])),
  ...from.map((start, axis) => Math.abs(to[axis] - start) + 1),
];

export const isCharacter = (key) => key.length <= 2;

let gameSprites = {};
let inGame = false;

export function useSprites(sprites, game) {
  [gameSprites, inGame] = [sprites, game];
}

const drawn = new Map();

/** A tile's canvas. In a `game` a character has a sprite, and otherwise a colour of its own. */
export function art(key, game = inGame) {
  const source = (game && gameSprites[key]) || key;
  if (!drawn.has(source)) drawn.set(source, isCharacter(source) ? glyph(source) : pixels(source));
  return drawn.get(source);
}

const cutOuts = new Map();

/** A tile's canvas with its background left clear. */
export function cutOut(key) {
  const source = gameSprites[key];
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
  pen.fillStyle = blank ? COLOURS.blank : `hsl(${hue} 45% 38%)`;
  pen.fillRect(0, 0, GLYPH_SIDE, GLYPH_SIDE);
  pen.fillStyle = blank ? "#566078" : `hsl(${hue} 80% 86%)`;
  Object.assign(pen, { font: "bold 22px monospace", textAlign: "center", textBaseline: "middle" });
  pen.fillText(character, GLYPH_SIDE / 2, GLYPH_SIDE / 2 + 1);
  return canvas;
}

/** Draws one tile, `side` pixels wide, at column `x` and row `y`. */
export function drawTile(pen, tile, x, y, side) {
  pen.imageSmoothingEnabled = tile.width > side;
  pen.drawImage(tile, x * side, y * side, side, side);
}

/** A new canvas of a picture, with tiles of `side` pixels. */
export function render({ width, height, cells }, side, game) {
  const canvas = make("canvas", { width: width * side, height: height * side });
  const pen = canvas.getContext("2d");
  cells.forEach((key, at) => drawTile(pen, art(key, game), at % width, Math.floor(at / width), side));
  return canvas;
}

/** A small canvas of a picture, over which `decorate(pen, side)` may draw. */
export function thumbnail(picture, decorate, game) {
  const longest = Math.max(picture.width, picture.height);
  const side = Math.min(GLYPH_SIDE, Math.ceil(THUMBNAIL_PIXELS / longest));
  const canvas = render(picture, side, game);
  canvas.className = "thumb";
  decorate?.(canvas.getContext("2d"), side);
  return canvas;
}

/** Draws the lines between a picture's tiles, if those are large enough. */
export function drawGrid(pen, { width, height }, side) {
  pen.fillStyle = side > 5 ? "#80889c38" : "transparent";
  for (let x = 1; x < width; x++) pen.fillRect(x * side, 0, 1, height * side);
  for (let y = 1; y < height; y++) pen.fillRect(0, y * side, width * side, 1);
}

/** Shades the tiles that the player reaches, if asked, and rings the gold that is missed. */
export function drawPlay(pen, side, play, showReach) {
  if (!play) return;
  pen.fillStyle = `${COLOURS.good}30`;
  for (const [x, y] of showReach ? play.reached : []) pen.fillRect(x * side, y * side, side, side);
  Object.assign(pen, { strokeStyle: "#ff3048", lineWidth: Math.max(2, side / 7) });
  for (const [x, y] of play.missed) {
    pen.beginPath();
    pen.arc((x + 0.5) * side, (y + 0.6) * side, side * 0.75, 0, 2 * Math.PI);
    pen.stroke();
  }
}

/** Sizes a canvas to show a picture within its parent, and gives a tile's side in its pixels. */
export function fit(canvas, { width, height }) {
  const { clientWidth, clientHeight } = canvas.parentElement;
  const room = Math.min((clientWidth - 16) / width, (clientHeight - 16) / height, 64);
  const side = Math.max(1, Math.floor(room * devicePixelRatio));
  Object.assign(canvas, { width: width * side, height: height * side });
  canvas.style.width = `${canvas.width / devicePixelRatio}px`;
  return side;
}

/** The column and row of a picture that are nearest to a pointer on its canvas. */
export function tileUnder(event, { width, height }) {
  const bounds = event.currentTarget.getBoundingClientRect();
  const along = (share, tiles) => Math.max(0, Math.min(tiles - 1, Math.floor(share * tiles)));
  return [
    along((event.clientX - bounds.left) / bounds.width, width),
    along((event.clientY - bounds.top) / bounds.height, height),
  ];
}
