"""The effects known by name: built in, defined in this process, or offered by installed packages."""

import logging
from collections.abc import Callable
from functools import cache
from importlib import import_module

from luxcue.effects.definition import Effect
from luxcue.effects.kernel import Kernel
from luxcue.errors import InputError
from luxcue.installed import entry_points_in
from luxcue.values.words import fold, quote, suggest

_ENTRY_POINTS = "luxcue.effects"

_log = logging.getLogger("luxcue")

_built_in: dict[str, Effect] = {}
_from_users: dict[str, Effect] = {}


def built_in(function: Callable[..., Kernel]) -> Effect:
    """Registers `function(pixels, *, parameters) -> Kernel` under its own name."""
    effect = _built_in[fold(function.__name__)] = Effect(function, function)
    return effect


def built_in_source(function: Callable[..., Kernel]) -> Effect:
    """A built-in effect that plays channels made elsewhere."""
    effect = built_in(function)
    effect._is_source = True
    return effect


def register(effect: Effect) -> None:
    """A user's effect hides a built-in one, so that a new release's effects never break a show."""
    _from_users[fold(effect.name)] = effect


def find_effect(name: str) -> Effect:
    _load()
    if effect := _from_users.get(fold(name)) or _built_in.get(fold(name)):
        return effect
    fix = suggest(name, (known.name for known in all_effects()))
    raise InputError(f"unknown effect {quote(name)}; {fix} (load effects of your own with --plugin FILE.py)")


def all_effects() -> list[Effect]:
    _load()
    return list((_built_in | _from_users).values())


@cache
def _load() -> None:
    import_module("luxcue.effects.built_in")
    own = dict(_from_users)
    for entry in entry_points_in(_ENTRY_POINTS):
        try:
            entry.load()  # importing runs the package's @luxcue.effect decorators
        except Exception as error:
            _log.warning("the installed effects in %s cannot be loaded: %r", entry.value, error)
    _from_users.update(own)  # the program's own effects win, although they came first
