// The playable share against the steps of training.

import { COLOURS } from "./pictures.js";

const LEFT = 34;
const MARGIN = 8;

/** @param {{steps: number, curve: [number, number][]}} run */
export function drawCurve(canvas, { steps, curve }) {
  const [width, height] = [canvas.clientWidth, canvas.clientHeight];
  Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  const across = (step) => LEFT + ((width - LEFT - MARGIN) * step) / steps;
  const up = (share) => height - MARGIN - (height - 2 * MARGIN) * share;

  Object.assign(pen, { font: "10px sans-serif", textAlign: "right", textBaseline: "middle" });
  for (const share of [0, 0.5, 1]) {
    pen.fillStyle = "#323a4f";
    pen.fillRect(LEFT, Math.round(up(share)), width - LEFT - MARGIN, 1);
    pen.fillStyle = "#9aa3b8";
    pen.fillText(`${share * 100}%`, LEFT - 4, up(share));
  }
  Object.assign(pen, { strokeStyle: COLOURS.good, lineWidth: 2, lineJoin: "round" });
  pen.beginPath();
  for (const [step, share] of curve) pen.lineTo(across(step), up(share));
  pen.stroke();
}
