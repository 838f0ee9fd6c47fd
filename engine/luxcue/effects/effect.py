"""Effects as users' programs see them."""

from collections.abc import Mapping
from dataclasses import dataclass

from luxcue.effects.definition import EffectDefinition
from luxcue.values.node import checking


class Effect:
    """An effect that shows can use by name. Call it with parameters to get something for `Show.add`."""

    def __init__(self, definition: EffectDefinition) -> None:
        self.name = definition.name
        self.__doc__ = definition.description or None
        self._definition = definition

    def __call__(self, **parameters: object) -> "BoundEffect":
        with checking(parameters, path=self.name) as node:
            node.parse(self._definition.keys_model)
        return BoundEffect(self, parameters)

    def __repr__(self) -> str:
        return f"<effect {self.name}>"


@dataclass(frozen=True)
class BoundEffect:
    """An effect with its parameters as they were written. They are parsed later, at the show's tempo."""

    _effect: Effect
    _parameters: Mapping[str, object]


def definition_of(effect: Effect) -> EffectDefinition:
    return effect._definition


def clip_keys_of(bound: BoundEffect) -> dict[str, object]:
    """The keys of a clip that plays this effect."""
    return {**bound._parameters, "effect": bound._effect}
