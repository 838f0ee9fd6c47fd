"""What an OSC message means: `/luxcue/ACTION`, with arguments from the rest of the address and then the values."""

from collections.abc import Sequence
from typing import Any

from luxcue.errors import InputError
from luxcue.loader.action_arguments import argument_order, name_values, required_arguments
from luxcue.playback.actions import Action
from luxcue.playback.commands import COMMANDS
from luxcue.values.words import pick

_ROOT = "/luxcue/"
_NAMES = ("cue", "cuelist", "target", "parameter", "variable")
_NEVER_BUTTONS = ("on", "time")
"""Arguments that may be left out, and yet are what a lone number means."""
_HELD = {"cue": ("start", "release"), "pixel": ("press", "lift")}
"""Addresses for a button that acts as it goes down, and again as it comes up."""


def action_for(address: str, values: Sequence[Any]) -> Action | None:
    """None for the release of a button that has no action on release."""
    if not address.startswith(_ROOT):
        raise InputError(f"the address is not one of luxcue's; start it with {_ROOT}")
    word, *parts = address.removeprefix(_ROOT).removesuffix("/").split("/")
    name = pick(word, [*COMMANDS, *_HELD], "action")
    if name in _HELD:
        return _held(name, parts, values)

    arguments = _fill(name, sorted(argument_order(name), key=lambda key: key not in _NAMES), parts)
    rest = [key for key in argument_order(name) if key not in arguments]
    wants_more = bool(rest) and (rest[0] in required_arguments(name) or rest[0] in _NEVER_BUTTONS)
    if _is_one_number(values) and not wants_more:
        return Action(name, **arguments) if values[0] else None
    return Action(name, **arguments, **_fill(name, rest, values))


def _held(word: str, parts: Sequence[str], values: Sequence[Any]) -> Action:
    down, up = _HELD[word]
    keys = required_arguments(down)
    if len(parts) != len(keys) or not _is_one_number(values):
        raise InputError(f"this is a button; send 1 or 0 to {_ROOT}{word}/{'/'.join(keys).upper()}")
    arguments = _fill(down, keys, parts)
    return Action(down, **arguments, level=float(values[0])) if values[0] else Action(up, **arguments)


def _fill(name: str, keys: Sequence[str], values: Sequence[Any]) -> dict[str, Any]:
    pairs = name_values(name, keys, values).items()
    return {key: _converted(key, value) for key, value in pairs if value is not None}


def _converted(key: str, value: object) -> object:
    """Many senders can send only numbers, even for a switch or for a cue that is named `12`."""
    if not isinstance(value, int | float):
        return value
    if key in _NAMES:
        return str(value).removesuffix(".0")
    return bool(value) if key == "on" else value


def _is_one_number(values: Sequence[Any]) -> bool:
    return len(values) == 1 and isinstance(values[0], int | float)
