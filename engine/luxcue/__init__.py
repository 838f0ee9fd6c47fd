"""A lighting sequencer. The names in `__all__` are its whole public surface; every submodule is private."""

from importlib import import_module

TYPE_CHECKING = False  # importing typing would slow `luxcue send`

__all__ = [
    "Action",
    "Color",
    "DeviceError",
    "EffectError",
    "Envelope",
    "Error",
    "InputError",
    "Level",
    "Pixels",
    "Player",
    "Show",
    "Time",
    "effect",
    "load",
]

if TYPE_CHECKING:
    from luxcue.api.player import Player
    from luxcue.api.show import Show, load
    from luxcue.api.user_effects import effect
    from luxcue.effects.envelope import Envelope
    from luxcue.effects.pixels import Pixels
    from luxcue.errors import DeviceError, EffectError, Error, InputError
    from luxcue.playback.actions import Action
    from luxcue.values.color import Color
    from luxcue.values.numbers import Level
    from luxcue.values.time import Time
else:
    # Each name is imported when first used, so that the command can prepare the process before numpy loads.
    _HOMES = {
        "Action": "playback.actions",
        "Color": "values.color",
        "DeviceError": "errors",
        "EffectError": "errors",
        "Envelope": "effects.envelope",
        "Error": "errors",
        "InputError": "errors",
        "Level": "values.numbers",
        "Pixels": "effects.pixels",
        "Player": "api.player",
        "Show": "api.show",
        "Time": "values.time",
        "effect": "api.user_effects",
        "load": "api.show",
    }

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'luxcue' has no attribute {name!r}")
        value = globals()[name] = getattr(import_module(f"luxcue.{_HOMES[name]}"), name)
        return value

    def __dir__() -> list[str]:
        return __all__
