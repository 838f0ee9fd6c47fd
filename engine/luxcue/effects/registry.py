"""The effects known by name: built in, offered by installed packages, defined by the program, or from plugins."""

import logging
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from importlib import import_module

from luxcue.effects.definition import EffectDefinition
from luxcue.effects.effect import Effect, definition_of
from luxcue.effects.kernel import Kernel
from luxcue.errors import InputError
from luxcue.installed import entry_points_in
from luxcue.user_code import raise_if_from_signal
from luxcue.values.words import fold, quote, suggest

_ENTRY_POINTS = "luxcue.effects"
_FAMILIES = {
    "external": ("fseq", "sacn", "artnet", "ddp"),
    "indicators": ("bar", "spectrum", "morse"),
    "pulses": ("blink", "pulse", "breathe"),
    "ripples": ("ripple",),
    "scenery": ("candle", "lightning"),
    "signs": ("text", "digits", "image"),
    "switching": ("random",),
    "textures": ("twinkle", "fire", "noise"),
    "trails": ("chase", "comet"),
    "uniform": ("fade", "mix", "keyframes"),
    "washes": ("solid", "rainbow", "gradient", "wipe", "wave"),
}
"""The effects in each module of `built_in`. A module is imported when one of its effects is first used."""
_FAMILY_OF = {effect: family for family, effects in _FAMILIES.items() for effect in effects}

_log = logging.getLogger("luxcue")

_built_in: dict[str, EffectDefinition] = {}
_from_users: dict[str, EffectDefinition] = {}
_from_plugins: dict[EffectDefinition, EffectDefinition | None] = {}
"""The entries of `_from_users` that plugin files made, each with the entry that it replaced."""


def built_in(function: Callable[..., Kernel], *, is_source: bool = False) -> Effect:
    """Registers `function(geometry, *, parameters) -> Kernel` under its own name."""
    definition = EffectDefinition(function, function, is_source=is_source)
    _built_in[fold(definition.name)] = definition
    return Effect(definition)


def built_in_source(function: Callable[..., Kernel]) -> Effect:
    """Registers a built-in effect that plays a file or a stream."""
    return built_in(function, is_source=True)


def register(definition: EffectDefinition) -> None:
    """A user's effect hides a built-in one, so that a new release's effects never break a show."""
    _from_users[fold(definition.name)] = definition


@contextmanager
def replacing_plugins() -> Iterator[None]:
    """Removes the effects of the plugins that ran before. Effects registered in the block take their place.

    Python runs an imported module only once, so the effects of a module that a plugin imports are never removed.
    """
    _load()
    for definition, replaced in _from_plugins.items():
        if _from_users.get(name := fold(definition.name)) is definition:
            del _from_users[name]
            if replaced:
                register(replaced)
    _from_plugins.clear()
    before = dict(_from_users)
    try:
        yield
    finally:
        for name, definition in _from_users.items():
            if definition is not before.get(name) and not _is_from_a_module(definition):
                _from_plugins[definition] = before.get(name)


def find_effect(name: str) -> EffectDefinition:
    _load()
    if effect := _from_users.get(fold(name)) or _find_built_in(fold(name)):
        return effect
    fix = suggest(name, (known.name for known in all_effects()))
    raise InputError(f"unknown effect {quote(name)}; {fix} (load effects of your own with --plugin FILE.py)")


def all_effects() -> list[EffectDefinition]:
    _load()
    built_ins = {name: effect for name in _FAMILY_OF if (effect := _find_built_in(name))}
    return list((built_ins | _from_users).values())


def _find_built_in(name: str) -> EffectDefinition | None:
    if name not in _built_in and name in _FAMILY_OF:
        import_module(f"luxcue.effects.built_in.{_FAMILY_OF[name]}")
    return _built_in.get(name)


def _is_from_a_module(definition: EffectDefinition) -> bool:
    effect = getattr(sys.modules.get(definition.function.__module__), definition.name, None)
    return isinstance(effect, Effect) and definition_of(effect) is definition


@cache
def _load() -> None:
    own = dict(_from_users)
    for entry in entry_points_in(_ENTRY_POINTS):
        try:
            entry.load()  # importing runs the package's @luxcue.effect decorators
        except BaseException as error:
            raise_if_from_signal(error)
            _log.warning("the installed effects in %s cannot be loaded: %r", entry.value, error)
    _from_users.update(own)  # the program's own effects win, although they were registered first
