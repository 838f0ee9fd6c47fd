// The fixtures. Sockets and names are drawn once, the lights each frame, and the glow is a blurred copy of them.

import { byId, color, fit, shorten } from "./dom.js";

const MARGIN = 20, LABEL = 22, GAP = 22, NARROWEST = 52, WIDEST_PITCH = 64, GLOW_SCALE = 0.25;

const preview = byId("preview");
let panels = [], omitted = 0, centres = [], radius = 1, lights, glow, shown = new Uint8Array();

export function build(show) {
  panels = show.panels.map((panel) => ({
    ...panel,
    columns: 1 + Math.max(...panel.dots.map(([x]) => x)),
    rows: 1 + Math.max(...panel.dots.map(([, y]) => y)),
  }));
  omitted = show.omitted;
  shown = new Uint8Array();
  arrange();
}

export function paint(colors) {
  if (colors.length === shown.length && colors.every((value, index) => value === shown[index])) return;
  shown = colors;
  draw();
}

function draw() {
  const { clientWidth: width, clientHeight: height } = preview;
  for (const context of [lights, glow]) context.clearRect(0, 0, width + 4, height + 4);
  for (let index = 0; 3 * index < shown.length; index++) {
    const [red, green, blue] = shown.subarray(3 * index, 3 * index + 3);
    if (red || green || blue) dot(lights, centres[index], `rgb(${red} ${green} ${blue})`);
  }
  glow.drawImage(lights.canvas, 0, 0, width, height);
}

function dot(context, [x, y], fill) {
  context.fillStyle = fill;
  if (radius < 2) return context.fillRect(x - radius, y - radius, 2 * radius, 2 * radius);
  context.beginPath();
  context.arc(x, y, radius, 0, 2 * Math.PI);
  context.fill();
}

/** Sets the panels in rows, like words. Names are dropped if `room`, the share of space that they get, is small. */
function shelve(pitch, room, width) {
  const shelves = [];
  for (const panel of panels) {
    const span = Math.max(panel.columns * pitch, NARROWEST * room) + GAP * room;
    if (!shelves.length || shelves.at(-1).width + span > width) shelves.push({ width: 0, height: 0, places: [] });
    const shelf = shelves.at(-1);
    shelf.places.push({ panel, left: shelf.width, span });
    shelf.width += span;
    shelf.height = Math.max(shelf.height, panel.rows * pitch + (LABEL + GAP) * room);
  }
  return { shelves, pitch, room, height: shelves.reduce((sum, shelf) => sum + shelf.height, 0) };
}

function largestFit(width, height) {
  for (let pitch = WIDEST_PITCH; ; pitch *= 0.96) {
    const layout = shelve(pitch, Math.min(pitch / 5, 1), width);
    if (pitch < 1e-9 || (layout.height <= height && layout.shelves.every((shelf) => shelf.width <= width))) return layout;
  }
}

function arrange() {
  const { clientWidth: width, clientHeight: height } = preview;
  const layout = largestFit(width - 2 * MARGIN + GAP, height - 2 * MARGIN + GAP);
  const { pitch, room } = layout, sockets = fit(byId("sockets"));
  [lights, glow] = [fit(byId("lights")), fit(byId("glow"), GLOW_SCALE)];
  [centres, radius] = [[], Math.max(0.36 * pitch, 0.6)];
  sockets.fillStyle = color("dim");
  if (omitted) sockets.fillText(`and ${omitted} more fixtures`, 10, height - 10);
  const widest = Math.max(...layout.shelves.map((shelf) => shelf.width));
  let top = (height - layout.height + GAP * room) / 2;
  for (const shelf of layout.shelves) {
    for (const { panel, left, span } of shelf.places) {
      const x = (width - widest + GAP * room) / 2 + left;
      const name = panel.pixels > panel.dots.length ? `${panel.name} (${panel.pixels} pixels, merged)` : panel.name;
      if (room > 0.6) sockets.fillText(shorten(sockets, name, span - 6), x + pitch / 2 - radius, top + 7 * room);
      for (const [column, row] of panel.dots) {
        centres.push([x + (column + 0.5) * pitch, top + LABEL * room + (row + 0.5) * pitch]);
      }
    }
    top += shelf.height;
  }
  for (const centre of centres) dot(sockets, centre, "#14161d");
  draw();
}

new ResizeObserver(arrange).observe(preview);
