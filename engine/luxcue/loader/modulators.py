"""Reads a value that moves: `{keys: ...}`, `{wave: ...}`, `{variable: ...}` or `$name`."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Annotated, Any, Literal, NamedTuple
from zlib import crc32

from pydantic import Field

from luxcue import limits
from luxcue.effects.keyframes import KeyCurve, KeyTime, Point, points_of
from luxcue.effects.kinds import NUMBERS, PACES
from luxcue.effects.modulators import (
    Modulator,
    NoiseModulator,
    PathModulator,
    TextModulator,
    VariableModulator,
)
from luxcue.effects.uniform_kernel import Keyframes
from luxcue.errors import InputError
from luxcue.loader.ranges import ONLY_FOR_COLORS, Space, ValueReader, in_space, read_range
from luxcue.model.value_range import ValueRange, as_triple
from luxcue.model.variables import Variable, number_as_text
from luxcue.values.color import BLACK, WHITE, parse_color
from luxcue.values.node import KeysModel, Node
from luxcue.values.numbers import Integer
from luxcue.values.plain import to_plain
from luxcue.values.time import Musical, Period
from luxcue.values.words import Flag, keyword, quote

_FORMS = ("keys", "wave", "variable")
_WAVES: dict[str, list[tuple[float, int, str | None]]] = {
    "sine": [(0, 0, None), (0.5, 1, "sine"), (1, 0, "sine")],
    "triangle": [(0, 0, None), (0.5, 1, None), (1, 0, None)],
    "saw": [(0, 0, None), (1, 1, None)],
    "square": [(0, 0, None), (0.5, 0, None), (0.5, 1, None), (1, 1, None)],
}
"""The points of each wave: a share of its period, a share of its range, and the curve that leads there."""
_DEFAULT_STOPS = {"level": (0.0, 1.0), "colour": (BLACK, WHITE)}
_TAKEN_DIRECTLY = {
    "level": NUMBERS | {"speed"},
    "number": NUMBERS | {"speed"},
    "color": {"colour"},
    "time": {"time"},
}
"""For each kind of variable, the kinds of parameter that can take its value with no `range`."""
_EXAMPLE_RANGES = {"colour": "[red, blue]", "level": "[0%, 100%]", "time": "[2s, 100ms]"}


class ValueKey(KeysModel):
    """A value at a time. `curve` shapes the way there from the key before; `step` jumps on arrival."""

    at: KeyTime
    value: Any
    curve: KeyCurve = "linear"


class PathKeys(KeysModel):
    keys: Annotated[list[ValueKey], Field(min_length=1)]
    loop: Flag = False
    space: Space | None = None


class WaveKeys(KeysModel):
    wave: Annotated[Literal["sine", "triangle", "saw", "square", "noise"], keyword(*_WAVES, "noise")]
    period: Period = 1.0
    range: Any = None
    space: Space | None = None


class VariableKeys(KeysModel):
    variable: str
    range: Any = None
    space: Space | None = None
    decimals: Annotated[Integer, Field(ge=0, le=9)] | None = None
    prefix: Annotated[str, Field(max_length=100)] = ""
    suffix: Annotated[str, Field(max_length=100)] = ""


class MovingParameter(NamedTuple):
    name: str
    kind: str
    """As `kind_of` gives it."""
    read: ValueReader
    item: int = 0
    """For a colour in a list, its place there."""

    @property
    def key(self) -> int:
        """Tells its random numbers from those of the clip's other parameters."""
        return crc32(f"{self.name} {self.item}".encode())


class ColorVariable(NamedTuple):
    """A pressed pixel's colour that follows a variable."""

    written: Any
    modulator: Modulator


