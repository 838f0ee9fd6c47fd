// The song's waveform, and the clips in a lane for each target.
// They are drawn only when the view changes; a frame moves just the playhead.

import { byId, clock, color, fit, shorten, write } from "./dom.js";
import { dragging } from "./link.js";

const AXIS = 20, GUTTER = 76, LANE_GAP = 4, TALLEST_ROW = 18, ROOM = 210, MOST_LANES = 14, MOST_ROWS = 3, SONG_HEIGHT = 40;
const ZOOM = 3, NARROWEST_S = 0.5, TICK_SPACING = 64;
const TICKS_S = [0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 1800, 3600];
const OFFLOADED = { all: "run by the chips", part: "partly run by the chips", "": "sent by the player" };

const chart = byId("chart"), seek = dragging("seek");
let lanes = [], song = null, length = 0, from = 0, span = 1, now = 0, rowHeight = TALLEST_ROW;

const xOf = (seconds) => GUTTER + ((seconds - from) / span) * (chart.clientWidth - GUTTER - 1);
const timeOf = (x) => from + ((x - GUTTER) / (chart.clientWidth - GUTTER - 1)) * span;
const within = (seconds) => Math.min(Math.max(seconds, 0), Math.max(length - 0.01, 0));

export function build(message) {
  const byName = new Map();
  for (const [start, end, target, effect, offloaded] of message.bars.sort((a, b) => a[0] - b[0])) {
    const name = byName.has(target) || byName.size < MOST_LANES ? target : "(others)";
    if (!byName.has(name)) byName.set(name, { name, ends: [], bars: [] });
    const { ends, bars } = byName.get(name);
    let row = ends.findIndex((free) => free <= start);
    if (row < 0) row = Math.min(ends.length, MOST_ROWS - 1);
    ends[row] = Math.max(ends[row] ?? 0, end);
    bars.push({ start, end, target, effect, offloaded, row });
  }
  lanes = [...byName.values()];
  rowHeight = Math.min(TALLEST_ROW, ROOM / lanes.reduce((rows, lane) => rows + lane.ends.length, 0));
  song = message.song;
  let top = song ? AXIS + SONG_HEIGHT + LANE_GAP : AXIS;
  for (const lane of lanes) {
    Object.assign(lane, { top, height: Math.max(lane.ends.length * rowHeight, 12) });
    top += lane.height + LANE_GAP;
  }
  chart.style.height = `${top}px`;
  chart.ariaValueMax = message.length;
  byId("timeline").hidden = byId("zoom").hidden = !lanes.length && !song;
  const wasWhole = span >= length;
  length = message.length;
  look(from, wasWhole ? length : span);
}

export function moveTo(seconds) {
  now = seconds;
  if (span < length && (now < from || (now > from + span && from + span < length))) look(now - span / 10, span);
  chart.ariaValueNow = now.toFixed(1);
  byId("playhead").style.transform = `translateX(${xOf(Math.min(now, length))}px)`;
}

function look(start, seconds) {
  span = Math.min(Math.max(seconds, NARROWEST_S), length) || 1;
  from = Math.max(Math.min(start, length - span), 0);
  byId("zoom-out").disabled = span >= length;
  byId("zoom-in").disabled = span <= NARROWEST_S;
  draw();
}

