// The band: station labels over a spectrum and a waterfall. A click or an arrow key tunes.

import { AXIS_HEIGHT, drawTick, drawTrace } from "./charts.js";
import { byId, colour, element, megahertz, setText, surface } from "./dom.js";

export const STEP_HZ = 100e3;
// A click this near a known station means that station.
const SNAP_PIXELS = 10;
const CHANNEL_HZ = 160e3;
const LANE_HEIGHT = 30;
const MAX_LANES = 4;
const WATERFALL_ROWS = 150;
const TICK_STEPS_HZ = [50e3, 100e3, 200e3, 500e3, 1e6, 2e6, 5e6, 10e6, 50e6, 500e6];
const PALETTE = palette(["#050818", "#141f63", "#4a2a9c", "#b5338a", "#f8694b", "#ffc24f", "#fffbe0"]);

// 256 RGBA colours through the stops.
function palette(stops) {
  const pen = element("canvas").getContext("2d");
  const gradient = pen.createLinearGradient(0, 0, 256, 0);
  stops.forEach((stop, index) => gradient.addColorStop(index / (stops.length - 1), stop));
  pen.fillStyle = gradient;
  pen.fillRect(0, 0, 256, 1);
  return new Uint32Array(pen.getImageData(0, 0, 256, 1).data.buffer);
}

export class Band {
  #spectrum = null;
  #smooth = [];
  #floor = 0;
  #ceiling = 0;
  #stations = [];
  #tunedHz = null;
  #buttons = new Map();
  #pointers = [];

