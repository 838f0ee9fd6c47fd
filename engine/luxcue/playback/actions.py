"""Every kind of input becomes actions, so any performance can be written down and played again."""

import math
from collections.abc import Mapping
from functools import lru_cache
from types import MappingProxyType, NoneType
from typing import Any

from luxcue.errors import InputError
from luxcue.loader.show import ShowModel
from luxcue.playback.commands import COMMANDS, Command
from luxcue.values.color import Color
from luxcue.values.node import checking
from luxcue.values.time import parse_time
from luxcue.values.words import pick, quote

_REMEMBERED = 2048
_PLAIN = frozenset([str, float, int, bool, NoneType, Color])
"""Arguments that can be hashed, and cannot change."""


class Action:
    """Something done to a playing show, such as `Action("start", cue="flash")`.

    `at` is when, in seconds since playing began. It matters when actions are replayed.
    """

    __slots__ = ("arguments", "at", "name")

    def __init__(self, name: str, /, *, at: float | str = 0.0, **arguments: Any) -> None:
        self.name = name if isinstance(name, str) and name in COMMANDS else pick(name, COMMANDS, "action")
        self.at = at if type(at) is float and 0 <= at < math.inf else float(parse_time(at))
        self.arguments: Mapping[str, Any] = MappingProxyType(arguments)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Action) and (self.name, self.at, self.arguments) == (
            other.name,
            other.at,
            other.arguments,
        )

    def __repr__(self) -> str:
        arguments = "".join(f", {key}={value!r}" for key, value in self.arguments.items())
        return f"Action({self.name!r}, at={self.at!r}{arguments})"


def bind(action: Action, model: ShowModel) -> Command:
    """Checks an action against a show, and finds what it names."""
    if not isinstance(action, Action):
        raise InputError(
            f"{quote(action)} is not an action; make one like luxcue.Action('start', cue='flash')"
        )
    with checking(dict(action.arguments), path=action.name) as node:
        command = node.parse(COMMANDS[action.name], context={"tempo": model.settings.tempo, "score": model})
    assert command
    return command


class CommandCache:
    """`bind` with a memory, as a performer does the same few things again and again, and is waiting."""

    def __init__(self, model: ShowModel) -> None:
        self._model = model
        self._remembered = lru_cache(_REMEMBERED, typed=True)(self._bind)

    def bind(self, action: Action) -> Command:
        if isinstance(action, Action) and all(type(value) in _PLAIN for value in action.arguments.values()):
            return self._remembered(action.name, **action.arguments)
        return bind(action, self._model)

    def _bind(self, name: str, /, **arguments: object) -> Command:
        return bind(Action(name, at=0.0, **arguments), self._model)
