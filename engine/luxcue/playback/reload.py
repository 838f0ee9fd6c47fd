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
    if new.score.settings.tempo == old.score.settings.tempo:
        musical = old.within_pass(old.transport.timeline.musical.read(now))
        new.transport.seek(0, new.show_time(0), musical)


def carry_controls(old: Playback, now: float, new: Playback, *, tempo: bool) -> None:
    """Cues, lists and groups are matched by name, and steps by number. Fades under way are completed."""
    for running in old.desk.order:
        if isinstance(running, RunningCue):
            _carry_cue(running, now, new)
        else:
            _carry_step(running, now, new)
    for action in _settings(old, tempo=tempo):
        with suppress(InputError):  # what it names has gone from the show
            new.act(0, bind(action, new.score))


def _carry_cue(old: RunningCue, now: float, new: Playback) -> None:
    cue, desk = new.score.book.cues.get(old.cue.name), new.desk
    if cue is None or not old.is_on or cue in desk.cues:  # a MIDI file may have started it already
        return
    desk.start_at_once(cue, old.level, 0, -_age(old.playings[-1], now))


def _carry_step(old: RunningList, now: float, new: Playback) -> None:
    cuelist = new.score.book.lists.get(old.cuelist.name)
    if cuelist is None or old.index is None or cuelist in new.desk.lists:
        return
    step = old.cuelist.steps[old.index]
    if step.number in cuelist.numbers:
        began = -_age(old.playings[-1], now) if step.cue else 0
        new.desk.step(cuelist, lambda running: running.go_to(began, cuelist.numbers.index(step.number), 0))
        if old.follows_in(now) is None:  # the operator has the list, and an edit must not take it away
            new.desk.lists[cuelist].follow_in(0, None)


def _age(playing: CueInstance, now: float) -> float:
    return playing.clocks.seconds.read(now)


def _settings(old: Playback, *, tempo: bool) -> Iterator[Action]:
    faders, transport = old.faders, old.transport
    yield Action("master", level=faders.master.new)
    for group, glide in faders.groups.items():
        yield Action("master", level=glide.new, target=group.name)
    for cue, knobs in old.easel.knobs.items():
        yield Action("set", cue=cue.name, parameter="level", value=knobs.level.new)
    if tempo and transport.tempo != old.score.settings.tempo:  # otherwise an edit of the show's tempo counts
        yield Action("tempo", bpm=transport.tempo)
    yield Action("speed", factor=transport.speed)
    yield Action("blackout", on=faders.blackout)
    yield Action("pause", on=transport.paused)
    for cue in old.score.book.cues.values():
        if old.desk.is_on(cue) and cue not in old.desk.cues:  # it is waiting for its beat
            yield Action("start", cue=cue.name)
