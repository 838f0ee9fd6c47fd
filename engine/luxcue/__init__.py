"""A lighting sequencer. The names in `__all__` are its whole public surface; every submodule is private."""

from luxcue.api.player import Player
from luxcue.api.show import Show, load
from luxcue.effects.envelope import Envelope
from luxcue.effects.pixels import Pixels
from luxcue.effects.user import effect
from luxcue.errors import DeviceError, EffectError, Error, InputError
from luxcue.perform.actions import Action
from luxcue.values.color import Color
from luxcue.values.numbers import Level
from luxcue.values.time import Time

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
