"""The status of a playing show, in a few words."""

from collections.abc import Iterator

from luxcue.engine import Engine
from luxcue.model.cues import CueList, Step


def status_words(engine: Engine) -> Iterator[str]:
    """The most urgent comes first, as a narrow terminal cuts off the rest."""
    with engine.frame_lock:
        model, status = engine.model, engine.status()
    if status["blackout"]:
        yield "BLACKOUT"
    if status["paused"]:
        yield "PAUSED"
    yield f"master {status['master']:.0%}"
    for name, number in status["steps"].items():
        yield _place(model.cuelists[name], number)
    if cues := status["cues"]:
        yield f"on: {' + '.join(cues)}"
    if status["speed"] != 1:
        yield f"speed {status['speed']:.3g}x"
    if status["tempo"] != model.settings.tempo:
        yield f"{status['tempo']:.1f} bpm"


def _place(cuelist: CueList, number: float | None) -> str:
    steps = cuelist.steps
    if number is None:
        return f"{cuelist.name}: ready (next {_label(steps[0])})"
    index = cuelist.numbers.index(number)
    is_last = index + 1 == len(steps) and not cuelist.loop
    coming = "last" if is_last else f"next {_label(steps[(index + 1) % len(steps)])}"
    return f"{cuelist.name}: {_label(steps[index])} ({coming})"


def _label(step: Step) -> str:
    return f"{step.number:g} {step.cue.name}" if step.cue else f"{step.number:g}"
