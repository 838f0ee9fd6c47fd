import * as desk from "./desk.js";
import { byId, clock, write, writeList } from "./dom.js";
import * as health from "./health.js";
import { follow } from "./link.js";
import * as stage from "./stage.js";
import * as timeline from "./timeline.js";

follow({
  show(show) {
    for (const part of [stage, desk, health]) part.build(show);
  },
  chart: timeline.build,
  status(status) {
    const title = status.title || "Untitled show";
    write(byId("title"), title);
    document.title = `${title} · luxcue`;
    write(byId("duration"), status.duration === null ? "" : ` / ${clock(status.duration)}`);
    byId("simulated").hidden = !status.sim;
    byId("stage").dataset.note = status.blackout ? "Blackout" : status.paused ? "Paused" : "";
    byId("problems").hidden = !status.problems.length;
    writeList(byId("problem-list"), status.problems);
    desk.update(status);
    health.update(status);
  },
  frame(seconds, colors) {
    write(byId("time"), clock(seconds));
    timeline.moveTo(seconds);
    stage.paint(colors);
  },
});
