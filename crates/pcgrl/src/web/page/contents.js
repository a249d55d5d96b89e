// What `pcgrl export` put into the page.

import { Library } from "library";

export const $ = (id) => document.getElementById(id);
export const decode = (base64) => Uint8Array.from(atob(base64), (each) => each.charCodeAt(0));

const unpack = (id) => new Response(new Blob([decode($(id).textContent)]).stream().pipeThrough(new DecompressionStream("gzip")));

async function open() {
  const [manifest, file, wasm] = await Promise.all([unpack("manifest").json(), unpack("generator").arrayBuffer(), unpack("module").arrayBuffer()]);
  return { manifest, file, wasm, rules: await Library.start(await WebAssembly.compile(wasm)) };
}

export const contents = await open().catch((error) => {
  $("verdict").textContent = "This page cannot run here.";
  $("detail").textContent = `It needs a browser from 2023 or later, and the whole file. (${error.message})`;
  throw error;
});
export const { manifest } = contents;
export const { game } = manifest;
export const JUMPS = ["jumping", "physics"].includes(game.movement);

/** The number and the roles of each tile, by its character. */
export const TILES = new Map(manifest.tiles.map((tile, number) => [tile.character, { ...tile, number }]));
export const [EMPTY, HERO] = [manifest.tiles[0].character, manifest.tiles.at(-1).character];
export const is = (character, ...roles) => TILES.get(character).roles.some((role) => roles.includes(role));
export const tileThatIs = (role) => manifest.tiles.find((tile) => tile.roles.includes(role));

/** Asks the module a question about play. The crate pcgrl-play has the kinds. */
export const answer = (kind, question) => JSON.parse(contents.rules.text("answer", [kind, JSON.stringify(question)]));
