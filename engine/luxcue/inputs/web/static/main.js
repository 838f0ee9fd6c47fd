import * as controls from "./controls.js";
import { byId, clock, write, writeList } from "./dom.js";
import * as health from "./health.js";
import { follow } from "./link.js";
import * as preview from "./preview.js";
import * as timeline from "./timeline.js";

follow({
  show(show) {
    for (const part of [preview, controls, health]) part.build(show);
  },
  chart: timeline.build,
  status(status) {
    const title = status.title || "Untitled show";
    write(byId("title"), title);
    document.title = `${title} · luxcue`;
    write(byId("duration"), status.duration === null ? "" : ` / ${clock(status.duration)}`);
    byId("simulated").hidden = !status.sim;
    byId("preview").dataset.note = status.blackout ? "Blackout" : status.paused ? "Paused" : "";
    byId("problems").hidden = !status.problems.length;
    writeList(byId("problem-list"), status.problems);
    controls.update(status);
    health.update(status);
  },
  frame(seconds, colors) {
    write(byId("time"), clock(seconds));
    timeline.moveTo(seconds);
    preview.paint(colors);
  },
});