class ModulatorReader:
    def __init__(self, find_variable: Callable[[object], Variable], context: Mapping[str, Any]) -> None:
        self._find_variable = find_variable
        self._context = context

    def read(self, node: Node, parameter: MovingParameter) -> Modulator | None:
        """The modulator at `node`, which is a mapping or `$name`. None once its mistakes are reported."""
        if isinstance(node.value, str):
            return self._variable(node, node, VariableKeys(variable=node.value), parameter)
        node = node.respelled(_FORMS if not any(form in node for form in _FORMS) else (), _ALL_KEYS)
        forms = [form for form in _FORMS if form in node]
        if len(forms) != 1:
            cause = (
                f"this has both `{forms[0]}` and `{forms[1]}`"
                if forms
                else "this does not say how the value moves"
            )
            node.report(f"{cause}; give one of: {', '.join(_FORMS)}")
        elif forms == ["variable"]:
            keys = node.parse(VariableKeys, context=self._context)
            return self._variable(node, node["variable"], keys, parameter) if keys else None
        elif parameter.kind in (*PACES, "text"):
            node[forms[0]].report_key(
                f"{quote(parameter.name)} is a {parameter.kind}, which only a variable can change; write it like $name"
            )
        else:
            return self._path(node, parameter) if forms == ["keys"] else self._wave(node, parameter)
        return None

    def _path(self, node: Node, parameter: MovingParameter) -> Modulator | None:
        if (parsed := node.parse(PathKeys, context=self._context)) is None:
            return None
        mistakes = node.mistakes
        values = [key["value"].attempt(parameter.read, key["value"].value) for key in node["keys"].items()]
        for key in node["keys"].items() if node.mistakes == mistakes else ():
            if key["value"].value is None:
                key["value"].report("this key has no value; give it one")
        if parsed.space and parameter.kind != "colour":
            node["space"].report_key(ONLY_FOR_COLORS)
        if node.mistakes > mistakes:
            return None
        keys = [(key.at, as_triple(value), key.curve) for key, value in zip(parsed.keys, values, strict=True)]
        if (points := node["keys"].attempt(points_of, keys, parsed.loop)) is None:
            return None
        in_beats = any(isinstance(key.at, Musical) for key in parsed.keys)
        path = Keyframes(points, parsed.space or "rgb", parsed.loop)
        return PathModulator(parameter.name, path, None, values[0], in_beats)

    def _wave(self, node: Node, parameter: MovingParameter) -> Modulator | None:
        keys = node.parse(WaveKeys, context=self._context)
        if keys is None or (values := _range(node, keys.space, parameter)) is None:
            return None
        name, example = parameter.name, values.at(0)
        if keys.wave == "noise":
            return NoiseModulator(name, keys.period, values.as_keyframes(), example, parameter.key)
        # With two stops, the path can go through the values themselves, and needs no second step.
        is_direct = len(values.stops) == 2 and values.space == "rgb"
        ends = values.stops if is_direct else (0.0, 1.0)
        points: list[Point] = [
            (at * keys.period, as_triple(ends[end]), curve) for at, end, curve in _WAVES[keys.wave]
        ]
        stops = None if is_direct else values.as_keyframes()
        return PathModulator(
            name, Keyframes(points, "rgb", True), stops, example, isinstance(keys.period, Musical)
        )

    def _variable(
        self, node: Node, named: Node, keys: VariableKeys, parameter: MovingParameter
    ) -> Modulator | None:
        """`named` is where the variable's name is written."""
        if (variable := named.attempt(self._find_variable, keys.variable)) is None:
            return None
        if keys.decimals is not None and (parameter.kind != "text" or variable.kind in ("text", "clock")):
            node["decimals"].report_key("`decimals` is for a number that is shown as text; remove it")
            return None
        if parameter.kind != "text" and (keys.prefix or keys.suffix):
            node["prefix" if keys.prefix else "suffix"].report_key(
                "this is for a variable that is shown as text; remove it"
            )
            return None
        if parameter.kind == "text":
            return _as_text(node, named, keys, variable, parameter.name)
        is_pace = parameter.kind in PACES
        if keys.range is None:
            if keys.space:
                node["space"].report_key("`space` goes with a `range` of colours; add one, or remove this")
                return None
            example = named.attempt(_first_value, variable, parameter)
            return (
                None
                if example is None
                else VariableModulator(parameter.name, variable.index, example, is_pace)
            )
        if variable.range is None:
            fix = (
                "give the variable a `range` too" if variable.kind in ("number", "time") else "remove `range`"
            )
            node["range"].report_key(
                f"{quote(variable.name)} has no lowest and highest value to spread over this; {fix}"
            )
            return None
        if (values := _range(node, keys.space, parameter)) is None:
            return None
        return VariableModulator(
            parameter.name, variable.index, values.at(0), is_pace, values.as_keyframes(), variable.range
        )


