"""An action as a JSON object, which is the same in a recording, over MQTT and over HTTP."""

import json
from datetime import timedelta
from typing import Any

import numpy as np

from luxcue.errors import InputError
from luxcue.playback.actions import Action
from luxcue.values.color import Color
from luxcue.values.time import Musical


def json_fields(text: bytes) -> dict[str, Any]:
    """None at all, unless the text is a JSON object."""
    try:
        fields = json.loads(text, object_hook=_revived)
    except (ValueError, RecursionError):
        return {}
    return fields if isinstance(fields, dict) else {}


def action_from(fields: dict[str, Any]) -> Action:
    if "action" not in fields:
        raise InputError('this is not an action; write it like {"action": "start", "cue": "flash"}')
    return Action(fields["action"], **{key: value for key, value in fields.items() if key != "action"})


def fields_of(action: Action, tempo: float) -> dict[str, Any]:
    arguments = {key: _plain(value, tempo) for key, value in action.arguments.items()}
    return {"at": action.at, "action": action.name, **arguments}


def _plain(value: object, tempo: float) -> object:
    """Left to JSON, a time in beats would stop following the tempo, and a colour would be read as running to 255."""
    if isinstance(value, Musical):
        return f"{value * tempo / 60!r} beats"
    if isinstance(value, Color):
        return {part: float(level) for part, level in value._asdict().items()}
    if isinstance(value, timedelta):
        return value.total_seconds()
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, list | tuple):
        return [_plain(item, tempo) for item in value]
    return value


def _revived(fields: dict[str, Any]) -> object:
    return Color(**fields) if fields.keys() == set(Color._fields) else fields
