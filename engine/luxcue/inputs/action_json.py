"""An action as a JSON object, which is the same in a recording, over MQTT, HTTP and the control socket."""

import json
from typing import Any

from luxcue import limits
from luxcue.errors import InputError, Problem
from luxcue.playback.actions import Action
from luxcue.playback.command_cache import CommandCache
from luxcue.values.plain import color_or_mapping, to_plain


def json_value(text: bytes) -> Any:
    """None if the text is not JSON."""
    try:
        return json.loads(text, object_hook=color_or_mapping)
    except (ValueError, RecursionError):
        return None


def json_fields(text: bytes) -> dict[str, Any]:
    """The fields of a JSON object. Empty if the text is anything else."""
    return fields if isinstance(fields := json_value(text), dict) else {}


def actions_from(value: object, commands: CommandCache) -> list[Action]:
    """One action, or a list. Those of a list are checked here, so that each mistake can name its place in the list."""
    if not (isinstance(value, list) and value):
        return [action_from(value)]
    if len(value) > limits.ACTION_LIST:
        raise InputError(f"this list has {len(value):,} actions; send at most {limits.ACTION_LIST:,}")
    actions = []
    for index, fields in enumerate(value):
        try:
            actions.append(action_from(fields))
            commands.resolve(actions[-1])
        except InputError as error:
            raise InputError(Problem(f"[{index}]", str(problem)) for problem in error.problems) from error
    return actions


def action_from(fields: object) -> Action:
    if not isinstance(fields, dict) or "action" not in fields:
        raise InputError('this is not an action; write it like {"action": "start", "cue": "flash"}')
    return Action(fields["action"], **{key: value for key, value in fields.items() if key != "action"})


def refuse_at(fields: object) -> None:
    """For an input that does each action as it arrives."""
    if isinstance(fields, dict) and "at" in fields:
        raise InputError("an action is done when it arrives; leave out `at`")


def fields_of(action: Action, tempo: float) -> dict[str, Any]:
    arguments = {key: to_plain(value, tempo) for key, value in action.arguments.items()}
    return {"at": action.at, "action": action.name, **arguments}