_ALL_KEYS = [key for model in (PathKeys, WaveKeys, VariableKeys) for key in model.model_fields]


def is_modulator(value: object) -> bool:
    """Whether `value` has the form of one."""
    return value.startswith("$") if isinstance(value, str) else isinstance(value, dict | Mapping)


def read_color_variable(
    node: Node, find_variable: Callable[[object], Variable], tempo: float
) -> ColorVariable | None:
    """For a pressed pixel, which has no time of its own for keys or a wave."""
    if isinstance(node.value, Mapping) and "variable" not in node:
        node.report(
            "this takes a colour or a variable; write it like $tint, or {variable: hue, range: rainbow}"
        )
        return None
    modulator = ModulatorReader(find_variable, {"tempo": tempo}).read(
        node, MovingParameter("color", "colour", parse_color)
    )
    return ColorVariable(to_plain(node.value, tempo), modulator) if modulator else None


def _range(node: Node, space: str | None, parameter: MovingParameter) -> ValueRange | None:
    if node["range"].value is not None:
        stops = read_range(node["range"], parameter.read)
    elif parameter.kind in _DEFAULT_STOPS:
        stops = read_range(node.with_value(_DEFAULT_STOPS[parameter.kind]), parameter.read)
    else:
        node.report(f"{quote(parameter.name)} has no natural range; add `range: [LOW, HIGH]`")
        return None
    return in_space(stops, space, node["space"]) if stops else None


def _first_value(variable: Variable, parameter: MovingParameter) -> object:
    """The variable's, as the parameter takes it. Raises InputError unless the parameter takes all that it can have."""
    with_range = f"{{variable: {variable.name}, range: {_EXAMPLE_RANGES.get(parameter.kind, '[1, 5]')}}}"
    if parameter.kind not in _TAKEN_DIRECTLY.get(variable.kind, ()):
        fix = (
            f"write {with_range}" if variable.kind in ("level", "number", "time") else "use another variable"
        )
        kind = variable.kind.replace("color", "colour")
        raise InputError(
            f"{quote(variable.name)} is a {kind}, and {quote(parameter.name)} takes a {parameter.kind}; {fix}"
        )
    convert = round if parameter.kind in ("whole number", "seed") else lambda value: value
    for bound in () if variable.kind == "color" else variable.bounds:
        try:
            parameter.read(convert(bound))
        except InputError:
            cause = f"can be {bound:g}, which" if variable.range else "can have values that"
            fix = (
                f"narrow its `range`, or scale it with {with_range}"
                if variable.range
                else "give it a `range` that fits"
            )
            raise InputError(
                f"{quote(variable.name)} {cause} {quote(parameter.name)} does not take; {fix}"
            ) from None
    return parameter.read(convert(variable.initial))


def _as_text(node: Node, named: Node, keys: VariableKeys, variable: Variable, name: str) -> Modulator | None:
    if variable.kind == "color":
        named.report(
            f"{quote(variable.name)} is a colour, which cannot be shown as text; use another variable"
        )
    elif keys.range is not None or keys.space:
        node["range" if keys.range is not None else "space"].report_key("text has no range; remove this")
    else:
        write = partial(_write, 100 if variable.kind == "level" else 1, keys)
        return TextModulator(name, variable.index, write, variable.kind == "clock")
    return None


def _write(scale: float, keys: VariableKeys, value: float | str) -> str:
    text = value if isinstance(value, str) else number_as_text(scale * value, keys.decimals)
    return f"{keys.prefix}{text}{keys.suffix}"[: limits.TEXT_LENGTH]
