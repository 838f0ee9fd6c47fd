"""Measures each bus's load, by playing a show through the real encoders onto wires that only count."""

import math
from dataclasses import dataclass
from typing import TypedDict

from luxcue.hal.link import Link
from luxcue.model.show import ShowModel
from luxcue.output.outputs import Outputs
from luxcue.output.runner import ManualRunner
from luxcue.output.scheduler import FrameScheduler
from luxcue.playback.commands import Seek
from luxcue.playback.playback import Playback

_PARTS = 20
_OVERRUNS_THAT_MATTER = 0.01


class BusPlan(TypedDict):
    name: str
    bytes_per_second: float
    peak_bytes: int
    peak_load: float
    max_fps: float | None
    worst_case_fps: float
    overloaded: bool
    sampled: bool
    notes: list[str]


@dataclass
class _BusCounter:
    link: Link
    frame: float
    spent: tuple[int, float]
    size: float = 0
    peak: tuple[float, int] = (0.0, 0)
    overruns: int = 0

    def read(self) -> None:
        """Counts what has been sent since the last reading as one frame."""
        before, self.spent = self.spent, self.link.spent()
        size, seconds = self.spent[0] - before[0], self.spent[1] - before[1]
        if (seconds, size) > self.peak:
            self.peak = seconds, size
        self.overruns += seconds > self.frame


def worst_case_fps(model: ShowModel) -> dict[str, float]:
    """The rate at which each bus can carry frames in which everything changes."""
    rig = model.rig
    return {name: 1 / rig.buses[name].frame_cost(devices)[1] for name, devices in rig.devices_by_bus.items()}


def measure_load(playback: Playback, length: float, most_frames: int) -> list[BusPlan]:
    """Plays `length` seconds in twenty parts. Beyond `most_frames`, only the start of each part is measured."""
    model, runner = playback.model, ManualRunner()
    fps = model.settings.fps
    outputs = Outputs(model.rig, fps, "metered")
    if not outputs.senders:
        return []
    scheduler = FrameScheduler(playback, outputs, runner.now, hold=True)
    counters = {
        name: _BusCounter(sender.link, 1 / fps, sender.link.spent())
        for name, sender in outputs.senders.items()
    }
    runner.start(scheduler, outputs)

    sampled, first, frames = False, playback.position(0), 0
    for part in range(_PARTS):
        began, seconds = runner.now(), length / _PARTS
        earlier = {name: counter.spent[0] for name, counter in counters.items()}
        budget = frames + (most_frames - frames) // (_PARTS - part)
        going = True
        while going and frames < budget:
            going = runner.skip(began + seconds)
            for name, counter in counters.items():
                counter.read()
                frames = max(frames, outputs.senders[name].sent)
        covered = max(runner.now() - began, 1 / fps) if going else seconds
        for name, counter in counters.items():
            counter.size += (counter.spent[0] - earlier[name]) * seconds / covered
        if going:
            sampled = True
            runner.act(Seek(time=first + (part + 1) * seconds).apply)

    worst = worst_case_fps(model)
    return [
        BusPlan(
            name=name,
            bytes_per_second=round(counter.size / length, 1),
            peak_bytes=counter.peak[1],
            peak_load=round(counter.peak[0] * fps, 4),
            max_fps=math.floor(10 / counter.peak[0]) / 10 if counter.peak[0] else None,
            worst_case_fps=math.floor(10 * worst[name]) / 10,
            overloaded=counter.overruns > max(_OVERRUNS_THAT_MATTER * frames, 2),
            sampled=sampled,
            notes=counter.link.notes(),
        )
        for name, counter in counters.items()
    ]
