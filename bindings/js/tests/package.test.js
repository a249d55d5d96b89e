// Runs where the packed package is installed, beside the generators that check-embedding.sh trains.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import { pathToFileURL } from "node:url";

import { loadGenerator, PcgrlError } from "pcgrl";

const [FILE, HILLS] = ["../lode-runner.pcgrl", "../hills.pcgrl"];
const generator = await loadGenerator(FILE);

const command = (file, seed, ...flags) =>
  execFileSync(process.env.PCGRL, ["generate", "--checkpoint", file, "--count", "1", "--seed", String(seed), ...flags], { encoding: "utf8", stdio: "pipe" });
const refusal = (code, words) => (error) => error instanceof PcgrlError && error.code === code && error.message.includes(words);

test("a file is read from any kind of source", async () => {
  const bytes = readFileSync(FILE);
  const offset = Buffer.concat([Buffer.alloc(3), bytes]).subarray(3);
  const sources = [offset, new Uint8Array(bytes).buffer, new Blob([bytes]), Promise.resolve(new Response(bytes)), pathToFileURL(FILE)];
  for (const source of sources) assert.equal((await loadGenerator(source)).generate(1).text, command(FILE, 1));
  const wasm = await WebAssembly.compile(readFileSync("node_modules/pcgrl/pcgrl.wasm"));
  assert.equal((await loadGenerator(bytes, { wasm })).game, "lode-runner");
});

test("what is no generator is refused", async () => {
  await assert.rejects(loadGenerator(readFileSync(FILE).subarray(0, 999)), refusal("damaged-file", "cut short"));
  await assert.rejects(loadGenerator("package.json"), refusal("foreign-file", "pcgrl export"));
  await assert.rejects(loadGenerator(7), refusal("foreign-file", "its bytes"));
  await assert.rejects(loadGenerator(new Response("", { status: 404 })), refusal("missing-file", "HTTP status 404"));
  await assert.rejects(loadGenerator(new Response("", { headers: { "content-type": "text/html" } })), refusal("missing-file", "HTML"));
  await assert.rejects(loadGenerator("none.pcgrl"), refusal("missing-file", "none.pcgrl cannot be read"));
  await assert.rejects(loadGenerator(FILE, { wasm: "package.json" }), refusal("missing-file", "option `wasm`"));
});

test("each part of a request means what its flag does", async () => {
  const [pins, negative] = [`${"?".repeat(32)}\n`.repeat(21) + `${"?".repeat(31)}b\n`, "....\n....\nG..G\nbbbb\n"];
  writeFileSync("pins.txt", pins);
  writeFileSync("negative.txt", negative);
  for (const [file, request, ...flags] of [
    [FILE, { size: { width: 40, height: 16 } }, "--size", "40x16"],
    [FILE, { size: "20x20", guarantee: "beatable" }, "--size", "20x20", "--guarantee", "beatable"],
    [FILE, { targets: { gold: 9, enemies: [1, 2] } }, "--target", "gold=9", "--target", "enemies=1..2"],
    [FILE, { pins, negatives: [negative] }, "--pin", "pins.txt", "--negative", "negative.txt"],
    [FILE, { pins: `\ufeff${pins.replaceAll("\n", "\r\n")}` }, "--pin", "pins.txt"],
    [FILE, { redraws: 0 }, "--redraws", "0"],
    [FILE, { maxRuns: { ladder: 6 } }, "--max-run", "ladder=6"],
    [FILE, { raw: true }, "--raw"],
    ["../sokoban.pcgrl", { raw: true, randomShape: true, changePercentage: 0.3 }, "--raw", "--random-shape", "--change-percentage", "0.3"],
  ]) {
    const seed = 2n ** 63n - 1n;
    assert.equal((await loadGenerator(file)).generate(seed, request).text, command(file, seed, ...flags));
  }
});

test("a level's parts agree with each other", () => {
  const { tiles, text, width, start, play, skins, guarantee } = generator.generate(3, { play: true });
  assert.deepEqual([guarantee, generator.generate(3, { guarantee: "solvable" }).guarantee], ["beatable", "solvable"]);
  assert.equal(Array.from(tiles, (tile) => generator.tiles[tile].character).join(""), text.replaceAll("\n", ""));
  assert.deepEqual(generator.tiles[tiles[start.y * width + start.x]], { character: "M", name: "player", roles: ["start"] });
  writeFileSync("play.jsonl", JSON.stringify(play));
  assert.equal(JSON.parse(execFileSync(process.env.PCGRL, ["replay", "play.jsonl"])).end, "won");
  assert.deepEqual([skins.length, generator.stack(1)], [0, null]);
});

