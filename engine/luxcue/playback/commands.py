"""Each kind of action: its arguments, and what it does to a playback.

The fields of a command are the action's arguments for Python, OSC, MQTT, HTTP and recordings alike.
"""

from typing import Annotated, Any, Self

from pydantic import Field, PlainValidator, PrivateAttr, ValidationInfo, model_validator

from luxcue.errors import InputError
from luxcue.model.cues import Cue, CueList, find_cue, find_cuelist
from luxcue.model.show import ShowModel
from luxcue.model.target import Target
from luxcue.playback.overrides import ParameterValue
from luxcue.playback.playback import Playback
from luxcue.values.color import WHITE, Color
from luxcue.values.node import KeysModel, checking
from luxcue.values.numbers import Integer, Level, Number, parse_level
from luxcue.values.time import Time
from luxcue.values.words import Flag, fold, quote, suggest


def _model(info: ValidationInfo) -> ShowModel:
    assert info.context
    model: ShowModel = info.context["model"]
    return model


def _read_target(value: object, info: ValidationInfo) -> Target | None:
    assert info.context
    with checking(value) as node:
        target: Target | None = info.context["targets"].read(node)
    return target


_Cue = Annotated[Cue, PlainValidator(lambda name, info: find_cue(_model(info).cues, name))]
_List = Annotated[
    CueList,
    PlainValidator(lambda name, info: find_cuelist(_model(info).cuelists, name)),
    Field(validate_default=True),
]
_Target = Annotated[Target, PlainValidator(_read_target)]
_Tempo = Annotated[Number, Field(ge=1, le=1000)]
_Rate = Annotated[Number, Field(ge=0, le=100)]


class Command(KeysModel):
    """An action that has been checked against its show."""

    def apply(self, playback: Playback, now: float) -> None:
        raise NotImplementedError


class Start(Command):
    cue: _Cue
    level: Level = 1.0
    fade: Time | None = None

    def apply(self, playback: Playback, now: float) -> None:
        playback.cue_stack.start(now, self.cue, self.level, self.fade)


class Release(Command):
    cue: _Cue
    fade: Time | None = None

    def apply(self, playback: Playback, now: float) -> None:
        playback.cue_stack.release(now, self.cue, self.fade)


class Toggle(Start):
    def apply(self, playback: Playback, now: float) -> None:
        if playback.cue_stack.is_on(self.cue):
            playback.cue_stack.release(now, self.cue, self.fade)
        else:
            super().apply(playback, now)


class ReleaseAll(Command):
    fade: Time | None = None

    def apply(self, playback: Playback, now: float) -> None:
        playback.cue_stack.release_all(now, self.fade)
        playback.pixels.lift(now, None, None, self.fade or 0)


class Go(Command):
    cuelist: _List = None  # type: ignore[assignment]
    fade: Time | None = None

    def apply(self, playback: Playback, now: float) -> None:
        playback.cue_stack.step(self.cuelist, lambda running: running.go(now, self.fade))


class Back(Go):
    def apply(self, playback: Playback, now: float) -> None:
        playback.cue_stack.step(self.cuelist, lambda running: running.back(now, self.fade))


class GoTo(Go):
    step: Number

    @model_validator(mode="after")
    def _has_the_step(self) -> Self:
        if self.step not in (numbers := self.cuelist.numbers):
            fix = f"use one from {min(numbers):g} to {max(numbers):g}"
            raise InputError(f"cue list {quote(self.cuelist.name)} has no step {self.step:g}; {fix}")
        return self

    def apply(self, playback: Playback, now: float) -> None:
        index = self.cuelist.numbers.index(self.step)
        playback.cue_stack.step(self.cuelist, lambda running: running.go_to(now, index, self.fade))


class ReleaseCuelist(Go):
    def apply(self, playback: Playback, now: float) -> None:
        playback.cue_stack.release_list(now, self.cuelist, self.fade)


