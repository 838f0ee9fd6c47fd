// Small helpers. Text reaches the page through `textContent` alone.

export const byId = (id) => document.getElementById(id);

export function make(tag, className = "", text = "", ...children) {
  const element = Object.assign(document.createElement(tag), { className, textContent: text });
  element.append(...children);
  return element;
}

/** Leaves equal text alone, so that a selection in it lasts. */
export function write(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

export function writeList(list, lines) {
  if (list.textContent !== lines.join("")) list.replaceChildren(...lines.map((line) => make("li", "", line)));
}

export const color = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);

/** Clears a canvas, and returns a context that is measured in CSS pixels. */
export function fit(canvas, scale = devicePixelRatio) {
  canvas.width = Math.max(canvas.clientWidth * scale, 1);
  canvas.height = Math.max(canvas.clientHeight * scale, 1);
  const context = canvas.getContext("2d");
  context.scale(scale, scale);
  return Object.assign(context, { font: "11px system-ui, sans-serif", textBaseline: "middle" });
}

export function shorten(context, text, width) {
  const keep = Math.floor((text.length * width) / context.measureText(text).width);
  return keep >= text.length ? text : keep > 2 ? `${text.slice(0, keep - 2)}…` : "";
}

export function clock(seconds, digits = 1) {
  const whole = Number(seconds.toFixed(digits));
  const rest = (whole % 60).toFixed(digits).padStart(digits ? digits + 3 : 2, "0");
  const minutes = Math.floor(whole / 60);
  return minutes < 60 ? `${minutes}:${rest}` : `${Math.floor(minutes / 60)}:${`${minutes % 60}`.padStart(2, "0")}:${rest}`;
}

export const percent = (ratio) => `${Math.round(100 * ratio)}%`;
