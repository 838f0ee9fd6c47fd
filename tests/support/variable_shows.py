"""A show with variables of most kinds."""

from tests.support.live_shows import live_show

VARIABLES = {
    "battery": {"level": "100%"},
    "tint": {"color": "red"},
    "floor": {"number": 0, "range": [0, 8]},
    "heat": {"number": -4.5},
    "pace": {"time": "4s"},
    "beats": {"time": "4 beats"},
    "message": {"text": "Hello"},
}


def show_with(*clips, order="w", **keys):
    return live_show(order, **{"variables": VARIABLES, "timeline": list(clips), "duration": "forever"} | keys)


def assign(at, variable, value, **more):
    return at, "assign", {"variable": variable, "value": value, **more}
