"""The built-in effects. Importing this package registers them all.

Each family has its definitions in `NAME.py` and its compiled kernels in `NAME_kernels.pyx`.
"""

from luxcue.effects.built_in import (
    external,
    indicators,
    pulses,
    ripples,
    scenery,
    signs,
    switching,
    textures,
    trails,
    uniform,
    washes,
)

__all__ = [
    "external",
    "indicators",
    "pulses",
    "ripples",
    "scenery",
    "signs",
    "switching",
    "textures",
    "trails",
    "uniform",
    "washes",
]
