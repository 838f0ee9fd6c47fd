"""Decodes notes, controllers, programs and markers for a trigger map."""

from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache

from mido import Message

from luxcue.inputs.midi.fine_controllers import FineControllers, Move
from luxcue.inputs.midi.held_notes import HeldNotes
from luxcue.midi.banks import Banks
from luxcue.model.triggers import ENCODERS, FINE, LOW_BYTE_OFFSET, marker_text
from luxcue.playback.actions import Action
from luxcue.playback.trigger_map import Control, TriggerMap

_TOP, _SWITCH_ON = 127, 64
_BEND_DOWN, _BEND_UP = 8192, 8191
_SUSTAIN, _ALL_SOUND_OFF, _RESET_CONTROLLERS = 64, 120, 121
_LOW_BYTES = range(LOW_BYTE_OFFSET, 2 * LOW_BYTE_OFFSET)
_ALL_NOTES_OFF = range(123, 128)  # every channel mode message also means All Notes Off

_control = lru_cache(4096)(Control)
"""Finding a control takes a third of the time of making one."""


class MidiControls:
    def __init__(self, trigger_map: TriggerMap, *, is_live: bool) -> None:
        self._map = trigger_map
        self._notes = HeldNotes(counts=not is_live)
        self._fine = FineControllers()
        self._banks: defaultdict[int, Banks] = defaultdict(Banks)
        """By port."""
        self._controller_values: dict[Control, int] = {}

    @property
    def due(self) -> float:
        """When `expire` next has something to do."""
        return self._fine.due

    def expire(self, now: float) -> list[Action]:
        return self._move(self._fine.expire(now))

    def handle(self, message: Message, now: float, port: int) -> list[Action]:
        match message.type:
            case "note_on" if message.velocity:
                return self._note_on(_control("note", message.note, message.channel, port), message.velocity)
            case "note_on" | "note_off":
                note = _control("note", message.note, message.channel, port)
                return self._map.release(note) if self._notes.note_off(note) else []
            case "control_change":
                self._banks[port].handle(message.channel, message.control, message.value)
                control = _control("cc", message.control, message.channel, port)
                return self._controller(control, message.value, now)
            case "program_change":
                bank = self._banks[port].selected(message.channel) or 0
                return self._map.press(Control("program", message.program, message.channel, port, bank=bank))
            case "pitchwheel":
                value = (1 + message.pitch / (_BEND_UP if message.pitch > 0 else _BEND_DOWN)) / 2
                return self._map.move(_control("bend", 0, message.channel, port), value)
            case "aftertouch" | "polytouch":
                return self._map.move(_control("pressure", 0, message.channel, port), message.value / _TOP)
            case "marker" | "cue_marker":
                return self._map.press(Control("marker", marker_text(message.text), 0, port))
            case "reset":
                self._banks.pop(port, None)
                return self.release_port(port)
        return []

    def release_port(self, port: int) -> list[Action]:
        """Releases everything that the port's notes and controllers hold."""
        self._notes.forget_port(port)
        self._controller_values = {
            key: value for key, value in self._controller_values.items() if key.port != port
        }
        return self._release(control for control in self._map.holding if control.port == port)

    def _note_on(self, note: Control, velocity: int) -> list[Action]:
        actions = self._map.press(note, velocity / _TOP)
        if self._map.is_holding(note):
            self._notes.note_on(note)
        return actions

    def _controller(self, control: Control, value: int, now: float) -> list[Action]:
        encodings, is_on, actions = self._map.encodings(control), value >= _SWITCH_ON, []
        if control.number == _SUSTAIN and ENCODERS.keys().isdisjoint(encodings):
            actions += self._release(self._notes.pedal(control.port, control.channel, down=is_on))
        for encoding in encodings:
            if encoding == FINE:
                actions += self._move(self._fine.high_byte(_encoded(control, FINE), value, now))
            elif encoding:
                actions += self._map.turn(_encoded(control, encoding), ENCODERS[encoding](value) / _TOP)
            else:
                actions += self._press_or_move(control, value)
        if not encodings:
            actions += self._change_mode(control)
        if control.number in _LOW_BYTES:
            high = _control("cc", int(control.number) - LOW_BYTE_OFFSET, control.channel, control.port, FINE)
            actions += self._move(self._fine.low_byte(high, value))
        return actions if is_on else actions + self._map.release(control)

    def _press_or_move(self, control: Control, value: int) -> list[Action]:
        """A 7-bit controller is also a switch, which is on from 64."""
        before, self._controller_values[control] = self._controller_values.get(control, 0), value
        # Some buttons send 127 for every press, and nothing in between.
        is_press = value >= _SWITCH_ON and (before < _SWITCH_ON or before == value == _TOP)
        return (self._map.press if is_press else self._map.move)(control, value / _TOP)

    def _change_mode(self, control: Control) -> list[Action]:
        number, channel, port = control.number, control.channel, control.port
        if number in _ALL_NOTES_OFF:
            return self._release(self._notes.all_off(port, channel))
        if number == _ALL_SOUND_OFF:
            releases = self._release(self._notes.all_off(port, channel))
            return [Action(each.name, **{**each.arguments, "fade": 0.0}) for each in releases]
        return (
            self._release(self._notes.pedal(port, channel, down=False))
            if number == _RESET_CONTROLLERS
            else []
        )

    def _move(self, moves: Iterable[Move]) -> list[Action]:
        return [action for control, value in moves for action in self._map.move(control, value)]

    def _release(self, controls: Iterable[Control]) -> list[Action]:
        return [action for control in controls for action in self._map.release(control)]


def _encoded(control: Control, encoding: str) -> Control:
    return _control(control.kind, control.number, control.channel, control.port, encoding)
