// Drawing a round of play: the camera, the tiles, the figures and the sparks.

import { artOf, BACKGROUND, colourOf, SPRITES } from "art";
import { $, EMPTY, game, is, JUMPS, tileThatIs } from "contents";

/** In CSS pixels: the least side of a tile at which a level is shown whole, and the most that it has. */
const [LEAST_SIDE, MOST_SIDE] = [18, 72];
/** The least and the most pixels along a tile's side, in a level that scrolls. */
const SCROLLING_SIDES = [26, 44];
/** On a small screen tiles are smaller than that, so that so many columns and rows are seen. */
const LEAST_VIEW = [16, 13];
/** The room above a level, and beside it. */
const [HEADROOM, MARGIN] = [44, 12];
/** The milliseconds in which the player and the camera get most of the way to where they should be. */
const [EASING, CAMERA_EASING] = [40, 220];
const REVEAL_MS = 500;
const CONFETTI = ["#4fe39a", "#ffc82e", "#d86bf2", "#5ab0ff", "#ff6b6b"];

const stage = $("stage");
const pen = stage.getContext("2d");
const isCalm = matchMedia("(prefers-reduced-motion)").matches;
const clamp = (value, least, most) => Math.min(Math.max(value, least), most);
const between = (from, to, share) => from + (to - from) * share;
/** A number from 0 to 1 that depends on nothing but the two given. */
const scatter = (x, y) => Math.abs((Math.sin(x * 127.1 + y * 311.7) * 43758.5453) % 1);

export class Scene {
  #sparks = [];
  #camera = null;

  constructor(round, now) {
    Object.assign(this, { round, born: now, drawn: now });
    this.figures = round.figures.map((each) => ({ ...each, facing: 1 }));
    this.move(now, 0);
  }

  /** Has the figures go to their new places in some `time`. One that is far away is there at once. */
  move(now, time) {
    this.figures = this.round.figures.map((to, at) => {
      const old = this.figures[at];
      const last = old.to ?? to;
      const isFar = Math.abs(to.x - last.x) > 1.5 || Math.abs(to.y - last.y) > 1.5;
      return { ...old, ...(isFar ? to : {}), from: isFar ? to : last, to, facing: Math.sign(to.x - last.x) || old.facing };
    });
    Object.assign(this, { moved: now, time });
  }

  /** Shows something that has happened at a place. */
  burst({ kind, x, y, character }) {
    if (isCalm) return;
    if (kind === "knock") return this.#sparks.push({ x, y, right: 3 * this.figures[0].facing, down: -9, life: 1, character });
    const [count, speed] = { take: [12, 6], won: [90, 16], lost: [24, 8] }[kind] ?? [0, 0];
    for (let number = 0; number < count; number++) {
      const [angle, own] = [2 * Math.PI * Math.random(), speed * Math.random()];
      const colour = kind === "won" ? CONFETTI[number % CONFETTI.length] : colourOf(character);
      this.#sparks.push({ x, y, right: own * Math.cos(angle), down: own * Math.sin(angle) - speed / 2, life: speed / 12, colour });
    }
  }

