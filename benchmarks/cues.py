"""What running cues and live controls add to a frame, on a rig of a usual size."""

from collections.abc import Callable, Iterator
from itertools import count

import numpy as np

import luxcue
from benchmarks import workload
from benchmarks.composing import frame_of, playing
from benchmarks.measure import Result, at_most, seconds_per_frame
from luxcue.api.show import model_of
from luxcue.playback.prepared import PreparedShow
from luxcue.playback.trigger_map import Control, TriggerMap

PIXELS, CUES, FPS = 300, 32, 100
FADER_STEPS = 128
EFFECTS = ("solid", "blink", "breathe", "chase", "comet", "rainbow", "wave", "twinkle")


def run() -> Iterator[Result]:
    yield from against_the_timeline("mixed effects", EFFECTS)
    yield from against_the_timeline("each a steady colour", ["solid"])
    yield from fader()


def against_the_timeline(label: str, effects: list[str]) -> Iterator[Result]:
    """Each clip has a part of the strip to itself, so none is hidden, and the pixels cost little."""
    on_timeline, in_cues = (luxcue.Show(workload.strip(PIXELS), duration="forever") for _ in range(2))
    for n in range(CUES):
        effect, target = effects[n % len(effects)], f"strip[{n * PIXELS // CUES}:{(n + 1) * PIXELS // CUES}]"
        on_timeline.add(effect, target=target)
        in_cues.add_cue(f"cue {n}", [{"effect": effect, "target": target}])
    starts = [luxcue.Action("start", cue=f"cue {n}") for n in range(CUES)]
    np.testing.assert_array_equal(
        next(in_cues.frames(actions=starts)), next(on_timeline.frames()), "the two must give the same light"
    )
    seconds = seconds_per_frame(
        {"cues": frame_of(playing(in_cues, starts)), "timeline": frame_of(playing(on_timeline, []))}
    )
    yield at_most(
        f"{CUES} running cues, against the same clips on the timeline: {label}",
        seconds["cues"] / seconds["timeline"],
        1.5,
        note=f"({1e6 * seconds['cues']:.2f} against {1e6 * seconds['timeline']:.2f} µs)",
    )


def fader() -> Iterator[Result]:
    frames = {"the frame alone": with_fader(0), "with the move's own work": with_fader(1)}
    for label, seconds in seconds_per_frame(frames).items():
        yield at_most(f"A frame with a fader moving a cue's colour: {label}", 1e6 * seconds, 25, " µs")


def with_fader(moves: int) -> Callable[[float], object]:
    """With no `moves` in a frame, every frame lies within the glide of one earlier move."""
    show = luxcue.Show(workload.strip(PIXELS), duration="forever")
    show.add_cue("wash", [{"effect": "wave", "target": "strip", "color": "red"}])
    show.add_trigger(cc=1, set="wash.color", range=["red", "blue"])
    prepared = PreparedShow(model_of(show))
    playback = prepared.playback(actions=[luxcue.Action("start", cue="wash")])
    triggers, control = TriggerMap(prepared.model.triggers, lambda _: True), Control("cc", 1, channel=1)
    frame, numbers = frame_of(playback), count()

    def move(t: float, position: float) -> None:
        (action,) = triggers.move(control, position)
        playback.act(t, prepared.commands.resolve(action).apply)

    def next_frame(_: float) -> None:
        number = next(numbers)
        t = (number if moves else 1 + number % 100 / 100) / FPS
        if moves:
            move(t, number % FADER_STEPS / (FADER_STEPS - 1))
        frame(t)

    move(0, 1)
    return next_frame
