"""An action as the words that follow `luxcue send`."""

from collections.abc import Sequence
from typing import Any

from luxcue.errors import InputError
from luxcue.inputs.action_json import json_value, refuse_at
from luxcue.loader.action_arguments import ARGUMENTS, argument_order, name_values, required_arguments
from luxcue.model.show import ShowModel
from luxcue.playback.actions import Action
from luxcue.values.words import fold, pick, quote

_LISTS = ("values", "range", "target", "setting")
"""Arguments that `luxcue send` takes as JSON, if they are a list or null."""
_DIGIT_FLAGS = {"1": True, "0": False}


def action_from_words(word: str, words: Sequence[str]) -> Action:
    """From `ACTION [VALUE...] [NAME=VALUE...]`.

    A required value may contain `=`, unless an argument's name comes before it.
    """
    name = pick(word, ARGUMENTS, "action")
    keys, required = {fold(key): key for key in argument_order(name)}, required_arguments(name)
    named: dict[str, str] = {}
    values: list[str] = []
    for each in words:
        key, equals, value = each.partition("=")
        has_required = len(values) + len(named.keys() & required) >= len(required)
        if equals and (fold(key) in keys or (has_required and key.isidentifier())):
            if (key := keys.get(fold(key), key)) in named:
                raise InputError(f"`{key}` is given twice; remove one")
            named[key] = value
        else:
            values.append(each)
    rest = [key for key in keys.values() if key not in named]
    arguments = name_values(name, rest, values) | named
    refuse_at(arguments)
    return Action(name, **{key: _converted(key, text) for key, text in arguments.items()})


def refuse_a_name_alone(word: object, model: ShowModel) -> None:
    """Gives a better message than "unknown action" if the first word names a cue or a variable."""
    if isinstance(word, str) and fold(word) not in map(fold, ARGUMENTS):
        if word in model.cues:
            raise InputError(f"{quote(word)} is a cue, not an action; write `start` or `release` before it")
        if word in model.variables:
            raise InputError(f"{quote(word)} is a variable, not an action; write `assign` before it")


def _converted(key: str, text: str) -> Any:
    if key in _LISTS and (text == "null" or text.startswith("[")):
        return json_value(text.encode(errors="replace")) or (None if text == "null" else text)
    return _DIGIT_FLAGS.get(text, text) if key == "on" else text
