"""Effects as users' programs see them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from luxcue.effects.definition import EffectDefinition
from luxcue.effects.kernel import Kernel
from luxcue.effects.kinds import MOVING_FORMS
from luxcue.effects.pixels import Geometry, Pixels, positions_of
from luxcue.errors import InputError, Problem
from luxcue.values.node import checking, keys_of
from luxcue.values.time import parse_time
from luxcue.values.words import fold, quote

_MOVES = "this value moves or names a variable, which only a show can play; give `draw` a fixed value"


class Effect:
    """An effect that shows can use by name. Call it with parameters to get something for `Show.add`."""

    def __init__(self, definition: EffectDefinition) -> None:
        self.name = definition.name
        """The name by which shows use it."""
        self.__doc__ = definition.description or None
        self._definition = definition

    def __call__(self, **parameters: object) -> "BoundEffect":
        """The effect with these parameters. They are checked now, except those that move, which the show checks."""
        try:
            _arguments(self._definition, parameters)
        except InputError as error:
            if problems := [problem for problem in error.problems if problem.message != _MOVES]:
                raise InputError(problems) from None
        return BoundEffect(self, parameters)

    def __repr__(self) -> str:
        return f"<effect {self.name}>"


@dataclass(frozen=True)
class BoundEffect:
    """An effect with its parameters as they were written. They are parsed later, at the show's tempo."""

    _effect: Effect
    _parameters: Mapping[str, object]
    _drawn: dict[bytes, tuple[Kernel, float]] = field(default_factory=dict, compare=False, repr=False)
    """For an effect with state: its kernel and its last time, by the positions of the pixels."""

    def draw(self, t: float | str, pixels: Pixels) -> NDArray[np.float32]:
        """The picture at `t` over black, as a row of red, green and blue values for each pixel. It is for tests.

        An effect with state keeps that state here, for these pixels. An earlier `t` starts it again.
        """
        definition, seconds = self._effect._definition, parse_time(t)
        if not isinstance(pixels, Pixels):
            raise InputError(f"{quote(pixels)} is not a Pixels; make one like luxcue.Pixels.strip(10)")
        if definition.is_source:
            raise InputError(
                f"{definition.name} plays on a rig's channels, so it cannot be drawn; use Show.render"
            )
        positions = positions_of(pixels)
        kernel, last = self._drawn.get(key := positions.tobytes(), (None, 0.0))
        if kernel is None or seconds < last:
            kernel = definition.kernel(Geometry(positions), _arguments(definition, self._parameters))
        if kernel.has_state:
            self._drawn[key] = kernel, seconds
        values = kernel.values(len(pixels), seconds)
        return np.multiply(values, kernel.opacities(len(pixels))[:, np.newaxis], order="C")


def definition_of(effect: Effect) -> EffectDefinition:
    return effect._definition


def clip_keys_of(bound: BoundEffect) -> dict[str, object]:
    """The keys of a clip that plays this effect."""
    return {**bound._parameters, "effect": bound._effect}


def _arguments(definition: EffectDefinition, parameters: Mapping[str, object]) -> dict[str, Any]:
    """The parsed parameters. A value that is refused only because it moves gets the message `_MOVES`."""
    try:
        with checking(parameters, path=definition.name) as node:
            parsed = node.parse(definition.keys_model)
    except InputError as error:
        keys = keys_of(definition.keys_model)
        moving = [keys[fold(key)] for key, value in parameters.items() if fold(key) in keys and _moves(value)]
        places = [f"{definition.name}.{key}" for key in moving]
        problems = (_about_moving(problem, places) for problem in error.problems)
        raise InputError(dict.fromkeys(problems)) from None
    assert parsed
    return definition.arguments(parsed)


def _moves(value: object) -> bool:
    if isinstance(value, Mapping):
        return any(fold(str(key)) in MOVING_FORMS for key in value)
    if isinstance(value, list):
        return any(map(_moves, value))
    return isinstance(value, str) and value.startswith("$")


def _about_moving(problem: Problem, places: list[str]) -> Problem:
    """`problem`, or `_MOVES` if it lies at or within one of the places."""
    for place in places:
        if problem.place == place or problem.place.startswith((f"{place}.", f"{place}[")):
            return Problem(place, _MOVES)
    return problem
