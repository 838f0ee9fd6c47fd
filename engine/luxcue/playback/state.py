"""Where a performance is at one moment, as plain data, and how to bring another performance to it.

Cues, lists and groups are matched by name. Fades under way count as complete.
"""

from collections.abc import Mapping
from contextlib import suppress
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field

from luxcue.errors import InputError
from luxcue.loader.cues import Cue, CueList
from luxcue.playback.actions import Action, bind
from luxcue.playback.cue_instance import CueInstance
from luxcue.playback.playback import Playback
from luxcue.playback.running_cue import RunningCue

_CLOSE = 0.002  # in seconds, or as much of a beat: too little to be worth a jump
_TIMES = "position", "beat", "seconds", "beats", "follows_in"

_Time = Annotated[float, Field(ge=-1e11, le=1e11)]
_Level = Annotated[float, Field(ge=0, le=1)]
_Pace = Annotated[float, Field(ge=0, le=100)]


class _Data(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)


class _Age(_Data):
    seconds: _Time = 0.0
    beats: _Time = 0.0


class _Cue(_Age):
    level: _Level


class _Step(_Age):
    step: float
    follows_in: _Time | None
    """On the clock by which the step follows on, if it does."""


class PlaybackState(_Data):
    position: Annotated[float, Field(ge=-1, le=1e11)]
    beat: _Time
    speed: _Pace
    rate: _Pace
    """Of the timeline alone, under timecode."""
    paused: bool
    tempo: Annotated[float, Field(ge=1e-3, le=1e6)]
    master: _Level
    blackout: bool
    groups: dict[str, _Level]
    cues: dict[str, _Cue]
    waiting: dict[str, _Level]
    """Cues that start on a beat to come."""
    lists: dict[str, _Step]


def capture(playback: Playback, now: float, before: PlaybackState | None = None) -> PlaybackState:
    """The cues and lists of `before` that this show lacks are passed on, for the shows that have them."""
    transport, masters, cue_stack = playback.transport, playback.masters, playback.cue_stack
    book = playback.model.book
    cues = {name: cue for name, cue in before.cues.items() if name not in book.cues} if before else {}
    lists = {name: step for name, step in before.lists.items() if name not in book.lists} if before else {}
    for running in cue_stack.order:
        if isinstance(running, RunningCue):
            if running.is_on:
                age = _age(playback, running.instances[-1], now)
                cues[running.cue.name] = _Cue.model_construct(level=min(running.level, 1), **age)
        elif running.index is not None:
            step = running.cuelist.steps[running.index]
            age = _age(playback, running.instances[-1], now) if step.cue else {}
            lists[running.cuelist.name] = _Step.model_construct(
                step=step.number, follows_in=running.follows_in(now), **age
            )
    return PlaybackState.model_construct(
        position=transport.timeline.seconds.read(now),
        beat=transport.beat(now),
        speed=transport.speed,
        rate=transport.time_rate,
        paused=transport.paused,
        tempo=transport.tempo,
        master=masters.master.new,
        blackout=masters.blackout,
        groups={
            group.name: transition.new for group, transition in masters.groups.items() if transition.new < 1
        },
        cues=cues,
        waiting={cue.name: waiting.level for cue, waiting in cue_stack.waiting.items()},
        lists=lists,
    )


def differs(playback: Playback, then: float, snapshot: PlaybackState) -> bool:
    own = capture(playback, then, snapshot)
    return not all(_alike(key, value, getattr(snapshot, key)) for key, value in own)


def is_over(playback: Playback, snapshot: PlaybackState, age: float) -> bool:
    """Whether this show would have ended, `age` seconds after the snapshot."""
    played = 0 if snapshot.paused else age * snapshot.speed
    position = snapshot.position + played * snapshot.rate
    musical = playback.transport.musical(snapshot.beat + played * snapshot.tempo / 60)
    return position >= playback.ends.seconds and musical >= playback.ends.musical


