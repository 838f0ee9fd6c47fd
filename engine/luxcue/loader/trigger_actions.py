"""Reads a trigger's `do`: an action's name, a mapping of `action` and its arguments, or a list of those."""

from collections.abc import Mapping
from contextlib import suppress
from copy import deepcopy
from typing import Any

from luxcue.errors import InputError
from luxcue.loader.action_arguments import ARGUMENTS, TRIGGER_CAUSES, required_arguments
from luxcue.loader.show_names import AlreadyReported
from luxcue.model.triggers import FixedAction, FixedActions
from luxcue.values.error_messages import unknown_key
from luxcue.values.node import Node, keys_of
from luxcue.values.words import fold, nearest, pick, quote

_EXAMPLE = "{action: start, cue: flash}"


def read_actions(node: Node, context: Mapping[str, Any]) -> FixedActions | None:
    """`context` is the one that `ARGUMENTS` need. The result is None if an action has a mistake."""
    if not (items := node.one_or_more()):
        node.report(f"this list is empty; add an action like {_EXAMPLE}")
    actions = []
    for item in items:
        with suppress(AlreadyReported):
            if action := _read_action(item, context):
                actions.append(action)
    return FixedActions(tuple(actions)) if len(actions) == len(items) else None


def _pick_action(word: object) -> str:
    if (name := pick(word, ARGUMENTS, "action")) in TRIGGER_CAUSES:
        raise InputError(f"`{name}` sets triggers off, so a trigger cannot do it; do their actions instead")
    return name


def _read_action(node: Node, context: Mapping[str, Any]) -> FixedAction | None:
    if isinstance(node.value, str):
        return _read_name_alone(node, context)
    if not isinstance(node.value, Mapping):
        node.report(f"{quote(node.value)} is not an action; write one like {_EXAMPLE}")
        return None
    if "action" not in node:
        node.report(f"'action' is missing; write it like {_EXAMPLE}")
        return None
    if not (name := node["action"].attempt(_pick_action, node["action"].value)):
        return None
    keys = keys_of(ARGUMENTS[name])
    # An unknown key may be a misspelled argument, so the others are not checked without it.
    if unknown := [key for key in map(str, node.value) if fold(key) not in (*keys, "action")]:
        for key in unknown:
            none_taken = f"unknown key {quote(key)}; `{name}` takes no arguments, so remove it"
            node[key].report_key(unknown_key(key, keys.values()) if keys else none_taken)
        return None
    if not node.parse(ARGUMENTS[name], skip=["action"], context=context):
        return None
    return FixedAction(name, {key: deepcopy(node[key].value) for key in keys.values() if key in node})


def _read_name_alone(node: Node, context: Mapping[str, Any]) -> FixedAction | None:
    first, _, rest = node.value.strip().partition(" ")
    if rest and first in ARGUMENTS and nearest(node.value, ARGUMENTS) in (None, first):
        node.report(f"an action's arguments need their names; write it like {_EXAMPLE}")
        return None
    if not (name := node.attempt(_pick_action, node.value)):
        return None
    if required := required_arguments(name):
        arguments = ", ".join(f"{key}: {key.upper()}" for key in required)
        node.report(f"`{name}` needs arguments; write it like {{action: {name}, {arguments}}}")
        return None
    return FixedAction(name, {}) if node.with_value({}).parse(ARGUMENTS[name], context=context) else None
