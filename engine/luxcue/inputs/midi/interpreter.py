"""Turns MIDI messages into actions. It has no thread and no clock: its caller says what time it is."""

import math

from mido import Message

from luxcue.inputs.midi import beat_clock
from luxcue.inputs.midi.show_control import ShowControl
from luxcue.inputs.midi.timecode import FREEWHEEL_S, TimeCode, is_time_code
from luxcue.inputs.trigger_map import TriggerMap
from luxcue.loader.show import ShowModel
from luxcue.playback.actions import Action


class Interpreter:
    """Ports are told apart by number. Every action is for now, and its `at` means nothing."""

    def __init__(self, model: ShowModel, *, follows_time: bool = True) -> None:
        settings = model.midi
        self.trigger_map = TriggerMap(model.triggers)
        self._show_control = ShowControl(settings.device_id, model.book.lists)
        self._clock = beat_clock.BeatClock(model.settings.tempo)
        self._timecode = TimeCode(settings.offset)
        self._clock_leader = _ClockSource(follows_time and settings.clock)
        self._timecode_leader = _ClockSource(follows_time and settings.timecode)
        self._timing = model.settings.tempo, settings.clock, settings.timecode, settings.offset

    def take_over(self, old: "Interpreter") -> None:
        """Goes on from `old`: with its held keys, and with its clocks if the two shows keep time alike."""
        self.trigger_map.take_over(old.trigger_map)
        if self._timing == old._timing:
            self._clock, self._clock_leader = old._clock, old._clock_leader
            self._timecode, self._timecode_leader = old._timecode, old._timecode_leader

    def handle(self, message: Message, now: float, port: int = 0) -> list[Action]:
        if message.type in beat_clock.MESSAGES:
            return self._follow_clock(message, now) if self._clock_leader.admits(port, now) else []
        if is_time_code(message):
            return self._follow_timecode(message, now) if self._timecode_leader.admits(port, now) else []
        if message.type == "sysex":
            return self._show_control.handle(message.data)
        return self.trigger_map.handle(message, port)

    def lose(self, port: int = 0) -> list[Action]:
        """The port has gone. The beat runs on at its last tempo, and time code freewheels."""
        self._clock_leader.lose(port)
        self._timecode_leader.lose(port)
        return self.trigger_map.lose(port)

    def expire(self, now: float) -> list[Action]:
        """What follows from silence. Call it every so often."""
        return self._timecode.expire(now)

    def _follow_clock(self, message: Message, now: float) -> list[Action]:
        actions = self._clock.handle(message, now)
        if self._timecode_leader.port is None:
            return actions
        return [action for action in actions if action.name == "sync_beat"]  # the seconds are time code's

    def _follow_timecode(self, message: Message, now: float) -> list[Action]:
        actions = self._timecode.handle(message, now)
        if self._clock_leader.port is not None and any(action.name == "seek" for action in actions):
            actions += self._clock.restate(now)
        return actions


class _ClockSource:
    """Two clocks would count double, so the first port to send one is followed until it falls silent."""

    def __init__(self, is_wanted: bool) -> None:
        self.port: int | None = None
        self._is_wanted = is_wanted
        self._heard_at = -math.inf

    def admits(self, port: int, now: float) -> bool:
        if not self._is_wanted or (self.port not in (None, port) and now < self._heard_at + FREEWHEEL_S):
            return False
        self.port, self._heard_at = port, now
        return True

    def lose(self, port: int) -> None:
        if port == self.port:
            self.port = None
