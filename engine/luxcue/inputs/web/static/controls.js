// The controls: pause, cue lists, cues, masters and blackout.

import { byId, make, percent, write } from "./dom.js";
import { act, dragging } from "./link.js";

const MOST_FADERS = 64, HANDS_OFF_MS = 500;

let updaters = [], latest = {};

export function build({ cuelists, cues, groups, fixtures }) {
  updaters = [];
  const lists = Object.entries(cuelists);
  const targets = [...groups, ...(fixtures.length > 1 ? fixtures : [])].slice(0, MOST_FADERS);
  byId("cuelists").hidden = !lists.length;
  byId("cues").hidden = !cues.length;
  byId("cuelist-rows").replaceChildren(...lists.map(cuelistRow));
  byId("cue-buttons").replaceChildren(...cues.map(cueButton));
  byId("faders").replaceChildren(...[null, ...targets].map(fader));
}

export function update(status) {
  latest = { ...status, cues: new Set(status.cues), groups: new Map(Object.entries(status.groups)) };
  write(byId("pause"), status.paused ? "Play" : "Pause");
  byId("blackout").ariaPressed = status.blackout;
  for (const updater of updaters) updater();
}

const button = (className, text, onclick) => Object.assign(make("button", className, text), { onclick });

function cueButton(cue) {
  const element = Object.assign(button("", cue, () => act("toggle", { cue })), { title: cue });
  updaters.push(() => (element.ariaPressed = latest.cues.has(cue)));
  return element;
}

function cuelistRow([cuelist, steps]) {
  const current = make("strong"), coming = make("small");
  const label = ({ number, cue }) => `${number} ${cue ?? "(dark)"}`;
  updaters.push(() => {
    const index = steps.findIndex(({ number }) => number === latest.steps[cuelist]);
    write(current, index < 0 ? "Ready" : label(steps[index]));
    write(coming, index + 1 < steps.length ? `next: ${label(steps[index + 1])}` : "last step");
  });
  return make(
    "div", "bar", "",
    make("div", "name", "", make("small", "", cuelist), current, coming),
    button("", "Back", () => act("back", { cuelist })),
    button("primary", "GO", () => act("go", { cuelist })),
  );
}

/** With no target, the grand master. */
function fader(target) {
  const slider = Object.assign(make("input"), { type: "range", max: 1, step: 0.01, ariaLabel: target ?? "Grand" });
  const reading = make("small"), send = dragging("master");
  let movedAt = -Infinity;
  slider.oninput = () => {
    movedAt = performance.now();
    send({ target, level: slider.valueAsNumber });
  };
  updaters.push(() => {
    const level = target === null ? latest.master : (latest.groups.get(target) ?? 1);
    if (performance.now() > movedAt + HANDS_OFF_MS) slider.value = level;
    write(reading, percent(level));
  });
  return make("label", "fader", "", make("span", "name", target ?? "Grand"), slider, reading);
}

byId("pause").onclick = () => act("pause", { on: !latest.paused });
byId("rewind").onclick = () => act("seek", { time: 0 });
byId("blackout").onclick = () => act("blackout", { on: !latest.blackout });
byId("release-all").onclick = () => act("release_all");
