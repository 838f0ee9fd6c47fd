"""Every input is turned into actions, so anything that is done to a show can be recorded and replayed."""

import math
from collections.abc import Mapping
from types import MappingProxyType
from typing import Any

import numpy as np

from luxcue.errors import InputError
from luxcue.loader.action_arguments import ARGUMENTS
from luxcue.values.pixel_values import numbers_in
from luxcue.values.time import parse_time
from luxcue.values.words import pick


class Action:
    """Something done to a playing show, such as `Action("start", cue="flash")`.

    `at` is when, in seconds since playing began. It matters when actions are replayed.
    """

    __slots__ = ("arguments", "at", "name")

    def __init__(self, name: str, /, *, at: float | str = 0.0, **arguments: Any) -> None:
        self.name = name if isinstance(name, str) and name in ARGUMENTS else pick(name, ARGUMENTS, "action")
        """What is done, such as `start`."""
        self.at = at if type(at) is float and 0 <= at < math.inf else float(parse_time(at))
        """The seconds since playing began."""
        if "values" in arguments:
            arguments["values"] = _own_array(arguments["values"])
        self.arguments: Mapping[str, Any] = MappingProxyType(arguments)
        """The other keywords, which are read-only."""

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Action)
            and (self.name, self.at, self.arguments.keys()) == (other.name, other.at, other.arguments.keys())
            and all(_are_equal(value, other.arguments[key]) for key, value in self.arguments.items())
        )

    def __repr__(self) -> str:
        arguments = "".join(f", {key}={value!r}" for key, value in self.arguments.items())
        return f"Action({self.name!r}, at={self.at!r}{arguments})"


def _own_array(values: object) -> object:
    """A clamped copy of the values of `set_pixels`, so that the caller may reuse its array. JSON can hold it."""
    try:
        array = numbers_in(values).astype(np.float64)
    except InputError:
        return values  # the mistake is reported when the action is checked against a show
    array.clip(0, 1, out=array).flags.writeable = False
    return array


def _are_equal(one: Any, other: Any) -> bool:
    if isinstance(one, np.ndarray) or isinstance(other, np.ndarray):
        return np.array_equal(one, other)
    return bool(one == other)
