"""Saves and restores the variables that actions have changed."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from luxcue.effects.modulators import LiveValue
from luxcue.errors import InputError
from luxcue.model.variables import Variable
from luxcue.playback.state_fields import Elapsed
from luxcue.render.variables import Variables
from luxcue.values.plain import from_plain, to_plain
from luxcue.values.time import Musical


@dataclass(frozen=True)
class VariableState:
    value: Any
    """In JSON's types. During a fade, the value at its end."""
    present: Any = None
    """During a fade, the value that it has reached."""
    remaining: Elapsed = 0.0


def save_variables(variables: Variables, now: float, tempo: float) -> dict[str, VariableState]:
    """A variable that has the value which the show states is left out."""
    states = {}
    for variable, live in zip(variables.variables, variables.values, strict=True):
        if live.start < live.end and now < live.end:
            present = to_plain(live.at(now), tempo)
            states[variable.name] = VariableState(to_plain(live.value, tempo), present, live.end - now)
        elif variable.kind != "clock" and live.value != variable.initial:
            states[variable.name] = VariableState(to_plain(live.value, tempo))
    return states


def restore_variables(
    variables: Variables, now: float, tempo: float, states: Mapping[str, VariableState]
) -> None:
    """A saved value that no longer fits its variable is left out."""
    own = save_variables(variables, now, tempo)
    for variable in variables.variables:
        saved = states.get(variable.name)
        if variable.kind != "clock" and saved != own.get(variable.name):
            live = LiveValue(variable.initial)
            with suppress(InputError):
                live = _restored(variable, now, tempo, saved) if saved else live
            variables.put(variable, live)


def _restored(variable: Variable, now: float, tempo: float, saved: VariableState) -> LiveValue:
    value = variable.parse(from_plain(saved.value), tempo)
    if isinstance(value, Musical) != isinstance(variable.initial, Musical):
        raise InputError("it is on another clock")
    if saved.present is None or not variable.can_fade:
        return LiveValue(value)
    return LiveValue(value, variable.parse(from_plain(saved.present), tempo), now, now + saved.remaining)
