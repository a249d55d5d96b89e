// Pictures of tiles: their form in messages, and drawing them.

/**
 * @typedef {object} Picture
 * @property {number} width
 * @property {number} height
 * @property {string[]} cells Each tile's key in reading order.
 *
 * @typedef {[number, number, number, number]} Box Its x, y, width and height, in tiles.
 */

import { art, cutOut } from "./art.js";
import { make } from "./dom.js";

export const COLOURS = { good: "#4fe3a0", bad: "#ff5c8a" };
const THUMBNAIL_SIDE = 32;
const THUMBNAIL_PIXELS = 384;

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

/** Draws one tile, `side` pixels wide, at column `x` and row `y`. */
export function drawTile(pen, tile, x, y, side) {
  pen.imageSmoothingEnabled = tile.width > side;
  pen.drawImage(tile, x * side, y * side, side, side);
}

/** Draws the player so that it shows on any art. */
export function drawPlayer(pen, character, x, y, side) {
  pen.fillStyle = "#0c0e15c0";
  pen.beginPath();
  pen.arc((x + 0.5) * side, (y + 0.5) * side, side / 2 - 0.5, 0, 2 * Math.PI);
  pen.fill();
  drawTile(pen, cutOut(character), x, y, side);
}

/** A new canvas of a picture, with tiles of `side` pixels. */
export function render({ width, height, cells }, side, game) {
  const canvas = make("canvas", { width: width * side, height: height * side });
  const pen = canvas.getContext("2d");
  cells.forEach((key, at) => drawTile(pen, art(key, game), at % width, Math.floor(at / width), side));
  return canvas;
}

export const isLong = ({ width, height }) => width > 4 * height;

/** A small canvas of a picture, or of the start of a long one, over which `decorate(pen, side)` may draw. */
export function thumbnail(picture, decorate, game) {
  const side = Math.min(THUMBNAIL_SIDE, Math.ceil(THUMBNAIL_PIXELS / Math.sqrt(picture.cells.length)));
  const canvas = render(picture, side, game);
  canvas.className = isLong(picture) ? "thumb stretch" : "thumb";
  decorate?.(canvas.getContext("2d"), side);
  return canvas;
}

/** Draws the lines between a picture's tiles, if those are large enough. */
export function drawGrid(pen, { width, height }, side) {
  pen.fillStyle = side > 5 ? "#80889c38" : "transparent";
  for (let x = 1; x < width; x++) pen.fillRect(x * side, 0, 1, height * side);
  for (let y = 1; y < height; y++) pen.fillRect(0, y * side, width * side, 1);
}

/** Shades the tiles that the player reaches, if asked, and rings the start and the gold that is missed. */
export function drawPlay(pen, side, play, showReach) {
  if (!play) return;
  pen.fillStyle = `${COLOURS.good}30`;
  for (const [x, y] of showReach ? play.reached : []) pen.fillRect(x * side, y * side, side, side);
  const ring = ([x, y], strokeStyle) => {
    Object.assign(pen, { strokeStyle, lineWidth: Math.max(2, side / 7) });
    pen.beginPath();
    pen.arc((x + 0.5) * side, (y + 0.55) * side, side * 0.75, 0, 2 * Math.PI);
    pen.stroke();
  };
  if (showReach && play.start) ring(play.start, COLOURS.good);
  for (const place of play.missed) ring(place, "#ff3048");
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
