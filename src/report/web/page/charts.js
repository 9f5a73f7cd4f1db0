// The signal's history and the multiplex spectrum, and the drawing that the band shares with them.

import { colour, surface } from "./dom.js";

export const AXIS_HEIGHT = 20;
const HISTORY_MS = 120_000;
// Samples further apart than this are not joined.
const GAP_MS = 3000;
const MPX_RANGE_DB = 70;
const MPX_PARTS = [
  ["L+R", 0, 15],
  ["Pilot", 18.4, 19.6],
  ["L−R", 23, 53],
  ["RDS", 54.6, 59.4],
];

// A spectrum as a line over a fading fill. `y` turns decibels into pixels.
export function drawTrace(pen, values, width, bottom, y) {
  pen.beginPath();
  values.forEach((db, bin) => pen.lineTo(((bin + 0.5) / values.length) * width, Math.min(y(db), bottom)));
  pen.strokeStyle = colour("trace");
  pen.lineWidth = 1.2;
  pen.stroke();
  pen.lineTo(width, bottom);
  pen.lineTo(0, bottom);
  const fill = pen.createLinearGradient(0, 0, 0, bottom);
  fill.addColorStop(0, `${colour("trace")}80`);
  fill.addColorStop(1, `${colour("trace")}08`);
  pen.fillStyle = fill;
  pen.fill();
}

// A vertical grid line with its label on the axis.
export function drawTick(pen, x, bottom, label) {
  pen.fillStyle = colour("grid");
  pen.fillRect(Math.round(x), 0, 1, bottom);
  pen.fillStyle = colour("dim");
  pen.textAlign = "center";
  pen.fillText(label, x, bottom + 14);
}

export function drawMultiplex(canvas, spectrum) {
  const { pen, width, height } = surface(canvas);
  if (!spectrum) return;
  const bottom = height - AXIS_HEIGHT;
  const x = (khz) => ((khz * 1e3) / spectrum.high_hz) * width;
  for (const [name, low, high] of MPX_PARTS) {
    pen.fillStyle = name === "RDS" ? `${colour("accent")}38` : colour("chip");
    pen.fillRect(x(low), 16, x(high) - x(low), bottom - 16);
    pen.fillStyle = colour(name === "RDS" ? "accent" : "dim");
    pen.textAlign = "center";
    pen.fillText(name, x((low + high) / 2), 11);
  }
  pen.fillStyle = colour("dim");
  for (const khz of [19, 38, 57, 76]) pen.fillText(khz, x(khz), bottom + 14);
  const top = Math.ceil(Math.max(...spectrum.db) / 10) * 10;
  drawTrace(pen, spectrum.db, width, bottom, (db) => 18 + ((top - db) / MPX_RANGE_DB) * (bottom - 18));
}

export class History {
  #samples = [];

  constructor(canvas) {
    this.canvas = canvas;
  }

  clear() {
    this.#samples = [];
  }

  add(signal) {
    const now = performance.now();
    this.#samples = this.#samples.filter((sample) => now - sample.time < HISTORY_MS);
    this.#samples.push({ ...signal, time: now });
    this.draw();
  }

  draw() {
    const { pen, width, height } = surface(this.canvas);
    const now = performance.now();
    const x = (sample) => (1 - (now - sample.time) / HISTORY_MS) * width;
    pen.fillStyle = colour("grid");
    for (let line = 0; line <= 4; line++) pen.fillRect(0, ((height - 1) * line) / 4, width, 1);

    const plot = (key, low, high, name) => {
      pen.beginPath();
      let last = -Infinity;
      for (const sample of this.#samples.filter((sample) => sample[key] != null)) {
        const share = Math.min(Math.max((sample[key] - low) / (high - low), 0), 1);
        const y = height - 2 - share * (height - 4);
        if (sample.time - last > GAP_MS) pen.moveTo(x(sample), y);
        pen.lineTo(x(sample), y);
        last = sample.time;
      }
      pen.strokeStyle = colour(name);
      pen.lineWidth = 2;
      pen.stroke();
    };
    plot("bler", 0, 100, "bad");
    plot("level", -90, 0, "trace");
    plot("ebn0_db", -5, 35, "good");
  }
}
