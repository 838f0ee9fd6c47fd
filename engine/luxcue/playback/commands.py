"""What each kind of action does to a playback. Its arguments are defined in `loader/action_arguments.py`."""

from typing import cast

from luxcue.loader import action_arguments as arguments
from luxcue.model.input_lines import InputLine
from luxcue.model.parameters import ParameterValue
from luxcue.model.value_range import ValueRange
from luxcue.playback.adjustment import adjust
from luxcue.playback.playback import Playback
from luxcue.values.node import KeysModel


class Command(KeysModel):
    """An action that has been checked against its show."""

    def apply(self, playback: Playback, now: float) -> None:
        raise NotImplementedError


class Start(Command, arguments.StartArguments):
    def apply(self, playback: Playback, now: float) -> None:
        playback.cue_stack.start(now, self.cue, self.level, self.fade)


class Release(Command, arguments.ReleaseArguments):
    def apply(self, playback: Playback, now: float) -> None:
        playback.cue_stack.release(now, self.cue, self.fade)


class Toggle(Start):
    def apply(self, playback: Playback, now: float) -> None:
        if playback.cue_stack.is_on(self.cue):
            playback.cue_stack.release(now, self.cue, self.fade)
        else:
            super().apply(playback, now)


class ReleaseAll(Command, arguments.ReleaseAllArguments):
    def apply(self, playback: Playback, now: float) -> None:
        playback.cue_stack.release_all(now, self.fade)
        playback.pixels.lift(now, None, None, self.fade or 0)
        playback.values.take_away(now, None, self.fade or 0)


class Go(Command, arguments.CuelistArguments):
    def apply(self, playback: Playback, now: float) -> None:
        playback.cue_stack.step(self.cuelist, lambda running: running.go(now, self.fade))


class Back(Command, arguments.CuelistArguments):
    def apply(self, playback: Playback, now: float) -> None:
        playback.cue_stack.step(self.cuelist, lambda running: running.back(now, self.fade))


class GoTo(Command, arguments.GoToArguments):
    def apply(self, playback: Playback, now: float) -> None:
        index = self.cuelist.numbers.index(self.step)
        playback.cue_stack.step(self.cuelist, lambda running: running.go_to(now, index, self.fade))


class ReleaseCuelist(Command, arguments.CuelistArguments):
    def apply(self, playback: Playback, now: float) -> None:
        playback.cue_stack.release_list(now, self.cuelist, self.fade)


class Set(Command, arguments.SetArguments):
    """Sets a parameter in every clip of a cue that has it. `level` is the whole cue's."""

    def apply(self, playback: Playback, now: float) -> None:
        if isinstance(self.value, ParameterValue):
            playback.cue_stack.set_parameter(now, self.cue, self.value, self.fade)
        else:
            playback.cue_stack.set_level(now, self.cue, self.value, self.fade)


class Assign(Command, arguments.AssignArguments):
    def apply(self, playback: Playback, now: float) -> None:
        playback.assign(now, self.variable, self.value, self.fade)


class Master(Command, arguments.MasterArguments):
    def apply(self, playback: Playback, now: float) -> None:
        playback.masters.set(now, self.target, self.level, self.fade)


class Adjust(Command, arguments.AdjustArguments):
    def apply(self, playback: Playback, now: float) -> None:
        adjust(playback, now, self.setting, ValueRange(self.range.range.stops, self.space or "rgb"), self.by)


class Blackout(Command, arguments.SwitchArguments):
    def apply(self, playback: Playback, now: float) -> None:
        playback.masters.blackout = not playback.masters.blackout if self.on is None else self.on


class Lift(Command, arguments.LiftArguments):
    def apply(self, playback: Playback, now: float) -> None:
        playback.pixels.lift(now, self.target, self.pixel, self.fade)


class Press(Command, arguments.PressArguments):
    """Lights one pixel until it is lifted."""

    def apply(self, playback: Playback, now: float) -> None:
        playback.pixels.press(self.target, self.pixel, self.color, self.level)


class SetPixels(Command, arguments.SetPixelsArguments):
    def apply(self, playback: Playback, now: float) -> None:
        if self.values is None:
            playback.values.take_away(now, self.target, self.fade)
        else:
            playback.values.set(now, self.target, self.values, self.fade)


class Pause(Command, arguments.SwitchArguments):
    def apply(self, playback: Playback, now: float) -> None:
        playback.transport.pause(now, not playback.transport.paused if self.on is None else self.on)


class Seek(Command, arguments.SeekArguments):
    def apply(self, playback: Playback, now: float) -> None:
        playback.seek(now, self.time)


class Speed(Command, arguments.SpeedArguments):
    def apply(self, playback: Playback, now: float) -> None:
        playback.transport.set_speed(now, self.factor)


class SetTempo(Command, arguments.TempoArguments):
    def apply(self, playback: Playback, now: float) -> None:
        playback.transport.set_tempo(now, self.bpm)


class TapTempo(Command, arguments.NoArguments):
    def apply(self, playback: Playback, now: float) -> None:
        playback.transport.tap(now)


class SyncBeat(Command, arguments.SyncBeatArguments):
    def apply(self, playback: Playback, now: float) -> None:
        playback.transport.beat_is_external = True
        playback.transport.sync_beat(now, self.beat, self.bpm)


class SyncTime(Command, arguments.SyncTimeArguments):
    def apply(self, playback: Playback, now: float) -> None:
        playback.transport.sync_time(now, self.time, self.rate)


class SyncDate(Command, arguments.SyncDateArguments):
    def apply(self, playback: Playback, now: float) -> None:
        playback.set_date(now, self.date)


class Gpio(Command, arguments.GpioArguments):
    def apply(self, playback: Playback, now: float) -> None:
        playback.triggers.set_line(now, cast(InputLine, self.line), is_on=self.on, is_edge=self.edge)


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
    "assign": Assign,
    "master": Master,
    "adjust": Adjust,
    "blackout": Blackout,
    "press": Press,
    "lift": Lift,
    "set_pixels": SetPixels,
    "pause": Pause,
    "seek": Seek,
    "speed": Speed,
    "tempo": SetTempo,
    "tap": TapTempo,
    "sync_beat": SyncBeat,
    "sync_time": SyncTime,
    "sync_date": SyncDate,
    "gpio": Gpio,
}


def build_validators() -> None:
    """Otherwise the first action of each kind waits milliseconds for pydantic. Inputs that must be quick call this."""
    for command in COMMANDS.values():
        command.model_rebuild()
