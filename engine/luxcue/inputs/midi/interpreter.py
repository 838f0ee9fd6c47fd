"""Turns MIDI messages into actions. It has no thread and no clock: its caller gives the time."""

import math
from collections.abc import Callable

from mido import Message

from luxcue.inputs.midi import beat_clock
from luxcue.inputs.midi.controls import MidiControls
from luxcue.inputs.midi.show_control import ShowControl
from luxcue.inputs.midi.timecode import FREEWHEEL_S, TimeCode, is_time_code
from luxcue.model.calendar import DailySpan
from luxcue.model.show import ShowModel
from luxcue.playback.actions import Action
from luxcue.playback.trigger_map import TriggerMap

_SYSTEM_MESSAGES = frozenset([*beat_clock.MESSAGES, "quarter_frame", "sysex"])


class Interpreter:
    """Ports are identified by number. The actions are to be done at once, so their `at` is not set."""

    def __init__(
        self, model: ShowModel, *, is_live: bool = True, allows: Callable[[DailySpan], bool] | None = None
    ) -> None:
        """`is_live` is False for files. Their clock and time code are ignored, and their note-ons are counted.

        `allows` is for the `TriggerMap`.
        """
        self.trigger_map = TriggerMap((), allows)
        self._controls = MidiControls(self.trigger_map, is_live=is_live)
        self._show_control = ShowControl()
        self._clock = beat_clock.BeatClock(model.settings.tempo)
        self._timecode = TimeCode(model.midi.offset)
        self._clock_source, self._timecode_source = _ClockSource(), _ClockSource()
        self._is_live = is_live
        self.set_model(model)

    def set_model(self, model: ShowModel, *, has_ports: bool = True) -> list[Action]:
        """Takes another show's triggers and settings. Held keys, selected programs and the sender's clock are kept.

        Returns the actions that let the timeline run freely again, if the show stops following a sender.
        """
        settings, follows, actions = model.midi, self._is_live and has_ports, []
        self.trigger_map.set_triggers(model.triggers)
        self._show_control.set_show(settings.device_id, model.cuelists)
        self._timecode.offset = settings.offset
        if self._clock_source.enable(follows and settings.clock):
            self._clock = beat_clock.BeatClock(model.settings.tempo)
            actions += [Action("sync_time", rate=1.0), Action("sync_beat", bpm=model.settings.tempo)]
        if self._timecode_source.enable(follows and settings.timecode):
            self._timecode = TimeCode(settings.offset)
            actions.append(Action("sync_time", rate=1.0))
        return actions

    def handle(self, message: Message, now: float, port: int = 0) -> list[Action]:
        if message.type not in _SYSTEM_MESSAGES:
            return self._controls.handle(message, now, port)
        if message.type in beat_clock.MESSAGES:
            return self._follow_clock(message, now) if self._clock_source.accepts(port, now) else []
        if is_time_code(message):
            return self._follow_timecode(message, now) if self._timecode_source.accepts(port, now) else []
        # A file lies along the timeline, and a clock or time code gives the timeline's position.
        is_followed = self._clock_source.port is not None or self._timecode_source.port is not None
        return self._show_control.handle(message.data, may_rewind=self._is_live and not is_followed)

    def lose_port(self, port: int = 0) -> list[Action]:
        """The port has gone. The beat runs on at its last tempo, and time code freewheels."""
        self._clock_source.lose_port(port)
        self._timecode_source.lose_port(port)
        return self._controls.release_port(port)

    @property
    def due(self) -> float:
        """When `expire` must next be called. Any message may change this."""
        return min(self._timecode.due, self._controls.due)

    def expire(self, now: float) -> list[Action]:
        """The actions that are due because time code, or the second byte of a 14-bit controller, has not come."""
        return self._timecode.expire(now) + self._controls.expire(now)

    def _follow_clock(self, message: Message, now: float) -> list[Action]:
        actions = self._clock.handle(message, now)
        if self._timecode_source.port is None:
            return actions
        return [action for action in actions if action.name == "sync_beat"]  # time code gives the position

    def _follow_timecode(self, message: Message, now: float) -> list[Action]:
        actions = self._timecode.handle(message, now)
        if self._clock_source.port is not None and any(action.name == "seek" for action in actions):
            actions += self._clock.restate(now)
        return actions


class _ClockSource:
    """Two ports that both send a clock would count double, so the first is followed until it falls silent."""

    def __init__(self) -> None:
        self.port: int | None = None
        self._is_enabled = False
        self._received_at = -math.inf

    def enable(self, is_enabled: bool) -> bool:
        """Returns True if this turns off a clock that has been followed."""
        self._is_enabled = is_enabled
        if is_enabled or self._received_at == -math.inf:
            return False
        self.port, self._received_at = None, -math.inf
        return True

    def accepts(self, port: int, now: float) -> bool:
        if not self._is_enabled or (self.port not in (None, port) and now < self._received_at + FREEWHEEL_S):
            return False
        self.port, self._received_at = port, now
        return True

    def lose_port(self, port: int) -> None:
        if port == self.port:
            self.port = None
