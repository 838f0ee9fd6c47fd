"""Builds an effect's kernel on a bare target, with no show around it."""

import numpy as np

from luxcue.effects.pixels import Geometry
from luxcue.effects.registry import find_effect
from luxcue.values.node import checking


def grid(columns, rows=1):
    y, x = np.divmod(np.arange(columns * rows), columns)
    return Geometry(np.column_stack([x, y]).astype(float))


def scattered(count):
    """Pixels at irregular places, with none in the corners of the rectangle round them."""
    return Geometry(np.random.default_rng(1).normal(size=(count, 2)) * (5, 2))


def arguments_of(name, **parameters):
    effect = find_effect(name)
    with checking(parameters, path=name) as node:
        parsed = node.parse(effect.keys_model)
    return effect.arguments(parsed)


def kernel_of(name, pixels, **parameters):
    return find_effect(name).kernel(pixels, arguments_of(name, **parameters))
