"""Reads a value that moves: `{keys: ...}`, `{wave: ...}`, `{audio: ...}`, `{variable: ...}` or `$name`."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from luxcue.audio.bands import NAMED_BANDS
from luxcue.effects.keyframes import Point, points_of
from luxcue.effects.kinds import MOVING_FORMS, PACES
from luxcue.effects.modulators import BandModulator, Modulator, NoiseModulator, PathModulator
from luxcue.effects.uniform_kernel import Keyframes
from luxcue.loader.audio import NO_SOUNDTRACK
from luxcue.loader.modulator_keys import BandKeys, MovingParameter, PathKeys, VariableKeys, WaveKeys, range_of
from luxcue.loader.ranges import ONLY_FOR_COLORS
from luxcue.loader.variable_modulators import variable_modulator
from luxcue.model.value_range import as_triple
from luxcue.model.variables import Variable
from luxcue.values.color import parse_color
from luxcue.values.node import Node
from luxcue.values.plain import to_plain
from luxcue.values.time import Musical
from luxcue.values.words import quote

_WAVES: dict[str, list[tuple[float, int, str | None]]] = {
    "sine": [(0, 0, None), (0.5, 1, "sine"), (1, 0, "sine")],
    "triangle": [(0, 0, None), (0.5, 1, None), (1, 0, None)],
    "saw": [(0, 0, None), (1, 1, None)],
    "square": [(0, 0, None), (0.5, 0, None), (0.5, 1, None), (1, 1, None)],
}
"""The points of each wave: a share of its period, a share of its range, and the curve that leads there."""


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
        node = node.respelled(
            MOVING_FORMS if not any(form in node for form in MOVING_FORMS) else (), _ALL_KEYS
        )
        forms = [form for form in MOVING_FORMS if form in node]
        if len(forms) != 1:
            cause = (
                f"this has both `{forms[0]}` and `{forms[1]}`"
                if forms
                else "this does not say how the value moves"
            )
            node.report(f"{cause}; give one of: {', '.join(MOVING_FORMS)}")
        elif forms == ["variable"]:
            keys = node.parse(VariableKeys, context=self._context)
            return self._variable(node, node["variable"], keys, parameter) if keys else None
        elif parameter.kind in (*PACES, "text"):
            node[forms[0]].report_key(
                f"{quote(parameter.name)} is a {parameter.kind}, which only a variable can change; write it like $name"
            )
        else:
            return {"keys": self._path, "wave": self._wave, "audio": self._band}[forms[0]](node, parameter)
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
        if keys is None or (values := range_of(node, keys.space, parameter)) is None:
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

    def _band(self, node: Node, parameter: MovingParameter) -> Modulator | None:
        keys = node.parse(BandKeys, context=self._context)
        if keys is None or (values := range_of(node, keys.space, parameter)) is None:
            return None
        if not self._context["has_audio"]:
            node["audio"].report_key(NO_SOUNDTRACK)
            return None
        band = list(NAMED_BANDS).index(keys.audio)
        return BandModulator(parameter.name, band, values.as_keyframes(), values.at(0))

    def _variable(
        self, node: Node, named: Node, keys: VariableKeys, parameter: MovingParameter
    ) -> Modulator | None:
        variable = named.attempt(self._find_variable, keys.variable)
        return variable_modulator(node, named, keys, variable, parameter) if variable else None


_ALL_KEYS = [key for model in (PathKeys, WaveKeys, BandKeys, VariableKeys) for key in model.model_fields]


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