test("a map's skins have a number for each layer", async () => {
  const grove = await loadGenerator("../grove.pcgrl");
  const stacks = Array.from(grove.generate(1).skins, (skin) => grove.stack(skin));
  assert.ok(grove.layers.length > 1 && stacks.every((stack) => stack.length === grove.layers.length && stack[0] > 0));
});

test("a stretch follows a level, its text, or its JSON", async () => {
  const hills = await loadGenerator(HILLS);
  const first = hills.generate(1, { endless: true });
  writeFileSync("first.txt", first.text);
  const expected = command(HILLS, 1, "--after", "first.txt");
  for (const after of [first, first.text, JSON.parse(JSON.stringify(first))]) assert.equal(hills.generate(1, { after }).text, expected);
  assert.throws(() => hills.generate(1, { after: { ...first, width: 999 } }), refusal("bad-request", "do not fill"));
});

test("a bad request says what would work", () => {
  for (const seed of [-1, 1.5, "7", undefined, 2 ** 53, 2n ** 64n]) assert.throws(() => generator.generate(seed), refusal("bad-request", "whole number"));
  for (const [request, words] of [
    [{ sizes: "9x9" }, "use guarantee"],
    [{ size: { width: 9 } }, "32x22"],
    [{ size: "1024x1024" }, "smaller size"],
    [{ targets: { dragons: 1 } }, "dragons"],
    [{ negatives: "bb" }, "list"],
    [{ pins: "?\0" }, "zero"],
    [{ timeout: "soon" }, "milliseconds"],
  ]) {
    assert.throws(() => generator.generate(1, request), refusal("bad-request", words));
  }
});

test("work is bounded by steps, by time and by a watcher", () => {
  assert.throws(() => generator.generate(1, { budget: 10 }), refusal("out-of-budget", "raise it"));
  assert.throws(() => generator.generate(1, { timeout: 0 }), refusal("cancelled", "timeout of 0 ms"));
  const seen = [];
  assert.throws(() => generator.generate(1, { watch: ({ steps }) => seen.push(steps) < 3 }), refusal("cancelled", ""));
  assert.deepEqual(seen, [0, 1, 2]);
  assert.throws(() => generator.generate(1, { watch: () => JSON.parse("{") }), SyntaxError);
  const watch = ({ steps }) => void (steps === 5 && generator.generate(2, { watch: () => true }));
  assert.equal(generator.generate(1, { watch, timeout: 1e6, budget: 10n ** 6n }).text, command(FILE, 1));
});

test("a check has its places repaired, and what it throws is thrown", () => {
  const left = ({ text }) => text.split("\n").flatMap((row, y) => [...row.slice(0, 8).matchAll(/G/g)].map(({ index: x }) => ({ x, y })));
  assert.notDeepEqual(left(generator.generate(1)), []);
  const level = generator.generate(1, { check: left });
  assert.deepEqual([left(level), level.guarantee], [[], "beatable"]);
  assert.equal(generator.generate(1, { check: () => true }).text, command(FILE, 1));
  assert.equal(generator.generate(1, { check: () => true, guarantee: "checked" }).guarantee, "checked");
  assert.throws(() => generator.generate(1, { check: () => JSON.parse("{") }), SyntaxError);
  for (const check of [() => {}, async () => true, "play {}"]) {
    assert.throws(() => generator.generate(1, { check }), refusal("bad-request", "check: "));
  }
});

test("memory is flat", async () => {
  const zelda = await loadGenerator("../zelda.pcgrl");
  // The module's memory is external, and never shrinks. Levels' arrays come and go.
  const after = (count) => {
    for (let seed = 0; seed < count; seed++) zelda.generate(seed, { raw: true, size: "11x7" });
    globalThis.gc();
    globalThis.gc();
    return process.memoryUsage().external;
  };
  const before = after(1000);
  assert.ok(after(10_000) - before < 100_000);
});
