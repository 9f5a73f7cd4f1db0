// Plays api/sound: 16-bit stereo at 48 kHz, scheduled piece by piece. An AudioWorklet would need
// HTTPS, which a receiver on a home network does not have.

const RATE_HZ = 48_000;
const FRAME_BYTES = 4;
// More survives longer hiccups of the network, but a retune is heard later.
const LEAD_S = 0.35;
// Sound that would play later than this is dropped, so that the delay cannot grow.
const MAX_LEAD_S = 1.2;
const RETRY_MS = 1000;

export class Player {
  #context = null;
  #gain = null;
  #stop = null;
  #nextFrame = 0;

  get isOn() {
    return this.#stop !== null;
  }

  set volume(share) {
    if (this.#gain) this.#gain.gain.value = share * share;
  }

  stop() {
    this.#stop.abort();
    this.#stop = null;
    this.#context.close();
  }

  start() {
    this.#context = new AudioContext({ sampleRate: RATE_HZ });
    this.#gain = this.#context.createGain();
    this.#gain.connect(this.#context.destination);
    this.#stop = new AbortController();
    this.#nextFrame = 0;
    this.#keepReceiving(this.#stop.signal);
  }

  async #keepReceiving(signal) {
    while (!signal.aborted) {
      // The page already says when the connection is lost.
      await this.#receive(signal).catch(() => {});
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    }
  }

  async #receive(signal) {
    const response = await fetch("api/sound", { signal });
    if (!response.ok) return;
    const reader = response.body.getReader();
    let held = new Uint8Array();
    for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
      const bytes = new Uint8Array(held.length + piece.value.length);
      bytes.set(held);
      bytes.set(piece.value, held.length);
      const frames = Math.floor(bytes.length / FRAME_BYTES);
      held = bytes.slice(frames * FRAME_BYTES);
      if (frames > 0) this.#play(new DataView(bytes.buffer), frames);
    }
  }

  #play(samples, frames) {
    const nowFrame = Math.ceil(this.#context.currentTime * RATE_HZ);
    if (this.#nextFrame <= nowFrame) this.#nextFrame = nowFrame + Math.round(LEAD_S * RATE_HZ);
    if (this.#nextFrame > nowFrame + MAX_LEAD_S * RATE_HZ) return;
    const buffer = this.#context.createBuffer(2, frames, RATE_HZ);
    for (const side of [0, 1]) {
      const channel = buffer.getChannelData(side);
      for (let frame = 0; frame < frames; frame++) {
        channel[frame] = samples.getInt16(frame * FRAME_BYTES + 2 * side, true) / 32768;
      }
    }
    const source = new AudioBufferSourceNode(this.#context, { buffer });
    source.connect(this.#gain);
    source.start(this.#nextFrame / RATE_HZ);
    this.#nextFrame += frames;
  }
}
