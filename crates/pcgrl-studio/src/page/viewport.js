// Zooming and panning a canvas of tiles within its frame.

import { button, make } from "./dom.js";

/** Sides of a tile on the screen, in CSS pixels. */
const [LEGIBLE, ROOMY, LARGEST_FITTED, LARGEST] = [10, 24, 64, 128];
const [MARGIN, STEP] = [16, 1.5];
/** What every browser's canvas can hold. Past that, its pixels are stretched. */
const [MAX_PIXELS, MAX_SIDE] = [12e6, 16000];

export class Viewport {
  /** The side that the designer chose, or "whole", or null for one that suits the picture. */
  #chosen = null;
  #size = null;
  /** The side on the screen now. */
  #shown = 1;

  /** `redraw` must call `fit`. The buttons go beside the canvas's frame, in its parent. */
  constructor(canvas, redraw) {
    Object.assign(this, { canvas, redraw, frame: canvas.parentElement });
    const tool = (label, title, onclick) => button({ title, ariaLabel: title, onclick }, label);
    const tools = [
      tool("−", "Zoom out", this.zoomOut),
      tool("Fit", "Show the whole level", () => this.showWhole()),
      tool("+", "Zoom in", this.zoomIn),
    ];
    this.frame.after(make("div", { className: "zoom" }, ...tools));
    this.frame.addEventListener("wheel", (event) => this.#turn(event), { passive: false });
    this.frame.addEventListener("pointerdown", (event) => event.button === 1 && event.preventDefault());
    this.frame.addEventListener("pointermove", ({ buttons, movementX, movementY }) => {
      if (buttons & 4) this.frame.scrollBy(-movementX, -movementY);
    });
    new ResizeObserver(redraw).observe(this.frame, { box: "border-box" });
  }

  /** The sides at which the picture fills the frame's width, and its height. */
  #filling() {
    const [{ offsetWidth, offsetHeight }, { width, height }] = [this.frame, this.#size];
    return [(offsetWidth - MARGIN) / width, (offsetHeight - MARGIN) / height];
  }

  /** Sizes the canvas for a picture, and gives a tile's side in its pixels. One that is `played` is shown close. */
  fit({ width, height }, played = false) {
    if (this.#size?.width !== width || this.#size.height !== height) this.#chosen = null;
    this.#size = { width, height };
    const filling = this.#filling();
    const whole = Math.min(...filling, LARGEST_FITTED);
    // A long level is shown a stretch at a time.
    const suited = whole >= LEGIBLE ? whole : Math.min(Math.max(...filling), ROOMY);
    const wanted = this.#chosen === "whole" ? whole : (this.#chosen ?? Math.max(suited, played ? ROOMY : 0));
    const pixels = wanted * devicePixelRatio;
    const most = Math.min(MAX_SIDE / Math.max(width, height), Math.sqrt(MAX_PIXELS / width / height));
    const side = Math.max(1, Math.floor(Math.min(pixels, most)));
    this.#shown = (pixels < 4 ? Math.max(pixels, 0.1) : Math.floor(pixels)) / devicePixelRatio;
    Object.assign(this.canvas, { width: width * side, height: height * side });
    this.canvas.style.width = `${width * this.#shown}px`;
    return side;
  }

  /** Zooms about a point of the window, or about the frame's middle. */
  zoom(factor, point) {
    if (!this.#size) return;
    const [frame, before] = [this.frame.getBoundingClientRect(), this.canvas.getBoundingClientRect()];
    const [x, y] = point ?? [frame.x + frame.width / 2, frame.y + frame.height / 2];
    const [least, now] = [Math.min(...this.#filling(), LEGIBLE), Number(this.#chosen) || this.#shown];
    this.#chosen = Math.max(least, Math.min(now * factor, LARGEST));
    this.redraw();
    const after = this.canvas.getBoundingClientRect();
    const scale = after.width / before.width;
    this.frame.scrollBy(after.x + (x - before.x) * scale - x, after.y + (y - before.y) * scale - y);
  }

  zoomIn = () => this.zoom(STEP);
  zoomOut = () => this.zoom(1 / STEP);

  showWhole() {
    this.#chosen = "whole";
    this.redraw();
  }

  /** Keeps a tile in the middle third of the frame. */
  follow([x, y]) {
    const { frame } = this;
    const kept = (tile, scrolled, room) => {
      const at = (tile + 0.5) * this.#shown;
      return Math.max(at - (2 * room) / 3, Math.min(scrolled, at - room / 3));
    };
    frame.scrollTo(kept(x, frame.scrollLeft, frame.clientWidth), kept(y, frame.scrollTop, frame.clientHeight));
  }

  /** A pinch comes as a wheel with Ctrl. A plain wheel goes along a level that is only too long. */
  #turn(event) {
    const { frame } = this;
    if (event.ctrlKey || event.metaKey) {
      this.zoom(STEP ** -Math.max(-1, Math.min(event.deltaY / 50, 1)), [event.clientX, event.clientY]);
    } else if (frame.scrollHeight <= frame.clientHeight && frame.scrollWidth > frame.clientWidth) {
      frame.scrollBy(event.deltaX + event.deltaY, 0);
    } else {
      return;
    }
    event.preventDefault();
  }
}
