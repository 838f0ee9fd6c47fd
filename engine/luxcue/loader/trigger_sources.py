"""The kinds of control that a trigger can listen to. The trigger reader and the JSON Schema both follow `SOURCES`."""

import re
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from luxcue.errors import InputError
from luxcue.loader.line_keys import LINE_KEYS
from luxcue.model.triggers import BANKS, CHANNELS, ENCODERS, FINE, LOW_BYTE_OFFSET, TriggerSource, marker_text
from luxcue.values.node import Node
from luxcue.values.notes import parse_note
from luxcue.values.numbers import parse_integer
from luxcue.values.words import fold, parse_flag, pick, quote

_DASHED_RANGE = re.compile(r"\s*(\w[#b]?\d*)\s*[-–]\s*(\w[#b]?\d+|\d)\s*")


class SourceKind(NamedTuple):
    read: Callable[[Node, str], TriggerSource]
    """Takes the trigger and the kind's name, and reports mistakes in the source's keys."""
    keys: tuple[str, ...] = ()
    """Further keys that go with this kind."""
    has_press: bool = True
    has_release: bool = False
    has_value: bool = False
    has_velocity: bool = False
    is_selector: bool = False
    """Whether only one of its numbers is in effect at a time."""
    is_switch: bool = False
    """Whether its only values are off and on."""
    cue_mode: str = "once"
    """The default `mode` for a cue."""


def _read_numbered(parse: Callable[[object], int], trigger: Node, kind: str) -> TriggerSource:
    numbers = trigger[kind].attempt(_parse_range, trigger[kind].value, parse)
    return TriggerSource(kind, _read_channels(trigger), numbers or range(1))


def _read_controller(trigger: Node, kind: str) -> TriggerSource:
    source = _read_numbered(_parse_data, trigger, kind)
    fine, encoder = trigger["fine"], trigger["encoder"]
    is_fine = "fine" in trigger and fine.attempt(parse_flag, fine.value)
    if "encoder" in trigger:
        if is_fine:
            fine.report_key("an encoder sends steps, not a 14-bit value; remove `fine` or `encoder`")
        return source._replace(encoding=encoder.attempt(pick, encoder.value, ENCODERS, "encoder") or "")
    if is_fine and (last := source.numbers[-1]) >= LOW_BYTE_OFFSET:
        is_low_byte = last < 2 * LOW_BYTE_OFFSET and len(source.numbers) == 1
        fix = f"name the first of the pair, {last - LOW_BYTE_OFFSET}" if is_low_byte else "remove `fine`"
        trigger[kind].report(f"only controllers 0 to 31 can have 14 bits; {fix}")
    return source._replace(encoding=FINE if is_fine else "")


def _read_program(trigger: Node, kind: str) -> TriggerSource:
    node = trigger["bank"]
    banks = node.attempt(_parse_range, node.value, _parse_bank) if "bank" in trigger else None
    return _read_numbered(_parse_data, trigger, kind)._replace(banks=banks or BANKS)


def _read_flag(trigger: Node, kind: str) -> TriggerSource:
    if trigger[kind].attempt(parse_flag, trigger[kind].value) is False:
        trigger[kind].report(f"this trigger would never fire; write `{kind}: true`, or remove it")
    return TriggerSource(kind, _read_channels(trigger))


def _read_kind_alone(trigger: Node, kind: str) -> TriggerSource:
    """For a kind whose keys need the show's rig or location. `TriggerReader` reads those."""
    return TriggerSource(kind)


def _read_marker(trigger: Node, kind: str) -> TriggerSource:
    own = trigger[kind]
    text = marker_text(own.value) if isinstance(own.value, str) else ""
    if not text:
        own.report(f"{quote(own.value)} is not a marker's text; write it as the MIDI file has it")
    return TriggerSource(kind, text=text)


def _read_channels(trigger: Node) -> range:
    node = trigger["channel"]
    return (node.attempt(_parse_channels, node.value) if "channel" in trigger else None) or CHANNELS


def _parse_channels(value: object) -> range:
    if isinstance(value, str) and fold(value) == "any":
        return CHANNELS
    try:
        channel = parse_integer(value) - 1
    except InputError:
        channel = -1
    if channel not in CHANNELS:
        raise InputError(f"{quote(value)} is not a MIDI channel; use 1 to 16, or any")
    return range(channel, channel + 1)


def _parse_data(value: object) -> int:
    if not 0 <= (number := parse_integer(value)) <= 127:
        raise InputError(f"{quote(value)} is outside MIDI's numbers; use 0 to 127")
    return number


def _parse_bank(value: object) -> int:
    if (number := parse_integer(value)) not in BANKS:
        raise InputError(f"{quote(value)} is not a MIDI bank; use 0 to {BANKS[-1]}")
    return number


def _parse_range(value: object, parse: Callable[[object], int]) -> range:
    """One number, or `low..high` with both ends included."""
    if isinstance(value, list | tuple):
        raise InputError("a list does not fit here; write one number, or a range like 36..51")
    if not isinstance(value, str) or ".." not in value:
        dashed = _DASHED_RANGE.fullmatch(value) if isinstance(value, str) else None
        if dashed and dashed[1][-1].isdigit():
            raise InputError(f"a range is written with two dots; write {dashed[1]}..{dashed[2]}")
        number = parse(value)
        return range(number, number + 1)
    first, _, last = (part.strip() for part in value.partition(".."))
    low, high = parse(first), parse(last)
    if low > high:
        raise InputError(f"{quote(value)} runs backwards; write {last}..{first}")
    return range(low, high + 1)


_MIDI = ("channel",)
SOURCES = {
    "note": SourceKind(
        partial(_read_numbered, parse_note), _MIDI, has_release=True, has_value=True, has_velocity=True
    ),
    "cc": SourceKind(_read_controller, (*_MIDI, "encoder", "fine"), has_release=True, has_value=True),
    "program": SourceKind(_read_program, (*_MIDI, "bank"), is_selector=True),
    "bend": SourceKind(_read_flag, _MIDI, has_press=False, has_value=True),
    "pressure": SourceKind(_read_flag, _MIDI, has_press=False, has_value=True),
    "marker": SourceKind(_read_marker),
    "startup": SourceKind(_read_flag),
    "gpio": SourceKind(_read_kind_alone, LINE_KEYS, has_release=True, has_value=True, is_switch=True),
    "time": SourceKind(_read_kind_alone),
    "during": SourceKind(_read_kind_alone, has_release=True, has_value=True, is_switch=True, cue_mode="hold"),
}
SOURCE_KEYS = tuple(dict.fromkeys(key for kind in SOURCES.values() for key in kind.keys))


def noun(kind: str) -> str:
    """What messages call a control of this kind."""
    return {"startup": "start-up", "gpio": "GPIO line", "during": "span"}.get(kind, kind)


def read_source(trigger: Node, kind: str) -> TriggerSource | None:
    """The trigger's source, or None once its mistakes are reported."""
    mistakes = trigger.mistakes
    source = SOURCES[kind].read(trigger, kind)
    for key in SOURCE_KEYS:
        if key in trigger and key not in SOURCES[kind].keys:
            owners = [name for name, each in SOURCES.items() if key in each.keys]
            cause = (
                f"`{key}` goes only with `{owners[0]}`"
                if len(owners) == 1
                else f"a {noun(kind)} has no {key}"
            )
            trigger[key].report_key(f"{cause}; remove this")
    return source if trigger.mistakes == mistakes else None
