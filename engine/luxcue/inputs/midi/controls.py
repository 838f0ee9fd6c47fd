"""Decodes notes, controllers, programs and markers for a trigger map."""

from collections.abc import Iterable

from mido import Message

from luxcue.inputs.midi.held_notes import HeldNotes
from luxcue.inputs.trigger_map import Control, TriggerMap
from luxcue.model.triggers import marker_text
from luxcue.playback.actions import Action

_TOP, _SWITCH_ON = 127, 64
_BEND_DOWN, _BEND_UP = 8192, 8191
_SUSTAIN, _ALL_SOUND_OFF, _RESET_CONTROLLERS = 64, 120, 121
_ALL_NOTES_OFF = range(123, 128)  # every channel mode message also means All Notes Off


class MidiControls:
    def __init__(self, trigger_map: TriggerMap) -> None:
        self._map = trigger_map
        self._notes = HeldNotes()
        self._controller_values: dict[Control, int] = {}

    def handle(self, message: Message, port: int) -> list[Action]:
        match message.type:
            case "note_on" if message.velocity:
                return self._note_on(Control("note", message.note, message.channel, port), message.velocity)
            case "note_on" | "note_off":
                return self._release(
                    self._notes.note_off(Control("note", message.note, message.channel, port))
                )
            case "control_change":
                return self._controller(Control("cc", message.control, message.channel, port), message.value)
            case "program_change":
                return self._map.press(Control("program", message.program, message.channel, port))
            case "pitchwheel":
                value = (1 + message.pitch / (_BEND_UP if message.pitch > 0 else _BEND_DOWN)) / 2
                return self._map.move(Control("bend", 0, message.channel, port), value)
            case "aftertouch" | "polytouch":
                return self._map.move(Control("pressure", 0, message.channel, port), message.value / _TOP)
            case "marker" | "cue_marker":
                return self._map.press(Control("marker", marker_text(message.text), 0, port))
            case "reset":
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

    def _controller(self, control: Control, value: int) -> list[Action]:
        """A controller is also a switch, which is on from 64."""
        is_on, actions = value >= _SWITCH_ON, []
        if control.number == _SUSTAIN:
            actions += self._release(self._notes.pedal(control.port, control.channel, down=is_on))
        if self._map.has_trigger(control):
            before, self._controller_values[control] = self._controller_values.get(control, 0), value
            # Some buttons send 127 for every press, and nothing in between.
            is_press = is_on and (before < _SWITCH_ON or before == value == _TOP)
            actions += (self._map.press if is_press else self._map.move)(control, value / _TOP)
        else:
            actions += self._change_mode(control)
        return actions if is_on else actions + self._map.release(control)

    def _change_mode(self, control: Control) -> list[Action]:
        _, number, channel, port = control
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

    def _release(self, controls: Iterable[Control]) -> list[Action]:
        return [action for control in controls for action in self._map.release(control)]