class Set(Command):
    """Sets a parameter in every clip of a cue that has it. `level` is the whole cue's."""

    cue: _Cue
    parameter: str
    value: Any
    fade: Time = 0.0
    _parsed: ParameterValue | float = PrivateAttr()

    @model_validator(mode="after")
    def _read_value(self, info: ValidationInfo) -> Self:
        if fold(self.parameter) == "level":
            self._parsed = parse_level(self.value)
            return self
        self._parsed = ParameterValue.read(self.cue, self.parameter, self.value, _model(info).settings.tempo)
        if not self._parsed.by_clip:
            known = ["level", *(key.rstrip("_") for clip in self.cue.clips for key in clip.arguments)]
            fix = suggest(self.parameter, known)
            raise InputError(f"no effect of cue {quote(self.cue.name)} has a {quote(self.parameter)}; {fix}")
        return self

    def apply(self, playback: Playback, now: float) -> None:
        if isinstance(value := self._parsed, ParameterValue):
            playback.cue_stack.set_parameter(now, self.cue, value, self.fade)
        else:
            playback.cue_stack.set_level(now, self.cue, value, self.fade)


class Master(Command):
    level: Level
    target: _Target | None = None
    fade: Time = 0.0

    def apply(self, playback: Playback, now: float) -> None:
        playback.masters.set(now, self.target, self.level, self.fade)


class Blackout(Command):
    on: Flag | None = None
    """None toggles."""

    def apply(self, playback: Playback, now: float) -> None:
        playback.masters.blackout = not playback.masters.blackout if self.on is None else self.on


class Lift(Command):
    target: _Target | None = None
    pixel: Annotated[Integer, Field(ge=0)] | None = None
    fade: Time = 0.0

    @model_validator(mode="after")
    def _has_the_pixel(self) -> Self:
        if self.pixel is not None:
            _check_pixel(self.target, self.pixel)
        return self

    def apply(self, playback: Playback, now: float) -> None:
        playback.pixels.lift(now, self.target, self.pixel, self.fade)


class Press(Command):
    """Lights one pixel until it is lifted."""

    target: _Target
    pixel: Annotated[Integer, Field(ge=0)]
    color: Color = WHITE
    level: Level = 1.0

    @model_validator(mode="after")
    def _has_the_pixel(self) -> Self:
        _check_pixel(self.target, self.pixel)
        return self

    def apply(self, playback: Playback, now: float) -> None:
        playback.pixels.press(self.target, self.pixel, self.color, self.level)


def _check_pixel(target: Target | None, pixel: int) -> None:
    if target is None:
        raise InputError("a pixel is counted within a target; name one")
    if pixel >= (count := len(target.indices)):
        raise InputError(f"{quote(target.name)} has no pixel {pixel}; use 0 to {count - 1}")


class Pause(Command):
    on: Flag | None = None
    """None toggles."""

    def apply(self, playback: Playback, now: float) -> None:
        playback.transport.pause(now, not playback.transport.paused if self.on is None else self.on)


class Seek(Command):
    time: Time

    def apply(self, playback: Playback, now: float) -> None:
        playback.seek(now, self.time)


class Speed(Command):
    factor: _Rate

    def apply(self, playback: Playback, now: float) -> None:
        playback.transport.set_speed(now, self.factor)


class SetTempo(Command):
    bpm: _Tempo

    def apply(self, playback: Playback, now: float) -> None:
        playback.transport.set_tempo(now, self.bpm)


class TapTempo(Command):
    def apply(self, playback: Playback, now: float) -> None:
        playback.transport.tap(now)


class SyncBeat(Command):
    beat: Annotated[Number, Field(ge=0, le=1e11)] | None = None
    bpm: Annotated[Number, Field(ge=0, le=2000)]

    def apply(self, playback: Playback, now: float) -> None:
        playback.transport.beat_is_external = True
        playback.transport.sync_beat(now, self.beat, self.bpm)


class SyncTime(Command):
    time: Time | None = None
    rate: _Rate = 1.0

    def apply(self, playback: Playback, now: float) -> None:
        playback.transport.sync_time(now, self.time, self.rate)


COMMANDS: dict[str, type[Command]] = {
    "start": Start,
    "release": Release,
    "toggle": Toggle,
    "release_all": ReleaseAll,
    "go": Go,
    "back": Back,
    "go_to": GoTo,
    "release_cuelist": ReleaseCuelist,
    "set": Set,
    "master": Master,
    "blackout": Blackout,
    "press": Press,
    "lift": Lift,
    "pause": Pause,
    "seek": Seek,
    "speed": Speed,
    "tempo": SetTempo,
    "tap": TapTempo,
    "sync_beat": SyncBeat,
    "sync_time": SyncTime,
}
