"""The messages on the broker: actions, and the state that boards share."""

import json
from dataclasses import dataclass
from typing import Annotated

from pydantic import Field, TypeAdapter, ValidationError

from luxcue.errors import InputError
from luxcue.inputs.action_json import action_from, json_fields
from luxcue.playback.actions import Action
from luxcue.playback.state import PlaybackState
from luxcue.values.words import quote

_ACTION_BYTES, _STATE_BYTES = 16_384, 262_144
_LATEST_UNIX_S = 1e11

_UnixTime = Annotated[float, Field(ge=0, le=_LATEST_UNIX_S)]


@dataclass(frozen=True)
class SharedState:
    playback: PlaybackState
    at: _UnixTime
    """When `playback` was saved."""
    began: _UnixTime
    """When the board that first published this state began to play."""
    revision: Annotated[int, Field(ge=0, lt=2**53)]
    """How many changes it has been through."""


_STATE = TypeAdapter(SharedState)


def read_action(payload: bytes) -> tuple[Action, float | None]:
    """The action, and the Unix time at which to do it."""
    check_action_size(payload)
    fields = json_fields(payload)
    at = fields.pop("at", None)
    if at is not None and not (type(at) in (int, float) and 0 <= at <= _LATEST_UNIX_S):
        raise InputError(f"{quote(at)} is not a Unix time; give `at` as a number of seconds since 1970")
    return action_from(fields), at


def read_state(payload: bytes) -> SharedState:
    _check_size(payload, _STATE_BYTES)
    try:
        return _STATE.validate_json(payload)
    except ValidationError as error:
        raise InputError(
            "this is not a board's state; leave that topic to the boards, and give them all the same release"
        ) from error


def write_state(state: SharedState) -> str:
    """A parameter that a program has set to an object with no JSON form is sent as null."""
    return json.dumps(
        _STATE.dump_python(state, exclude_defaults=True), separators=(",", ":"), default=lambda _: None
    )


def check_action_size(payload: bytes) -> None:
    _check_size(payload, _ACTION_BYTES)


def _check_size(payload: bytes, most: int) -> None:
    if len(payload) > most:
        raise InputError(f"this has {len(payload):,} bytes; send at most {most:,}")
