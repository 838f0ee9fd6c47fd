"""What each line on the control socket means, and its answer."""

from collections.abc import Iterator, Sequence
from typing import Any

from luxcue.engine import Engine
from luxcue.errors import InputError, printable
from luxcue.inputs.action_json import actions_from, json_value
from luxcue.inputs.recording import is_recording
from luxcue.loader.action_arguments import ARGUMENTS, argument_order, required_arguments
from luxcue.model.show import ShowModel
from luxcue.playback.actions import Action
from luxcue.status import Status
from luxcue.values.time import format_time
from luxcue.values.words import fold, pick, quote

_LISTS = ("values", "range", "target", "setting")
"""Arguments that `luxcue send` takes as JSON, if they are a list or null."""
_DIGIT_FLAGS = {"1": True, "0": False}


def answer(line: bytes, engine: Engine) -> dict[str, object]:
    """The requests `send` and `summary` belong to the commands, which stay quick by leaving all the work here."""
    try:
        match value := json_value(line):
            case {"request": "status"}:
                return {"ok": True, "status": engine.status()}
            case {"request": "summary"}:
                return {"ok": True, "lines": list(map(printable, _summary(engine.status())))}
            case {"request": "send", "words": [name, *words]}:
                _refuse_a_name_alone(name, engine.model)
                engine.do(action_from_words(name, list(map(str, words))))
            case {"request": unknown}:
                raise InputError(f'unknown request {quote(unknown)}; write {{"request": "status"}}')
            case {"action": _} | [*_]:
                engine.do(*actions_from(value, engine.show.commands))
            case _ if not is_recording(line):
                actions_from(value, engine.show.commands)  # it says what an action looks like
    except InputError as error:
        return refusal(str(error))
    return {"ok": True}


def refusal(reason: str) -> dict[str, object]:
    return {"ok": False, "error": reason}


def action_from_words(word: str, words: Sequence[str]) -> Action:
    """From `ACTION [VALUE...] [NAME=VALUE...]`. A required value may contain `=`, unless it starts like a name."""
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
    if len(values) > len(rest):
        takes = ", ".join(keys.values()) or "none"
        raise InputError(f"{quote(values[len(rest)])} is an argument too many; {name} takes {takes}")
    if "at" in named:
        raise InputError("an action is done when it arrives; leave out `at`")
    arguments = dict(zip(rest, values, strict=False)) | named
    return Action(name, **{key: _converted(key, text) for key, text in arguments.items()})


def _refuse_a_name_alone(word: object, model: ShowModel) -> None:
    if isinstance(word, str) and fold(word) not in map(fold, ARGUMENTS):
        if word in model.cues:
            raise InputError(f"{quote(word)} is a cue, not an action; write `start` or `release` before it")
        if word in model.variables:
            raise InputError(f"{quote(word)} is a variable, not an action; write `assign` before it")


def _converted(key: str, text: str) -> Any:
    if key in _LISTS and (text == "null" or text.startswith("[")):
        return json_value(text.encode(errors="replace")) or (None if text == "null" else text)
    return _DIGIT_FLAGS.get(text, text) if key == "on" else text


def _summary(status: Status) -> Iterator[str]:
    where = " on simulated chips" if status["sim"] else ""
    length = f" of {format_time(status['duration'])}" if status["duration"] else ""
    doing = "paused" if status["paused"] else "playing"
    yield f"{status['title'] or 'The show'} is {doing}{where} at {format_time(round(status['time'], 1))}{length}"
    masters = [
        f"{status['master']:.0%}",
        *(f"{name} {level:.0%}" for name, level in status["groups"].items()),
    ]
    yield f"master: {', '.join(masters)}{'; blackout' if status['blackout'] else ''}"
    if status["date"]:
        yield f"date: {status['date'].replace('T', ' ')}"
    yield f"cues: {', '.join(status['cues']) or 'none'}"
    for name, step in status["steps"].items():
        yield f"list {name}: {'not started' if step is None else f'step {step:g}'}"
    for name, value in status["variables"].items():
        yield f"${name}: {value if isinstance(value, str) else f'{value:g}'}"
    yield from (f"fault: {name}: {fault}" for name, fault in status["faults"].items())
    yield from (f"the reload failed: {problem}" for problem in status["problems"])