function draw() {
  const context = fit(byId("bars")), { clientWidth: width, clientHeight: height } = chart;
  if (width <= GUTTER) return;
  const [dim, line, text, streamed, chips, sound] = ["dim", "line", "text", "streamed", "chips", "sound"].map(color);
  const box = (fill, ...place) => Object.assign(context, { fillStyle: fill }).fillRect(...place);
  const label = (fill, ...what) => Object.assign(context, { fillStyle: fill }).fillText(...what);
  const scale = (width - GUTTER - 1) / span;

  for (const lane of lanes) {
    box("#ffffff08", GUTTER, lane.top, width, lane.height);
    label(dim, shorten(context, lane.name, GUTTER - 8), 0, lane.top + lane.height / 2);
  }
  if (song) {
    box("#ffffff08", GUTTER, AXIS, width, SONG_HEIGHT);
    label(dim, shorten(context, song.name, GUTTER - 8), 0, AXIS + SONG_HEIGHT / 2);
  }
  const tick = TICKS_S.find((each) => each * scale >= TICK_SPACING) ?? 3600 * Math.ceil(TICK_SPACING / scale / 3600);
  for (let count = Math.ceil(from / tick); count * tick < from + span; count++) {
    const x = Math.round(xOf(count * tick));
    box(line, x, 2, 1, height);
    if (x < width - 40) label(dim, clock(count * tick, tick < 1 ? 1 : 0), x + 5, 8);
  }
  for (let x = GUTTER; song && x < width - 1; x++) {
    const tall = SONG_HEIGHT * peakBetween(timeOf(x), timeOf(x + 1));
    box(sound, x, AXIS + (SONG_HEIGHT - tall) / 2, 1, tall);
  }
  for (const lane of lanes) {
    for (const { start, end, effect, offloaded, row } of lane.bars) {
      if (end < from || start > from + span) continue;
      const x = GUTTER + Math.max(start - from, 0) * scale, y = lane.top + row * rowHeight;
      const long = Math.max(Math.min(GUTTER + (end - from) * scale, width) - x - 1, 1), tall = rowHeight - 1;
      box(offloaded === "all" ? chips : streamed, x, y, long, tall);
      if (offloaded === "part") box(chips, x, y + 0.6 * tall, long, 0.4 * tall);
      if (long > 30 && tall >= 11) label(text, shorten(context, effect, long - 8), x + 5, y + tall / 2 + 0.5);
    }
  }
}

/** The song's highest peak between two times, from 0 to 1. */
function peakBetween(start, end) {
  return Math.max(0, ...song.heights.slice(Math.floor(start / song.step), Math.ceil(end / song.step))) / 100;
}

function describe(x, y) {
  if (song && AXIS <= y && y < AXIS + SONG_HEIGHT) return song.name;
  const lane = lanes.findLast(({ top }) => top <= y), seconds = timeOf(x);
  const row = lane && Math.floor((y - lane.top) / rowHeight);
  const bar = lane?.bars.findLast((each) => each.row === row && each.start <= seconds && seconds < each.end);
  return bar ? `${bar.effect} on ${bar.target}, ${clock(bar.start)} to ${clock(bar.end)}, ${OFFLOADED[bar.offloaded]}` : "";
}

function point(event) {
  const { left, top } = chart.getBoundingClientRect(), x = event.clientX - left;
  if (chart.hasPointerCapture(event.pointerId)) seek({ time: within(timeOf(Math.max(x, GUTTER))) });
  if (event.pointerType === "mouse") write(byId("pointed"), describe(x, event.clientY - top));
}

chart.onpointerdown = (event) => {
  chart.setPointerCapture(event.pointerId);
  if (event.pointerType === "mouse") point(event); // a finger may only be scrolling the page
};
chart.onpointermove = (event) => (event.pointerType === "mouse" || Math.abs(event.movementX) > Math.abs(event.movementY)) && point(event);
chart.onpointerup = (event) => event.pointerType === "mouse" || point(event);
chart.onpointerleave = () => write(byId("pointed"), "");
chart.onkeydown = ({ key }) => {
  const direction = { ArrowLeft: -1, ArrowRight: 1 }[key];
  if (direction) seek({ time: within(now + (direction * span) / 50) });
};
byId("zoom-in").onclick = () => look(now - span / ZOOM / 2, span / ZOOM);
byId("zoom-out").onclick = () => look(now - (span * ZOOM) / 2, span * ZOOM);
new ResizeObserver(draw).observe(chart);
