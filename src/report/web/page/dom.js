// Text from the air reaches the page through textContent alone, so it can never become markup.

export const byId = (id) => document.getElementById(id);

export function element(tag, text = "", className = "") {
  const made = document.createElement(tag);
  made.textContent = text;
  made.className = className;
  return made;
}

// Unchanged text is left alone, so that it can be selected and is not read aloud again.
export function setText(target, text) {
  if (target.textContent !== text) target.textContent = text;
}

// Fills a list from [tag, text, class] entries, unless it already shows them.
export function setList(target, entries) {
  const content = JSON.stringify(entries);
  if (target.shown === content) return;
  target.shown = content;
  target.replaceChildren(...entries.map((entry) => element(...entry)));
}

export const megahertz = (hz) => (hz / 1e6).toFixed(2);

export const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();

// Clears a canvas, and returns its pen and its size in CSS pixels.
export function surface(canvas) {
  const width = canvas.clientWidth;
  const height = canvas.clientHeight;
  canvas.width = width * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = `11px ${getComputedStyle(canvas).fontFamily}`;
  pen.lineJoin = "round";
  return { pen, width, height };
}
