// Each bus's load and lost frames, and each device's state.

import { byId, make, percent, write, writeList } from "./dom.js";

const AVERAGE_OVER_S = 1, HEAVY_LOAD = 0.9;

let updaters = [];

export function build({ devices }) {
  updaters = [];
  const byBus = new Map();
  for (const [name, { type, bus }] of Object.entries(devices)) {
    if (!byBus.has(bus)) byBus.set(bus, make("div", "devices"));
    const pill = Object.assign(make("span", "pill device", name), { title: type });
    updaters.push(({ faults }) => pill.classList.toggle("faulty", [name, bus].some((key) => Object.hasOwn(faults, key))));
    byBus.get(bus).append(pill);
  }
  const rows = [...byBus].map(([bus, pills]) => make("div", "bus", "", ...(bus === null ? [] : gauge(bus)), pills));
  byId("buses").replaceChildren(...rows);
}

export function update(status) {
  for (const updater of updaters) updater(status);
  writeList(byId("faults"), Object.values(status.faults));
}

function gauge(name) {
  const rate = make("small"), losses = make("small"), fill = make("div"), track = make("div", "load", "", fill);
  let before = null;
  updaters.push(({ buses, clock }) => {
    const bus = buses[name];
    if (!bus) return;
    write(losses, `${bus.late} late · ${bus.skipped} skipped · ${bus.failures} failed`);
    if (!before || bus.sent < before.sent) before = { ...bus, clock }; // each show counts from 0
    const seconds = clock - before.clock;
    if (seconds < AVERAGE_OVER_S) return;
    const load = Math.min((bus.busy_seconds - before.busy_seconds) / seconds, 1);
    write(rate, `${percent(load)} load · ${Math.round((bus.sent - before.sent) / seconds)} fps`);
    fill.style.width = percent(load);
    track.classList.toggle("heavy", load > HEAVY_LOAD);
    before = { ...bus, clock };
  });
  return [make("div", "bar", "", make("strong", "name", name), rate), track, losses];
}
