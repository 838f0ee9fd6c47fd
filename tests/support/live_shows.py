"""Shows to play on: a few virtual channels with gamma 1, so that light is value."""

import numpy as np

import luxcue


def live_show(order="w", **keys):
    rig = {
        "devices": {"sketch": {"type": "virtual", "channels": 4 * len(order)}},
        "fixtures": {"bar": {"device": "sketch", "count": 4, "order": order, "gamma": 1}},
    }
    return luxcue.Show(rig, **keys)


def solid(level=1, target="bar", **keys):
    return {"target": target, "effect": "solid", "level": level, **keys}


def perform(show, *actions, duration=10):
    """A row of light for each frame, at 100 fps. An action is (time, name) or (time, name, arguments)."""
    listed = [luxcue.Action(name, at=at, **(rest[0] if rest else {})) for at, name, *rest in actions]
    return np.array(list(show.frames(actions=listed, duration=duration)))


def at(light, *times, channel=0):
    return [float(light[round(100 * t), channel]) for t in times]
