"""Recordings: a line of JSON that names the format, then one for each action."""

import json
import logging
from collections.abc import Callable, Iterable
from contextlib import suppress
from copy import deepcopy
from pathlib import Path
from typing import Any, BinaryIO

from luxcue import limits
from luxcue.errors import InputError, Problem, warning
from luxcue.inputs.action_json import action_from, fields_of, json_fields
from luxcue.loader.text import GUESSED_ENCODING, decode
from luxcue.model.show import ShowModel
from luxcue.playback.actions import Action
from luxcue.playback.command_cache import CommandCache
from luxcue.values.dates import parse_date
from luxcue.values.input_files import read_bytes
from luxcue.values.words import quote

_MARKER, _VERSION = "luxcue_recording", 1
_EXAMPLE = '{"at": 1.5, "action": "start", "cue": "flash"}'

_log = logging.getLogger("luxcue")


class Recorder:
    """An `ActionListener` that keeps the actions, up to the most that a recording can have."""

    def __init__(self, replayed: int = 0, on_added: Callable[[], None] = lambda: None) -> None:
        """`replayed` is the number of actions that the recording has besides these."""
        self.actions: list[Action] = []
        self._replayed = replayed
        self._array_room = limits.RECORDING_BYTES
        """The bytes left for arrays of values. One action may hold megabytes of them."""
        self._on_added = on_added
        self._is_full = False

    def __call__(self, action: Action, time: float, is_timed: bool) -> None:
        self._array_room -= getattr(action.arguments.get("values"), "nbytes", 0)
        if (count := self._replayed + len(self.actions)) < limits.ACTIONS and self._array_room >= 0:
            self.actions.append(Action(action.name, at=max(time, 0.0), **deepcopy(dict(action.arguments))))
            self._on_added()
        elif not self._is_full:
            self._is_full = True
            _log.warning("the recording is full at %s actions; the show plays on unrecorded", f"{count:,}")


def is_recording(first_line: bytes) -> bool:
    with suppress(InputError):
        return _MARKER in json_fields(decode(first_line, Path(), may_be_cut_off=True).text.encode())
    return False


def line_of(action: Action, tempo: float) -> bytes:
    return _line(fields_of(action, tempo))


def write_recording(actions: Iterable[Action], tempo: float, sink: BinaryIO) -> int:
    """Returns how many it wrote: all, unless that would be more bytes than can be read back."""
    size, count = sink.write(_line({_MARKER: _VERSION})), 0
    for action in actions:
        line = line_of(action, tempo)
        if size + len(line) > limits.RECORDING_BYTES:
            _log.warning(
                "the recording is full at %s bytes; actions from %g s on are left out", f"{size:,}", action.at
            )
            break
        size, count = size + sink.write(line), count + 1
    return count


def read_recording(path: Path, model: ShowModel) -> list[Action]:
    """Its actions, each checked against the show."""
    data = _read_as_utf8(path)
    if data.count(b"\n") > limits.ACTIONS + 1:
        raise InputError([Problem(f"{path}:1:1", f"this has over {limits.ACTIONS:,} actions; split it")])
    first, *lines = data.splitlines() or [b""]
    if mistake := _mistake_in_marker(first):
        raise InputError([Problem(f"{path}:1:1", mistake)])
    if lines and not data.endswith(b"\n") and _is_cut_off(lines[-1]):
        _log.warning("%s:%d:1: this last line is cut off, so it is left out", path, len(lines) + 1)
        lines.pop()
    commands = CommandCache(model)
    actions: list[Action] = []
    problems: list[Problem] = []
    for number, line in enumerate(lines, 2):
        try:
            if line.strip():
                actions.append(_action(line, commands))
        except InputError as error:
            problems += [Problem(f"{path}:{number}:1", str(problem)) for problem in error.problems]
            if len(problems) >= limits.PROBLEMS:
                break
    if problems:
        raise InputError(problems)
    return actions


def on_date(
    date: object, model: ShowModel, actions: Iterable[Action], *, place: str = "date"
) -> list[Action]:
    """The actions, played from `date` in place of any dates that they hold. With None, they are as they were."""
    if date is None:
        return list(actions)
    try:
        start = model.location.local(parse_date(date, model.location.zone))
    except InputError as error:
        raise InputError([Problem(place, str(error))]) from error
    others = (action for action in actions if getattr(action, "name", "") != "sync_date")
    return [Action("sync_date", date=start.isoformat()), *others]


def _read_as_utf8(path: Path) -> bytes:
    text, is_guessed = decode(read_bytes(path, limits.RECORDING_BYTES), path, may_be_cut_off=True)
    if is_guessed:
        line = next(number for number, line in enumerate(text.split("\n"), 1) if not line.isascii())
        _log.warning(warning(f"{path}:{line}:1", f"{GUESSED_ENCODING}; save it as UTF-8"))
    return text.encode()


def _mistake_in_marker(line: bytes) -> str | None:
    version = json_fields(line).get(_MARKER)
    if version is None:
        return f"this is not a recording; make one with --record, or start it with {json.dumps({_MARKER: _VERSION})}"
    if version not in (_VERSION, str(_VERSION)):
        return (
            f"this recording is in format {quote(version)}, and this luxcue reads {_VERSION}; upgrade luxcue"
        )
    return None


def _is_cut_off(line: bytes) -> bool:
    """Whether a power cut may have left this. It leaves the start of a line, zero bytes, or both."""
    return line.startswith((b"{", b"\0")) and line.count(b"{") + line.count(b"\0") > line.count(b"}")


def _action(line: bytes, commands: CommandCache) -> Action:
    fields = json_fields(line)
    if "action" not in fields or "at" not in fields:
        raise InputError(f"this line is not an action; write it like {_EXAMPLE}")
    action = action_from(fields)
    commands.resolve(action)
    return action


def _line(fields: dict[str, Any]) -> bytes:
    return json.dumps(fields).encode() + b"\n"
