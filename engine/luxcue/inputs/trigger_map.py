"""Turns notes, controllers, programs and markers into actions, by a show's triggers."""

from collections.abc import Iterable

from mido import Message

from luxcue.inputs.midi.held_notes import Control, Held, HeldNotes
from luxcue.loader.trigger_sources import marker_text
from luxcue.loader.triggers import FixedAction, PressPixels, StartCues, Trigger
from luxcue.loader.value_mappings import ValueMapping
from luxcue.playback.actions import Action

_TOP, _SWITCH_ON = 127, 64
_BEND_DOWN, _BEND_UP = 8192, 8191
_SUSTAIN, _ALL_SOUND_OFF, _RESET_CONTROLLERS = 64, 120, 121
_ALL_NOTES_OFF = range(123, 128)  # each change of mode implies it


class TriggerMap:
    def __init__(self, triggers: Iterable[Trigger]) -> None:
        self.releases: Held = {}
        """Releases all that has been held or picked so far."""
        self._triggers: dict[tuple[str, int | str], list[Trigger]] = {}
        for trigger in triggers:
            source = trigger.source
            for which in (source.text,) if source.text else source.numbers:
                self._triggers.setdefault((source.kind, which), []).append(trigger)
        self._held_notes = HeldNotes()
        self._switches: dict[Control, int] = {}
        self._picked: dict[StartCues, str] = {}

    def take_over(self, old: "TriggerMap") -> None:
        self._held_notes = old._held_notes

    def handle(self, message: Message, port: int) -> list[Action]:
        match message.type:
            case "note_on" if message.velocity:
                return self._press(
                    Control(port, message.channel, "note", message.note), message.velocity / _TOP
                )
            case "note_on" | "note_off":
                return self._held_notes.lift(Control(port, message.channel, "note", message.note))
            case "control_change":
                return self._control(Control(port, message.channel, "cc", message.control), message.value)
            case "program_change":
                return self._press(Control(port, message.channel, "program", message.program), 1.0)
            case "pitchwheel":
                share = (1 + message.pitch / (_BEND_UP if message.pitch > 0 else _BEND_DOWN)) / 2
                return self._press(Control(port, message.channel, "bend", 0), share)
            case "aftertouch" | "polytouch":
                return self._press(Control(port, message.channel, "pressure", 0), message.value / _TOP)
            case "marker" | "cue_marker":
                triggers = self._triggers.get(("marker", marker_text(message.text)), [])
                return self._respond(triggers, Control(port, 0, "marker", 0), 1.0)
            case "reset":
                return self.lose(port)
        return []

    def lose(self, port: int) -> list[Action]:
        self._switches = {key: value for key, value in self._switches.items() if key.port != port}
        return self._held_notes.lose(port)

    def _listening(self, key: Control) -> list[Trigger]:
        triggers = self._triggers.get((key.kind, key.number), ())
        return [trigger for trigger in triggers if key.channel in trigger.source.channels]

    def _press(self, key: Control, share: float) -> list[Action]:
        return self._respond(self._listening(key), key, share)

    def _control(self, key: Control, value: int) -> list[Action]:
        triggers, is_on = self._listening(key), value >= _SWITCH_ON
        actions = self._held_notes.pedal(key.port, key.channel, down=is_on) if key.number == _SUSTAIN else []
        if not triggers:
            return actions + self._change_mode(key)
        before, self._switches[key] = self._switches.get(key, 0), value
        # Some buttons send 127 for every press, and nothing in between.
        is_pressed = is_on and (before < _SWITCH_ON or before == value == _TOP)
        moved = [trigger for trigger in triggers if is_pressed or isinstance(trigger.response, ValueMapping)]
        return (
            actions + self._respond(moved, key, value / _TOP) + ([] if is_on else self._held_notes.lift(key))
        )

    def _change_mode(self, key: Control) -> list[Action]:
        port, channel, _, control = key
        if control in _ALL_NOTES_OFF:
            return self._held_notes.silence(port, channel)
        if control == _ALL_SOUND_OFF:
            releases = self._held_notes.silence(port, channel)
            return [Action(each.name, **{**each.arguments, "fade": 0.0}) for each in releases]
        return self._held_notes.pedal(port, channel, down=False) if control == _RESET_CONTROLLERS else []

    def _respond(self, triggers: list[Trigger], key: Control, share: float) -> list[Action]:
        actions: list[Action] = []
        held: Held = {}
        for source, response in triggers:
            index = key.number - source.numbers.start
            if isinstance(response, ValueMapping):
                arguments = {**response.arguments, response.key: response.value(share)}
                actions.append(Action(response.action, at=0.0, **arguments))
            elif isinstance(response, FixedAction):
                actions.append(Action(response.action, at=0.0, **response.arguments))
            else:
                level = share if response.velocity and key.kind == "note" else 1.0
                if isinstance(response, PressPixels):
                    actions.append(_light(response, index, level, held))
                else:
                    actions += self._start(response, index, level, key, held)
        if held:
            self._held_notes.press(key, held)
            self.releases |= held
        return actions

    def _start(self, pads: StartCues, index: int, level: float, key: Control, held: Held) -> list[Action]:
        cue = pads.cues[index % len(pads.cues)]
        actions = [Action("toggle" if pads.mode == "toggle" else "start", cue=cue, level=level)]
        if pads.mode == "hold":
            held[cue] = Action("release", cue=cue)
        elif key.kind == "program" and len(pads.cues) > 1:
            self.releases[cue] = Action("release", cue=cue)
            before, self._picked[pads] = self._picked.get(pads, cue), cue
            if before != cue:
                actions.append(Action("release", cue=before))
        return actions


def _light(keyboard: PressPixels, index: int, level: float, held: Held) -> Action:
    """Keys beyond the last pixel start again from the first."""
    target, pixel = keyboard.target, index % len(keyboard.pixels)
    held[keyboard.pixels[pixel]] = Action("lift", target=target, pixel=pixel, fade=keyboard.fade_out)
    return Action("press", target=target, pixel=pixel, color=keyboard.color, level=level)
