"""Compares another board's state with this board's."""

from dataclasses import fields, is_dataclass, replace
from functools import cache
from typing import Any, TypeVar, get_args, get_type_hints

from luxcue.playback.state import PlaybackState
from luxcue.playback.state_fields import IS_TIME

T = TypeVar("T")

_SAME_TIME = 0.002  # in seconds or beats: too little to be worth a jump
_SAME_NUMBER = 1e-9


def shared_part(state: PlaybackState) -> PlaybackState:
    """Each board has its own pressed pixels, values of `set_pixels`, place in the MIDI files, and triggers."""
    return replace(state, pixels=None, values=None, sequencer=None, triggers=None)


def snapped_to(own: Any, theirs: T, tolerance: float = _SAME_NUMBER) -> T:
    """`theirs`, with each number that is close to the one in `own` replaced by that.

    Parts that are then equal are not disturbed by a restore, so chips keep running their clips.
    """
    result: Any = theirs
    if isinstance(theirs, float) and isinstance(own, float):
        result = own if abs(own - theirs) <= tolerance else theirs
    elif isinstance(theirs, dict) and isinstance(own, dict):
        result = {key: snapped_to(own.get(key), value) for key, value in theirs.items()}
    elif isinstance(theirs, tuple) and isinstance(own, tuple) and len(own) == len(theirs):
        result = tuple(snapped_to(*pair, tolerance) for pair in zip(own, theirs, strict=True))
    elif is_dataclass(theirs) and type(own) is type(theirs):
        tolerances = _tolerances(own.__class__).items()
        values = {
            name: snapped_to(getattr(own, name), getattr(theirs, name), each) for name, each in tolerances
        }
        result = own.__class__(**values)
    return result  # type: ignore[no-any-return]


@cache
def _tolerances(kind: type) -> dict[str, float]:
    hints = get_type_hints(kind, include_extras=True)
    return {
        field.name: _SAME_TIME if _has_time(hints[field.name]) else _SAME_NUMBER for field in fields(kind)
    }


def _has_time(annotation: object) -> bool:
    return annotation is IS_TIME or any(map(_has_time, get_args(annotation)))
