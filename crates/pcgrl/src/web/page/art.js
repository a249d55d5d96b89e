// The picture of each tile: its sprite in the game, or its art in the designer's maps.

import { decode, manifest, TILES } from "contents";

const SPRITE_SIDE = 8;

export const BACKGROUND = manifest.tiles[0].sprite[0];

const canvasOf = (side) => Object.assign(document.createElement("canvas"), { width: side, height: side });

function spriteOf({ sprite }) {
  const canvas = canvasOf(SPRITE_SIDE);
  const pixels = sprite.flatMap((colour) => [...colour, String(colour) === String(BACKGROUND) ? 0 : 255]);
  canvas.getContext("2d").putImageData(new ImageData(Uint8ClampedArray.from(pixels), SPRITE_SIDE), 0, 0);
  return canvas;
}

/** By character. Their background is clear. */
export const SPRITES = new Map(manifest.tiles.map((tile) => [tile.character, spriteOf(tile)]));

const sheet = manifest.sheet && (await createImageBitmap(new Blob([decode(manifest.sheet.png)])));
const places = new Map(manifest.sheet?.symbols.map((symbol, at) => [String(symbol), at]));
const cutOut = new Map();

/** The art of a character that has a skin, if the maps have any. */
export function artOf(character, skin) {
  const at = places.get(`${TILES.get(character).number},${skin}`);
  if (at !== undefined && !cutOut.has(at)) {
    const { side, columns } = manifest.sheet;
    cutOut.set(at, canvasOf(side));
    cutOut.get(at).getContext("2d").drawImage(sheet, -(at % columns) * side, -Math.floor(at / columns) * side);
  }
  return cutOut.get(at);
}

/** A colour that a sprite has. */
export const colourOf = (character) => `rgb(${TILES.get(character).sprite.filter((each) => String(each) !== String(BACKGROUND)).at(8) ?? "255,255,255"})`;
