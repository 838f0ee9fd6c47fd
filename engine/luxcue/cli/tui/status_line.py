"""How a performance stands, in a few words."""

from collections.abc import Iterator

from luxcue.api.player import Player
from luxcue.loader.cues import CueList, Step


def status(player: Player) -> Iterator[str]:
    """The most urgent comes first, as a narrow terminal cuts off the rest."""
    if player.blackout:
        yield "BLACKOUT"
    if player.paused:
        yield "PAUSED"
    yield f"master {player.master:.0%}"
    for name, number in player.steps.items():
        yield _place(player.show._model.book.lists[name], number)
    if cues := player.cues:
        yield f"on: {' + '.join(cues)}"
    if player.speed != 1:
        yield f"speed {player.speed:.3g}x"
    if player.tempo != player.show.tempo:
        yield f"{player.tempo:.1f} bpm"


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
