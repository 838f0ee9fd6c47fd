"""An action as a JSON object, which is the same in a recording, over MQTT and over HTTP."""

import json
from typing import Any

from luxcue.errors import InputError
from luxcue.playback.actions import Action
from luxcue.values.plain import color_or_mapping, to_plain


def json_fields(text: bytes) -> dict[str, Any]:
    """The fields of a JSON object. Empty if the text is anything else."""
    try:
        fields = json.loads(text, object_hook=color_or_mapping)
    except (ValueError, RecursionError):
        return {}
    return fields if isinstance(fields, dict) else {}


def action_from(fields: dict[str, Any]) -> Action:
    if "action" not in fields:
        raise InputError('this is not an action; write it like {"action": "start", "cue": "flash"}')
    return Action(fields["action"], **{key: value for key, value in fields.items() if key != "action"})


def fields_of(action: Action, tempo: float) -> dict[str, Any]:
    arguments = {key: to_plain(value, tempo) for key, value in action.arguments.items()}
    return {"at": action.at, "action": action.name, **arguments}
