"""Reads a trigger's `set` and `range`: what a controller moves, and between which values."""

from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

from luxcue.errors import InputError
from luxcue.loader.ranges import ValueReader, can_interpolate, in_space, read_range
from luxcue.loader.show_names import ShowNames
from luxcue.model.cues import Cue
from luxcue.model.parameters import ParameterValue, find_parameter, is_level
from luxcue.model.target import Target
from luxcue.model.triggers import GLIDE_S, ValueMapping
from luxcue.model.variables import Variable
from luxcue.values.color import BLACK, WHITE, Color
from luxcue.values.names import as_defined, unquoted
from luxcue.values.node import Node
from luxcue.values.numbers import parse_fraction, parse_level
from luxcue.values.words import fold, nearest, quote, suggest

_OWN_NAMES = ("master", "speed", "tempo")
_FASTEST, _TEMPOS = 100, (1, 1000)


class Setting(NamedTuple):
    """A value that a controller can move. `action` sets it, with the value as its argument `key`."""

    action: str
    arguments: Mapping[str, Any]
    key: str
    read: ValueReader
    """Reads one stop of a range."""
    default_range: tuple[Any, Any] | None
    target: Target | None = None
    """For a master other than the grand master."""


def read_setting(node: Node, names: ShowNames, tempo: float) -> Setting | None:
    """The setting that `node` names, or None once its mistakes are reported."""
    text = unquoted(node.value).strip() if isinstance(node.value, str) else ""
    if fold(text) in _OWN_NAMES:
        return _own_setting(fold(text), tempo)
    targets = names.targets.names()
    is_target = not text or as_defined(text.partition("[")[0].strip(), targets) in targets
    # A fixture or a cue may have a name that starts with $ too.
    if names.variables.is_reference(text) or (text.startswith("$") and not is_target and "." not in text):
        variable = node.attempt(names.variables.find, text)
        return node.attempt(_variable, variable, tempo) if variable else None
    if is_target:
        target = names.targets.read(node)
        if target and not len(target.lights):
            node.warn(
                f"masters leave {quote(target.name)} alone, as it has `light: false`; "
                "put a clip for it in a cue, and set that, like `set: CUE.level`"
            )
        return _master(written_target(node), target) if target else None
    name, dot, parameter = text.rpartition(".")
    if dot:
        cue = node.attempt(names.cue, name)
        return node.attempt(_parameter, cue, parameter, tempo) if cue else None
    known = [*_OWN_NAMES, *targets]
    fix = "use master, speed, tempo, a fixture, a group, CUE.PARAMETER or $VARIABLE"
    if text in names.cues:
        fix = f"name one of the cue's parameters too, like {quote(f'{text}.level')}"
    elif text in names.variables.by_name:
        fix = f"write {quote(f'${text}')} for the variable"
    elif nearest(text, known):
        fix = suggest(text, known)
    node.report(f"{quote(text)} cannot be set; {fix}")
    return None


def read_mapping(
    setting: Setting, node: Node, stops: Node, space: Node, space_name: str | None
) -> ValueMapping | None:
    """`node` names the setting. `stops` is its range, and `space` is where `space_name` is; both may be absent."""
    found = setting.default_range if stops.value is None else read_range(stops, setting.read)
    if found is None and stops.value is None:
        name = setting.arguments.get("parameter") or setting.arguments["variable"]
        node.report(f"{quote(name)} has no natural range; add `range: [LOW, HIGH]`")
    values = in_space(found, space_name, space) if found else None
    return ValueMapping(setting.action, setting.arguments, setting.key, values) if values else None


def written_target(node: Node) -> object:
    return node.value if isinstance(node.value, str) else list(node.value)


def _own_setting(name: str, tempo: float) -> Setting:
    """By default, speed and tempo are the show's own at the centre."""
    if name == "master":
        return _master(None, None)
    if name == "speed":
        return Setting("speed", {}, "factor", partial(_parse_within, 0, _FASTEST), (0.0, 2.0))
    usual = max(tempo / 2, float(_TEMPOS[0])), min(tempo * 1.5, float(_TEMPOS[1]))
    return Setting("tempo", {}, "bpm", partial(_parse_within, *_TEMPOS), usual)


def _master(written: object, target: Target | None) -> Setting:
    return Setting("master", {"target": written, "fade": GLIDE_S}, "level", parse_level, (0.0, 1.0), target)


def _variable(variable: Variable, tempo: float) -> Setting:
    if variable.kind in ("text", "clock"):
        raise InputError(
            f"{quote(variable.name)} is text, which a controller cannot move; use `do` with `assign`"
        )
    read = partial(variable.parse, tempo=tempo)
    default_range = variable.range or (
        None if variable.kind == "number" else _default_range(variable.initial, read)
    )
    return Setting("assign", {"variable": variable.name, "fade": GLIDE_S}, "value", read, default_range)


def _parameter(cue: Cue, parameter: str, tempo: float) -> Setting:
    read: ValueReader = parse_level
    own: object = 1.0
    if not is_level(parameter):
        clip, name = find_parameter(cue, parameter)
        own, read = clip.arguments[name], partial(_parse_parameter, cue, parameter, tempo)
    if own is not None and not can_interpolate(own):
        raise InputError(f"{quote(parameter)} is not a number, a time or a colour; set one that is")
    arguments = {"cue": cue.name, "parameter": parameter, "fade": GLIDE_S}
    return Setting("set", arguments, "value", read, _default_range(own, read))


def _parse_within(lowest: float, highest: float, value: object) -> float:
    if not lowest <= (number := parse_fraction(value)) <= highest:
        raise InputError(f"{quote(value)} is out of range; use {lowest} to {highest}")
    return number


def _parse_parameter(cue: Cue, parameter: str, tempo: float, value: object) -> object:
    """`value` must suit every effect of the cue that has the parameter."""
    return next(iter(ParameterValue.read(cue, parameter, value, tempo).by_clip.values()))[1]


def _default_range(own: object, read: ValueReader) -> tuple[Any, Any] | None:
    """For a colour, black to that colour. For a level, 0 to 100%. Otherwise 0.5 to 1.5 times the value."""
    choices: list[tuple[object, object]] = []
    if own is None or isinstance(own, Color):
        choices = [(BLACK, WHITE if own in (None, BLACK) else own)]
    elif isinstance(own, float):
        choices = [("0%", "100%"), (type(own)(own / 2), type(own)(own * 1.5))]
    for low, high in choices:
        with suppress(InputError):
            if can_interpolate(first := read(low)) and first != (last := read(high)):
                return first, last
    return None
