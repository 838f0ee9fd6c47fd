"""Checks that a variable suits the parameter that it moves, and makes its modulator."""

from functools import partial

from luxcue import limits
from luxcue.effects.kinds import NUMBERS, PACES
from luxcue.effects.modulators import Modulator, TextModulator, VariableModulator
from luxcue.errors import InputError
from luxcue.loader.modulator_keys import MovingParameter, VariableKeys, range_of
from luxcue.model.variables import Variable, number_as_text
from luxcue.values.node import Node
from luxcue.values.words import quote

_TAKEN_DIRECTLY = {
    "level": NUMBERS | {"speed"},
    "number": NUMBERS | {"speed"},
    "color": {"colour"},
    "time": {"time"},
}
"""For each kind of variable, the kinds of parameter that can take its value with no `range`."""
_EXAMPLE_RANGES = {"colour": "[red, blue]", "level": "[0%, 100%]", "time": "[2s, 100ms]"}


def variable_modulator(
    node: Node, named: Node, keys: VariableKeys, variable: Variable, parameter: MovingParameter
) -> Modulator | None:
    """`named` is where the variable's name is written."""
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
            None if example is None else VariableModulator(parameter.name, variable.index, example, is_pace)
        )
    if variable.range is None:
        fix = "give the variable a `range` too" if variable.kind in ("number", "time") else "remove `range`"
        node["range"].report_key(
            f"{quote(variable.name)} has no lowest and highest value to spread over this; {fix}"
        )
        return None
    if (values := range_of(node, keys.space, parameter)) is None:
        return None
    return VariableModulator(
        parameter.name, variable.index, values.at(0), is_pace, values.as_keyframes(), variable.range
    )


def _first_value(variable: Variable, parameter: MovingParameter) -> object:
    """The variable's first value, read as the parameter. Raises InputError if any value it can have does not fit."""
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
