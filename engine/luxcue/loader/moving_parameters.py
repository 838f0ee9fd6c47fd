"""Finds the keys of a clip whose values move, and reads them."""

import re
from collections.abc import Mapping
from contextlib import suppress
from copy import copy
from functools import partial
from typing import Any, NamedTuple

from luxcue.effects.definition import EffectDefinition, key_of
from luxcue.effects.modulators import ListModulator, LiveValue, LiveValues, Modulator
from luxcue.errors import InputError
from luxcue.loader.modulator_keys import MovingParameter
from luxcue.loader.modulators import ModulatorReader, is_modulator
from luxcue.loader.show_names import AlreadyReported, VariableNames
from luxcue.values.color import parse_color
from luxcue.values.marks import MarkedDict
from luxcue.values.node import Node
from luxcue.values.numbers import parse_level
from luxcue.values.slips import handling_slips
from luxcue.values.words import fold, quote, suggest

_NAME_IN_TEXT = re.compile(r"\$\{?([^\W\d]\w*)\}?")
_MAY_START_WITH_A_DOLLAR = ("target", "path", "file")


class MovingClip(NamedTuple):
    node: Node
    """The clip, with each moving value replaced by its first value."""
    modulators: tuple[Modulator, ...] = ()
    level: Modulator | None = None
    first_values: Mapping[str, Any] = {}
    """By the names of the effect's parameters."""
    faulty: tuple[str, ...] = ()
    """The keys whose mistakes have been reported."""


class MovingParameterReader:
    def __init__(self, variables: VariableNames, context: Mapping[str, Any]) -> None:
        self._variables = variables
        self._tempo = context["tempo"]
        self._modulators = ModulatorReader(variables.find, context)
        self._first_values = LiveValues(())

    def read(self, node: Node, effect: EffectDefinition | None, fixed_keys: Mapping[str, str]) -> MovingClip:
        """`node` is a clip. `fixed_keys` are its keys that are not the effect's, by their folded form."""
        if not (keys := [key for key, value in node.value.items() if _may_move(value)]):
            return MovingClip(node)
        names = {fold(key_of(each)): each.name for each in effect.parameters} if effect else {}
        plain = copy(node.value) if isinstance(node.value, MarkedDict) else dict(node.value)
        modulators, level, first_values, faulty = [], None, {}, []
        for key in keys:
            own, name = node[key], names.get(fold(str(key)))
            if fold(str(key)) == "level":
                parameter = MovingParameter("level", "level", parse_level)
            elif effect and name and name in effect.movable:
                parameter = MovingParameter(name, effect.kinds[name], partial(self._read_value, effect, key))
            else:
                kind = effect.kinds[name] if effect and name else fixed_keys.get(fold(str(key)))
                faulty += [key] if kind and self._refuses_variable(own, key, kind) else []
                continue
            if not self._moves(own, parameter):
                continue
            if (modulator := self._modulator(own, parameter)) is None:
                faulty.append(key)
            elif parameter.name == "level":
                plain[key], level = 1.0, modulator
            else:
                plain[key] = first_values[parameter.name] = self._first_value(modulator)
                modulators.append(modulator)
        return MovingClip(node.with_value(plain), tuple(modulators), level, first_values, tuple(faulty))

    def _refuses_variable(self, node: Node, key: str, kind: str) -> bool:
        """For a key that cannot move. `kind` is a parameter's kind, or the name of a clip's own key."""
        if kind in _MAY_START_WITH_A_DOLLAR or not self._variables.is_reference(node.value):
            return False
        if kind == "any value":
            node.warn(
                f"{quote(key)} has no type that can take a variable, so it gets the text {quote(node.value)}; "
                "annotate it in the effect, like `float` or `luxcue.Color`"
            )
            return False
        node.report(f"{quote(key)} cannot change while the show plays; give it a fixed value")
        return True

    def _moves(self, node: Node, parameter: MovingParameter) -> bool:
        """False for a value that the parameter takes as it is, such as the text `$5`."""
        if self._variables.is_reference(node.value):
            return True
        if isinstance(node.value, list | tuple):
            return parameter.kind == "colours"
        try:
            with handling_slips(lambda _: None):  # they are noted when the value is read again
                parameter.read(node.value)
        except InputError:
            return is_modulator(node.value) and (parameter.kind != "text" or not isinstance(node.value, str))
        if isinstance(node.value, str):
            self._check_text(node)
        return False

    def _check_text(self, node: Node) -> None:
        """Warns of plain text in which a variable was probably meant."""
        known = self._variables.by_name
        if name := next((name for name in _NAME_IN_TEXT.findall(node.value) if name in known), None):
            node.warn(
                f"a variable inside other text is shown as its name; write ${name} alone, or like "
                f'{{variable: {name}, prefix: "Level ", suffix: " ppm"}}'
            )
        elif match := _NAME_IN_TEXT.fullmatch(node.value):
            fix = suggest(match[1], known) if known else "declare it under `variables`"
            node.warn(
                f"no variable is named {quote(match[1])}, so {quote(node.value)} is shown as it is; {fix}"
            )

    def _modulator(self, node: Node, parameter: MovingParameter) -> Modulator | None:
        with suppress(AlreadyReported):
            if parameter.kind != "colours":
                return self._modulators.read(node, parameter)
            color, mistakes = MovingParameter(parameter.name, "colour", parse_color), node.mistakes
            items: list[Any] = [
                self._modulators.read(item, color._replace(item=number))
                if is_modulator(item.value)
                else item.attempt(parse_color, item.value)
                for number, item in enumerate(node.one_or_more())
            ]
            return ListModulator(parameter.name, items) if node.mistakes == mistakes else None
        return None

    def _first_value(self, modulator: Modulator) -> Any:
        variables = self._variables.by_name.values()
        if len(self._first_values.values) != len(variables):  # Python can add variables between clips
            self._first_values = LiveValues(LiveValue(variable.first_value) for variable in variables)
        return modulator.value(self._first_values)

    def _read_value(self, effect: EffectDefinition, key: str, value: object) -> Any:
        try:
            found = effect.read_parameter(key, value, self._tempo)
        except InputError as error:
            raise InputError(error.problems[0].message) from None  # to be reported where the value is written
        return found and found[1]


def _may_move(value: object) -> bool:
    if type(value) is str:
        return "$" in value
    return any(map(is_modulator, value)) if isinstance(value, list | tuple) else is_modulator(value)