def restore(snapshot: PlaybackState, playback: Playback, then: float) -> None:
    """Leaves alone what is right already, so that its fades and its chips' programs run on."""
    transport, own = playback.transport, capture(playback, then)
    if not _alike("seconds", own.position, snapshot.position):
        playback.seek(then, max(snapshot.position, 0))
    if not (_alike("seconds", own.position, snapshot.position) and _alike("beats", own.beat, snapshot.beat)):
        transport.seek(then, max(snapshot.position, 0), transport.musical(snapshot.beat))
    transport.tempo, transport.speed, transport.paused = snapshot.tempo, snapshot.speed, snapshot.paused
    transport.sync_time(then, None, snapshot.rate)

    playback.masters.blackout = snapshot.blackout
    if own.master != snapshot.master:
        playback.masters.set_master(then, None, snapshot.master, 0)
    for name in {**own.groups, **snapshot.groups}:
        if (level := snapshot.groups.get(name, 1)) != own.groups.get(name, 1):
            with suppress(InputError):  # this rig has no such group
                bind(Action("master", level=level, target=name), playback.model).apply(playback, then)

    own, book = capture(playback, then), playback.model.book  # a seek may have let cues go
    for name in {**own.lists, **snapshot.lists}:
        if cuelist := book.lists.get(name):
            _restore_list(playback, then, cuelist, own.lists.get(name), snapshot.lists.get(name))
    for name in {**own.cues, **snapshot.cues}:
        if cue := book.cues.get(name):
            _restore_cue(playback, then, cue, own.cues.get(name), snapshot.cues.get(name))
    playback.cue_stack.waiting.clear()
    for name, level in snapshot.waiting.items():
        if cue := book.cues.get(name):
            playback.cue_stack.start(then, cue, level, None)


def _restore_cue(playback: Playback, then: float, cue: Cue, own: _Cue | None, wanted: _Cue | None) -> None:
    if wanted is None:
        playback.cue_stack.release(then, cue, None)
    elif not _alike("cue", own, wanted):
        if own is None or not _alike("level", own.level, wanted.level):
            playback.cue_stack.start_at_once(cue, wanted.level, 0, then)
        _set_age(playback, playback.cue_stack.cues[cue].instances[-1], then, wanted)


def _restore_list(
    playback: Playback, then: float, cuelist: CueList, own: _Step | None, wanted: _Step | None
) -> None:
    cue_stack = playback.cue_stack
    if wanted is None:
        cue_stack.lists[cuelist].release(then, None)
    elif wanted.step in cuelist.numbers and not _alike("step", own, wanted):
        index = cuelist.numbers.index(wanted.step)
        if own is None or own.step != wanted.step:
            cue_stack.step(cuelist, lambda running: running.go_to(then, index, 0))
        cue_stack.lists[cuelist].follow_in(then, wanted.follows_in)
        if cuelist.steps[index].cue:
            _set_age(playback, cue_stack.lists[cuelist].instances[-1], then, wanted)


def _age(playback: Playback, instance: CueInstance, now: float) -> dict[str, Any]:
    seconds, musical = instance.clocks.read(now)
    return {"seconds": seconds, "beats": musical / playback.transport.musical(1)}


def _set_age(playback: Playback, instance: CueInstance, now: float, age: _Age) -> None:
    instance.set_age(now, age.seconds, playback.transport.musical(age.beats))


def _alike(key: str, ours: Any, theirs: Any) -> bool:
    if isinstance(ours, Mapping | _Data) and isinstance(theirs, Mapping | _Data):
        ours, theirs = dict(ours), dict(theirs)
        return ours.keys() == theirs.keys() and all(_alike(key, ours[key], theirs[key]) for key in ours)
    if isinstance(ours, float) and isinstance(theirs, float):
        return abs(ours - theirs) <= (_CLOSE if key in _TIMES else 1e-9)
    return bool(ours == theirs)