  draw(now) {
    const passed = clamp(now - this.drawn, 0, 1000);
    this.drawn = now;
    const share = this.time ? clamp((now - this.moved) / this.time, 0, 1) : 1;
    for (const each of this.figures) {
      // Trailing a little behind rounds off the corners of a jump.
      const ease = this.round.isSmooth ? 1 : 1 - Math.exp(-passed / EASING);
      for (const axis of "xy") each[axis] = between(each[axis], between(each.from[axis], each.to[axis], share), ease);
    }
    this.#aim(passed);
    const { left, top, width, height } = this.round.board;
    pen.save();
    pen.beginPath();
    pen.rect(...this.#box(left, top, width, height));
    pen.clip();
    this.#drawBackground();
    this.#drawTiles(now);
    this.#drawFinish();
    pen.restore();
    this.figures.toReversed().forEach((each) => this.#drawFigure(each, now, share));
    this.#drawBeacon(now);
    this.#drawSparks(passed / 1000);
  }

  /** Sizes the stage, and has the camera follow the player. */
  #aim(passed) {
    const [{ board, isEndless }, scale] = [this.round, devicePixelRatio];
    const pixels = [stage.clientWidth, stage.clientHeight].map((side) => Math.round(side * scale));
    if (stage.width !== pixels[0] || stage.height !== pixels[1]) [stage.width, stage.height] = pixels;
    pen.imageSmoothingEnabled = false;
    pen.clearRect(0, 0, ...pixels);

    const room = [pixels[0] - 2 * MARGIN * scale, pixels[1] - (HEADROOM + MARGIN) * scale];
    const fits = [room[0] / board.width / scale, room[1] / board.height / scale];
    const most = Math.min(...room.map((own, axis) => own / scale / LEAST_VIEW[axis]));
    const scrolls = isEndless || Math.min(...fits) < Math.min(LEAST_SIDE, 0.4 * most);
    const side = scrolls ? Math.min(clamp(Math.max(...fits), ...SCROLLING_SIDES), most) : Math.min(...fits, MOST_SIDE);
    this.side = Math.max(Math.floor(scale * side), 1);
    const [hero] = this.figures;
    const follow = (axis, first, length, own) => {
      const half = room[axis] / this.side / 2;
      const lead = game.goal?.at === "right" && axis === 0 ? half / 4 : 0;
      if (length <= 2 * half) return first + length / 2;
      const wanted = clamp(own + 0.5 + lead, first + half, first + length - half);
      return between(this.#camera?.[axis] ?? wanted, wanted, 1 - Math.exp(-passed / CAMERA_EASING));
    };
    this.#camera = [follow(0, board.left, board.width, hero.x), follow(1, board.top, board.height, hero.y)];
    const middle = [pixels[0] / 2, HEADROOM * scale + room[1] / 2];
    this.origin = middle.map((own, axis) => Math.round(own - this.#camera[axis] * this.side));
  }

  /** A rectangle of tiles, in pixels. */
  #box(x, y, width = 1, height = width) {
    const { side, origin } = this;
    return [origin[0] + x * side, origin[1] + y * side, width * side, height * side].map(Math.round);
  }

  #drawBackground() {
    pen.fillStyle = `rgb(${BACKGROUND})`;
    pen.fillRect(0, 0, stage.width, stage.height);
    const glow = pen.createLinearGradient(0, 0, 0, stage.height);
    glow.addColorStop(0, "#8fb4ff08");
    glow.addColorStop(1, JUMPS ? "#8fb4ff38" : "#8fb4ff10");
    pen.fillStyle = glow;
    pen.fillRect(0, 0, stage.width, stage.height);
    for (let star = 0; JUMPS && star < 70; star++) {
      const depth = isCalm ? 0 : 0.05 + 0.2 * scatter(star, 2);
      const [x, y] = [stage.width, stage.height].map((side, axis) => (((scatter(star, axis) * side + this.origin[axis] * depth) % side) + side) % side);
      pen.fillStyle = `rgb(255 255 255 / ${0.1 + depth})`;
      pen.fillRect(x, y, this.side / 14, this.side / 14);
    }
  }

  #drawTiles(now) {
    const [{ round, side, origin }, { left, top, width, height, skins }] = [this, this.round.board];
    const seen = (axis, first, length, pixels) => [Math.max(first, Math.floor(-origin[axis] / side)), Math.min(first + length, (pixels - origin[axis]) / side)];
    const [[firstX, endX], [firstY, endY]] = [seen(0, left, width, stage.width), seen(1, top, height, stage.height)];
    const paint = (character, x, y) => {
      const art = artOf(character, skins[(y - top) * width + x - left]);
      const bob = !art && !isCalm && is(character, "collected", "bonus", "key") ? (Math.sin(now / 260 + x + y) - 1) / 20 : 0;
      if (art || character !== EMPTY) pen.drawImage(art ?? SPRITES.get(character), ...this.#box(x, y + bob));
    };
    for (let y = firstY; y < endY; y++) {
      for (let x = firstX; x < endX; x++) {
        pen.globalAlpha = isCalm ? 1 : clamp((3 * (now - this.born)) / REVEAL_MS - 2 * scatter(x, y), 0, 1);
        paint(round.characterAt(x, y), x, y);
      }
    }
    pen.globalAlpha = 1;
    for (const { x, y, depth } of round.holes) {
      paint(tileThatIs("diggable").character, x, y);
      pen.fillStyle = `rgb(${BACKGROUND})`;
      pen.fillRect(...this.#box(x, y, 1, depth));
    }
  }

  /** Chequers the region of the goal, if no tile marks that. */
  #drawFinish() {
    if (!game.goal || tileThatIs("goal") || this.round.isEndless) return;
    const { width, height } = this.round.board;
    const span = (first, last, side) => {
      const depth = Math.max(1, Math.min(game.goal.depth, Math.floor(side / 2)));
      return game.goal.at.includes(first) ? [0, depth] : game.goal.at.includes(last) ? [side - depth, side] : [0, side];
    };
    const [columns, rows] = [span("left", "right", width), span("top", "bottom", height)];
    pen.fillStyle = "#ffffff18";
    for (let y = rows[0]; y < rows[1]; y++) {
      for (let x = columns[0] + (y & 1); x < columns[1]; x += 2) pen.fillRect(...this.#box(x, y));
    }
  }

  #drawFigure({ x, y, facing, from, to }, now, share) {
    const isWalking = !isCalm && share < 1 && !to.isInAir && (from.x !== to.x || from.y !== to.y);
    const [left, top, side] = this.#box(x, y);
    pen.save();
    pen.globalAlpha = to.is_respawning ? 0.4 : 1;
    pen.translate(left + side / 2, top + side);
    pen.rotate(isWalking ? Math.sin(now / 45) / 8 : to.isInAir ? (to.x - from.x) / 6 : 0);
    // A sprite does not fill its square, so it is drawn a little wider than the body.
    const [across, down] = to.size ? [1.25 * to.size[0], to.size[1]] : [1, 1];
    pen.scale(facing * across, down);
    // The shadow sets it off from any art.
    Object.assign(pen, { shadowColor: "#000", shadowBlur: side / 8 });
    for (let layer = 0; layer < 3; layer++) pen.drawImage(SPRITES.get(to.character), -side / 2, -side, side, side);
    if (to.has_gold) pen.drawImage(SPRITES.get(tileThatIs("collected").character), -side / 2, -side, side, side);
    pen.restore();
  }

  /** Shows where the player is, until play starts. */
  #drawBeacon(now) {
    if (this.round.turns || this.round.furthest) return;
    const [[left, top, side], wave] = [this.#box(this.figures[0].x, this.figures[0].y), isCalm ? 0.4 : (now % 1200) / 1200];
    Object.assign(pen, { strokeStyle: `rgb(79 227 154 / ${1 - wave})`, lineWidth: 3 * devicePixelRatio });
    pen.beginPath();
    pen.arc(left + side / 2, top + side / 2, side * (0.7 + wave), 0, 2 * Math.PI);
    pen.stroke();
  }

  #drawSparks(seconds) {
    this.#sparks = this.#sparks.filter((each) => (each.life -= seconds) > 0);
    for (const each of this.#sparks) {
      each.down += 22 * seconds;
      each.x += each.right * seconds;
      each.y += each.down * seconds;
      Object.assign(pen, { globalAlpha: Math.min(1, 4 * each.life), fillStyle: each.colour });
      if (each.character) pen.drawImage(SPRITES.get(each.character), ...this.#box(each.x, each.y));
      else pen.fillRect(...this.#box(each.x + 0.4, each.y + 0.4, 0.2));
    }
    pen.globalAlpha = 1;
  }
}
