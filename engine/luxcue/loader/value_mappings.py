"""Reads a trigger's `set` and `range`: what a controller moves, and between which values."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from typing import Any

from luxcue.errors import InputError
from luxcue.model.cues import Cue
from luxcue.model.triggers import ValueMapping
from luxcue.values.color import BLACK, WHITE, Color
from luxcue.values.node import Node
from luxcue.values.numbers import parse_fraction, parse_level
from luxcue.values.time import Musical
from luxcue.values.words import fold, quote, suggest

OWN_NAMES = ("master", "speed", "tempo")

_SMOOTHING = {"fade": 0.04}
"""Long enough to join the steps of a slow fader, and too short to feel late."""
_FASTEST, _TEMPOS = 100, (1, 1000)

_Reader = Callable[[object], Any]


def own_mapping(name: str, ends: Node, tempo: float) -> ValueMapping | None:
    """One of `OWN_NAMES`. By default, speed and tempo are the show's own at the centre."""
    if name == "master":
        return master_mapping(None, ends)
    if name == "speed":
        found = _read_range(ends, partial(_parse_within, 0, _FASTEST), (0.0, 2.0))
        return found and ValueMapping("speed", {}, "factor", *found)
    usual = max(tempo / 2, _TEMPOS[0]), min(tempo * 1.5, _TEMPOS[1])
    found = _read_range(ends, partial(_parse_within, *_TEMPOS), usual)
    return found and ValueMapping("tempo", {}, "bpm", *found)


def master_mapping(target: object, ends: Node) -> ValueMapping | None:
    found = _read_range(ends, parse_level, (0.0, 1.0))
    return found and ValueMapping("master", {"target": target, **_SMOOTHING}, "level", *found)


def parameter_mapping(
    cue: Cue, parameter: str, node: Node, context: Mapping[str, Any]
) -> ValueMapping | None:
    """`node` is the trigger."""
    read: _Reader = parse_level
    own: object = 1.0
    if fold(parameter) != "level":
        uses = [(c, name) for c in cue.clips for name in c.arguments if fold(name) == fold(parameter)]
        if not uses:
            known = ["level", *(name.rstrip("_") for clip in cue.clips for name in clip.arguments)]
            fix = suggest(parameter, known)
            node["set"].report(f"no effect of cue {quote(cue.name)} has a {quote(parameter)}; {fix}")
            return None
        own = uses[0][0].arguments[uses[0][1]]
        read = partial(_parse_parameter, cue, parameter, context)
    usual = _default_range(own, read)
    if own is not None and not _can_interpolate(own):
        node["set"].report(f"{quote(parameter)} is not a number, a time or a colour; set one that is")
    elif usual is None and "range" not in node:
        node["set"].report(f"{quote(parameter)} has no natural range; add `range: [LOW, HIGH]`")
    elif found := _read_range(node["range"], read, usual):
        return ValueMapping("set", {"cue": cue.name, "parameter": parameter, **_SMOOTHING}, "value", *found)
    return None


def _can_interpolate(value: object) -> bool:
    return isinstance(value, Color | float | int) and not isinstance(value, bool)


def _parse_within(lowest: float, highest: float, value: object) -> float:
    if not lowest <= (number := parse_fraction(value)) <= highest:
        raise InputError(f"{quote(value)} is out of range; use {lowest} to {highest}")
    return number


def _parse_parameter(cue: Cue, parameter: str, context: Mapping[str, Any], value: object) -> object:
    """`value` must suit every effect of the cue that has the parameter."""
    try:
        found = [clip.effect.read_parameter(parameter, value, context["tempo"]) for clip in cue.clips]
    except InputError as error:
        raise InputError(error.problems[0].message) from None  # to be reported where the value is written
    return next(each[1] for each in found if each)


def _default_range(own: object, read: _Reader) -> tuple[Any, Any] | None:
    """For a colour, black to that colour. For a level, 0 to 100%. Otherwise 0.5 to 1.5 times the value."""
    choices: list[tuple[object, object]] = []
    if own is None or isinstance(own, Color):
        choices = [(BLACK, WHITE if own in (None, BLACK) else own)]
    elif isinstance(own, float):
        choices = [("0%", "100%"), (type(own)(own / 2), type(own)(own * 1.5))]
    for low, high in choices:
        with suppress(InputError):
            if _can_interpolate(first := read(low)) and first != (last := read(high)):
                return first, last
    return None


def _read_range(node: Node, read: _Reader, usual: tuple[Any, Any] | None) -> tuple[Any, Any] | None:
    if node.value is None and usual:
        return usual
    if not isinstance(node.value, list | tuple) or len(node.value) != 2:
        node.report("a range has two ends; write it like [10%, 80%], [2s, 100ms] or [red, blue]")
        return None
    mistakes = node.mistakes
    low, high = (end.attempt(read, end.value) for end in node.items())
    if node.mistakes > mistakes:
        return None
    if not (_can_interpolate(low) and _can_interpolate(high)) or isinstance(low, Color) != isinstance(
        high, Color
    ):
        node.report("nothing lies between these; use two numbers, two times or two colours")
    elif low and high and isinstance(low, Musical) != isinstance(high, Musical):
        node.report("this range mixes beats with clock time; use one or the other")
    else:
        return low, high
    return None
