"""Staggers and moving values in plain float64, written from docs/composing.md, one part at a time.

Clips are Python data with numbers for times and levels, and tuples from 0 to 255 for colours.
"""

import math

import numpy as np

import luxcue
from luxcue.effects.pixels import Geometry
from tests.support.effect_bench import arguments_of
from tests.support.reference_effects import (
    CURVES,
    REFERENCES,
    TIME_EPSILON,
    from_oklab,
    lerp,
    mix_in_hsv,
    phase,
    to_oklab,
)
from tests.support.reference_show import BLENDS

WAVES = {
    "sine": lambda p: (1 - math.cos(2 * math.pi * p)) / 2,
    "triangle": lambda p: 1 - abs(2 * p - 1),
    "saw": lambda p: p,
    "square": lambda p: float(p >= 0.5),
}


def fixed(value):
    return np.divide(value, 255) if isinstance(value, tuple) else value


def between(a, b, u, space):
    if space == "oklab":
        return from_oklab(lerp(to_oklab(a), to_oklab(b), u))
    return mix_in_hsv(a, b, u) if space == "hsv" else lerp(a, b, u)


def in_range(stops, share, space=None):
    place = share * (len(stops) - 1)
    index = min(int(place), len(stops) - 2)
    return between(fixed(stops[index]), fixed(stops[index + 1]), place - index, space)


def value_at(value, t, variables):
    """`variables` are levels, by name."""
    if "wave" in value:
        return in_range(value["range"], WAVES[value["wave"]](phase(t, value["period"])), value.get("space"))
    if "variable" in value:
        return in_range(value["range"], variables[value["variable"]], value.get("space"))
    keys = value["keys"]
    now = phase(t, keys[-1]["at"]) * keys[-1]["at"] if value.get("loop") else t
    reached = sum(key["at"] <= now + TIME_EPSILON for key in keys)
    if reached in (0, len(keys)):
        return fixed(keys[-1 if reached else 0]["value"])
    before, key = keys[reached - 1], keys[reached]
    u = max(now - before["at"], 0) / (key["at"] - before["at"])
    eased = 0 if key["curve"] == "step" else CURVES[key["curve"]](u)
    return between(fixed(before["value"]), fixed(key["value"]), eased, value.get("space"))


def delays_of(places, stagger):
    """`places` says how far each part lies in the stagger's direction."""
    places = np.round(places, 9)
    if "each" in stagger:
        return np.searchsorted(np.unique(places), places) * stagger["each"]
    return (places - places.min()) / (np.ptp(places) or 1) * stagger["over"]


def parts_of(positions, fixtures, stagger):
    """Each part's pixels and its delay. `fixtures` has the pixels of each fixture."""
    if stagger is None:
        return [(list(range(len(positions))), 0)]
    parts = fixtures if stagger.get("by") == "fixture" else [[pixel] for pixel in range(len(positions))]
    centres = np.array([positions[part].mean(axis=0) for part in parts])
    radii = np.hypot(*(centres - (positions.min(axis=0) + positions.max(axis=0)) / 2).T)
    order, y = np.arange(len(parts)), centres[:, 1]
    places = {"forward": order, "backward": -order, "down": y, "up": -y, "outward": radii, "inward": -radii}
    return list(zip(parts, delays_of(places[stagger.get("direction", "forward")], stagger), strict=True))


def composed(under, positions, fixtures, clip, parameters, t, variables):
    """The values of `under`, with the clip painted on them at time `t`."""
    values, duration = np.array(under, float), clip.get("duration", math.inf)
    moving = {key: value for key, value in parameters.items() if isinstance(value, dict)}
    arguments = arguments_of(
        clip["effect"], **{key: value for key, value in parameters.items() if key not in moving}
    )
    for pixels, delay in parts_of(positions, fixtures, clip.get("stagger")):
        elapsed = t - clip["at"] - delay
        if not 0 <= elapsed + TIME_EPSILON < duration:
            continue
        for key, value in moving.items():
            now = value_at(value, elapsed, variables)
            is_whole = isinstance(arguments.get(key), int)
            now = luxcue.Color(*now) if np.ndim(now) else math.floor(now + 0.5) if is_whole else float(now)
            arguments["from_" if key == "from" else key] = now
        level = (
            value_at(clip["level"], elapsed, variables) if isinstance(clip["level"], dict) else clip["level"]
        )
        picture = level * REFERENCES[clip["effect"]](
            elapsed, duration, Geometry(positions[pixels]), **arguments
        )
        rising = elapsed / clip["fade_in"] if clip.get("fade_in") else 1
        falling = (duration - elapsed) / clip["fade_out"] if clip.get("fade_out") else 1
        values[pixels] += min(rising, falling, 1) * (
            BLENDS[clip["blend"]](values[pixels], picture) - values[pixels]
        )
    return values
