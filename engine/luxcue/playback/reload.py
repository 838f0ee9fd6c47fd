"""What an edited show takes over from the performance that it replaces, which is `now` seconds old.

A snapshot makes two performances the same. Here the new show has its say: its tempo, follow times and MIDI files count.
"""

from collections.abc import Iterator
from contextlib import suppress

from luxcue.errors import InputError
from luxcue.playback.actions import Action, bind
from luxcue.playback.cue_instance import CueInstance
from luxcue.playback.playback import Playback
from luxcue.playback.running_cue import RunningCue
from luxcue.playback.running_list import RunningList


def carry_beat(old: Playback, now: float, new: Playback) -> None:
    """A tempo that was changed while playing has moved the beat away from the seconds."""
    if new.model.settings.tempo == old.model.settings.tempo:
        musical = old.within_pass(old.transport.timeline.musical.read(now))
        new.transport.seek(0, new.show_time(0), musical)


def carry_controls(old: Playback, now: float, new: Playback, *, tempo: bool) -> None:
    """Cues, lists and groups are matched by name, and steps by number. Fades under way are completed."""
    for running in old.cue_stack.order:
        if isinstance(running, RunningCue):
            _carry_cue(running, now, new)
        else:
            _carry_step(running, now, new)
    for action in _settings(old, tempo=tempo):
        with suppress(InputError):  # what it names has gone from the show
            new.act(0, bind(action, new.model))


def _carry_cue(old: RunningCue, now: float, new: Playback) -> None:
    cue, cue_stack = new.model.book.cues.get(old.cue.name), new.cue_stack
    if cue is None or not old.is_on or cue in cue_stack.cues:  # a MIDI file may have started it already
        return
    cue_stack.start_at_once(cue, old.level, 0, -_age(old.instances[-1], now))


def _carry_step(old: RunningList, now: float, new: Playback) -> None:
    cuelist = new.model.book.lists.get(old.cuelist.name)
    if cuelist is None or old.index is None or cuelist in new.cue_stack.lists:
        return
    step = old.cuelist.steps[old.index]
    if step.number in cuelist.numbers:
        began = -_age(old.instances[-1], now) if step.cue else 0
        new.cue_stack.step(
            cuelist, lambda running: running.go_to(began, cuelist.numbers.index(step.number), 0)
        )
        if old.follows_in(now) is None:  # the operator has the list, and an edit must not take it away
            new.cue_stack.lists[cuelist].follow_in(0, None)


def _age(instance: CueInstance, now: float) -> float:
    return instance.clocks.seconds.read(now)


def _settings(old: Playback, *, tempo: bool) -> Iterator[Action]:
    masters, transport = old.masters, old.transport
    yield Action("master", level=masters.master.new)
    for group, transition in masters.groups.items():
        yield Action("master", level=transition.new, target=group.name)
    for cue, overrides in old.context.overrides.items():
        yield Action("set", cue=cue.name, parameter="level", value=overrides.level.new)
    if tempo and transport.tempo != old.model.settings.tempo:  # otherwise an edit of the show's tempo counts
        yield Action("tempo", bpm=transport.tempo)
    yield Action("speed", factor=transport.speed)
    yield Action("blackout", on=masters.blackout)
    yield Action("pause", on=transport.paused)
    for cue in old.model.book.cues.values():
        if old.cue_stack.is_on(cue) and cue not in old.cue_stack.cues:  # it is waiting for its beat
            yield Action("start", cue=cue.name)