  constructor(tune) {
    this.tune = tune;
    const scope = byId("scope");
    const cursor = byId("cursor");
    scope.addEventListener("click", (event) => tune(this.#channelAt(event)));
    scope.addEventListener("mousemove", (event) => {
      const hz = this.#channelAt(event);
      cursor.hidden = false;
      cursor.style.left = `${this.#x(hz)}px`;
      cursor.textContent = megahertz(hz);
    });
    scope.addEventListener("mouseleave", () => (cursor.hidden = true));
    scope.addEventListener("keydown", (event) => {
      const direction = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 }[event.key];
      if (!direction) return;
      event.preventDefault();
      this.step(direction);
    });
    new ResizeObserver(() => this.draw()).observe(scope);
  }

  step(direction) {
    const fromHz = this.#tunedHz ?? (this.#spectrum ? this.#hz(0.5) : 0);
    this.tune((Math.round(fromHz / STEP_HZ) + direction) * STEP_HZ);
  }

  setStations(stations) {
    this.#stations = stations;
    this.draw();
  }

  setTuned(hz) {
    if (hz === this.#tunedHz) return;
    this.#tunedHz = hz;
    byId("scope").ariaValueNow = megahertz(hz);
    this.draw();
  }

  setSpectrum(spectrum) {
    const last = this.#spectrum;
    const isNewView = last?.low_hz !== spectrum.low_hz || last.high_hz !== spectrum.high_hz;
    this.#spectrum = spectrum;
    this.#smooth = spectrum.db.map((db, bin) => (isNewView ? db : 0.6 * this.#smooth[bin] + 0.4 * db));
    byId("band").hidden = false;

    // The scale follows the noise floor and the strongest station, slowly.
    const sorted = [...this.#smooth].sort((a, b) => a - b);
    const floor = sorted[Math.floor(sorted.length / 10)] - 6;
    const pull = isNewView ? 1 : 0.05;
    this.#floor += pull * (floor - this.#floor);
    this.#ceiling += pull * (Math.max(sorted.at(-1) + 4, floor + 40) - this.#ceiling);

    if (isNewView) {
      byId("waterfall").width = spectrum.db.length;
      byId("waterfall").height = WATERFALL_ROWS;
      byId("scope").ariaValueMin = megahertz(spectrum.low_hz);
      byId("scope").ariaValueMax = megahertz(spectrum.high_hz);
    }
    this.#addWaterfallRow(spectrum.db);
    if (isNewView) this.draw();
    else this.#drawSpectrum();
  }

  draw() {
    if (!this.#spectrum) return;
    this.#placeLabels();
    this.#drawSpectrum();
  }

  #hz(share) {
    return this.#spectrum.low_hz + share * (this.#spectrum.high_hz - this.#spectrum.low_hz);
  }

  #x(hz) {
    const { low_hz, high_hz } = this.#spectrum;
    return ((hz - low_hz) / (high_hz - low_hz)) * byId("scope").clientWidth;
  }

  #share(db) {
    return Math.min(Math.max((db - this.#floor) / (this.#ceiling - this.#floor), 0), 1);
  }

  #channelAt(event) {
    const box = byId("scope").getBoundingClientRect();
    const x = event.clientX - box.left;
    const distance = (station) => Math.abs(this.#x(station.frequency) - x);
    const [nearest] = [...this.#stations].sort((a, b) => distance(a) - distance(b));
    if (nearest && distance(nearest) < SNAP_PIXELS) return nearest.frequency;
    return Math.round(this.#hz(x / box.width) / STEP_HZ) * STEP_HZ;
  }

  #addWaterfallRow(values) {
    const canvas = byId("waterfall");
    const pen = canvas.getContext("2d");
    const pixels = Uint32Array.from(values, (db) => PALETTE[Math.round(255 * this.#share(db))]);
    pen.drawImage(canvas, 0, 1);
    pen.putImageData(new ImageData(new Uint8ClampedArray(pixels.buffer), values.length), 0, 0);
  }

  #drawSpectrum() {
    const { pen, width, height } = surface(byId("spectrum"));
    const { low_hz, high_hz } = this.#spectrum;
    const bottom = height - AXIS_HEIGHT;
    const y = (db) => (1 - this.#share(db)) * bottom;
    const tickHz = TICK_STEPS_HZ.find((step) => (step / (high_hz - low_hz)) * width > 55) ?? 1e9;
    for (let hz = Math.ceil(low_hz / tickHz) * tickHz; hz < high_hz; hz += tickHz) {
      const isInside = this.#x(hz) > 18 && this.#x(hz) < width - 18;
      drawTick(pen, this.#x(hz), bottom, isInside ? (hz / 1e6).toFixed(tickHz < 100e3 ? 2 : 1) : "");
    }
    pen.textAlign = "left";
    for (let db = Math.ceil(this.#floor / 20) * 20; db < this.#ceiling; db += 20) {
      pen.fillStyle = colour("grid");
      pen.fillRect(0, Math.round(y(db)), width, 1);
      pen.fillStyle = colour("dim");
      if (y(db) > 14) pen.fillText(`${db} dB`, 8, y(db) - 3);
    }
    pen.fillStyle = `${colour("dim")}90`;
    for (const hz of this.#pointers) pen.fillRect(Math.round(this.#x(hz)), 0, 1, 14);
    if (this.#tunedHz != null) {
      const left = this.#x(this.#tunedHz - CHANNEL_HZ / 2);
      pen.fillStyle = `${colour("accent")}24`;
      pen.fillRect(left, 0, this.#x(this.#tunedHz + CHANNEL_HZ / 2) - left, bottom);
      pen.fillStyle = colour("accent");
      pen.fillRect(this.#x(this.#tunedHz) - 1, 0, 2, bottom);
    }
    drawTrace(pen, this.#smooth, width, bottom, y);
  }

  // Each label takes the lowest lane with room. The chosen station goes first, then the strongest;
  // those that find no room are still in the table.
  #placeLabels() {
    const labels = byId("labels");
    const width = labels.clientWidth;
    const rank = (station) => (station.frequency === this.#tunedHz ? Infinity : station.level);
    const inView = this.#stations.filter(({ frequency }) => this.#x(frequency) > 0 && this.#x(frequency) < width);
    const lanes = Array.from({ length: MAX_LANES }, () => []);
    const unused = new Map(this.#buttons);
    this.#pointers = [];
    for (const station of inView.sort((a, b) => rank(b) - rank(a))) {
      const key = `${station.frequency} ${station.pi}`;
      const button = this.#buttons.get(key) ?? this.#addLabel(key, station.frequency);
      unused.delete(key);
      setText(button, station.ps?.trim() || station.pi?.replace("0x", "") || "FM");
      button.ariaCurrent = String(station.frequency === this.#tunedHz);
      button.hidden = false;
      const size = button.offsetWidth;
      const left = Math.min(Math.max(this.#x(station.frequency) - size / 2, 4), width - size - 4);
      const lane = lanes.findIndex((taken) => taken.every(([from, to]) => left > to + 3 || left + size < from - 3));
      button.hidden = lane < 0;
      if (lane < 0) continue;
      lanes[lane].push([left, left + size]);
      this.#pointers.push(station.frequency);
      button.style.left = `${left}px`;
      button.style.bottom = `${lane * LANE_HEIGHT}px`;
    }
    for (const [key, button] of unused) {
      button.remove();
      this.#buttons.delete(key);
    }
    labels.style.height = `${Math.max(lanes.filter((taken) => taken.length).length, 1) * LANE_HEIGHT}px`;
  }

  #addLabel(key, hz) {
    const button = element("button");
    button.title = `${megahertz(hz)} MHz`;
    button.addEventListener("click", () => this.tune(hz));
    byId("labels").append(button);
    this.#buttons.set(key, button);
    return button;
  }
}
