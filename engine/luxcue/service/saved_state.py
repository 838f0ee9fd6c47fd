"""The state file's format, which later releases must go on reading.

It is a small part of a `PlaybackState`, under names of its own, so that `PlaybackState` stays free to change. It has
no times: a fade is saved as its end, and a cue starts again from its beginning.
"""

import json
import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Any, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from luxcue.errors import InputError, printable
from luxcue.inputs.action_json import json_fields
from luxcue.model.show import ShowModel
from luxcue.model.track import end_of
from luxcue.model.triggers import FixedAction
from luxcue.playback.cue_instance import Age, CueInstanceState
from luxcue.playback.cue_stack import CueStackState
from luxcue.playback.masters import MastersState, TargetMasterState
from luxcue.playback.overrides import OverridesState, ParameterState
from luxcue.playback.running_cue import RunningCueState
from luxcue.playback.running_list import RunningListState
from luxcue.playback.show_triggers import TriggersState
from luxcue.playback.state import PlaybackState
from luxcue.playback.state_fields import Fraction
from luxcue.playback.transition_state import TransitionState
from luxcue.playback.trigger_map import HeldState
from luxcue.playback.variable_state import VariableState
from luxcue.values.words import quote

_MARKER, _VERSION = "luxcue_state", 1
_FULL = TransitionState(1.0)


class _Part(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)


class _Cue(_Part):
    cue: str
    level: Fraction = 1.0
    spans: tuple[str, ...] = ()
    """The digests of the spans that hold it."""


class _Step(_Part):
    cuelist: str
    step: float
    follows: bool = False
    """Whether the step is going to follow on."""


class _Group(_Part):
    target: tuple[str, ...]
    level: Fraction


class SavedState(_Part):
    show: str
    running: tuple[_Cue | _Step, ...] = ()
    """From the bottom up."""
    master: Fraction = 1.0
    groups: tuple[_Group, ...] = ()
    blackout: bool = False
    variables: dict[str, Any] = {}
    """Those that differ from what the show states."""
    parameters: dict[str, dict[str, Any]] = {}
    """The values of the `set` action, by cue."""
    cue_levels: dict[str, Fraction] = {}
    """The same for the parameter `level`."""
    fired: dict[str, Annotated[float, Field(ge=-1e8, le=1e12)]] = {}
    """As in `TriggersState`."""

    @classmethod
    def of(cls, model: ShowModel, state: PlaybackState) -> Self:
        overrides = state.cue_stack.overrides.items()
        return cls(
            show=_show_name(model),
            running=tuple(_running(state)),
            master=state.masters.grand.level,
            groups=tuple(
                _Group(target=each.target, level=each.level.level) for each in state.masters.targets
            ),
            blackout=state.masters.blackout,
            variables={name: each.value for name, each in state.variables.items()},
            parameters={
                cue: {key: parameter.value for key, parameter in each.parameters.items()}
                for cue, each in overrides
                if each.parameters
            },
            cue_levels={cue: each.level.level for cue, each in overrides if each.level.level != 1},
            fired=state.triggers.fired if state.triggers else {},
        )

    @classmethod
    def read(cls, data: bytes) -> Self:
        """Raises InputError with the cause alone."""
        version = json_fields(data).get(_MARKER)
        if version is None:
            raise InputError("it is damaged, or is not a state file")
        if version != _VERSION:
            raise InputError(f"it is in format {quote(version)}, and this luxcue reads {_VERSION}")
        try:  # `json_fields` has turned colours into objects, so the plain form is read again
            return cls.model_validate({key: each for key, each in json.loads(data).items() if key != _MARKER})
        except ValidationError as error:
            raise InputError(f"it is damaged at {quote(error.errors()[0]['loc'][0])}") from error

    def to_bytes(self) -> bytes:
        """A parameter that a program has set to an object with no JSON form is written as null."""
        fields = {_MARKER: _VERSION} | self.model_dump(exclude_defaults=True)
        return json.dumps(fields, indent=2, default=lambda _: None).encode() + b"\n"

    def is_from(self, model: ShowModel) -> bool:
        """An edited show is the same show, unless it has none of the cues, lists and variables that are named here."""
        running = (each.cue if isinstance(each, _Cue) else each.cuelist for each in self.running)
        named = {*running, *self.variables}
        shares_names = not named or not named.isdisjoint([*model.cues, *model.cuelists, *model.variables])
        return self.show == _show_name(model) and shares_names

    def without_ended(self, model: ShowModel, age_s: float) -> Self:
        """Leaves out the cues that would have ended by themselves in this much time."""
        ended = {
            name
            for name, cue in model.cues.items()
            if min(cue.duration or math.inf, end_of(cue.items)) < age_s
        }
        running = tuple(each for each in self.running if not (isinstance(each, _Cue) and each.cue in ended))
        return self.model_copy(update={"running": running})

    def values(self) -> dict[tuple[str, ...], object]:
        """The variables and the set values, each under a key of its own. These may keep moving."""
        values: dict[tuple[str, ...], object] = {(name,): each for name, each in self.variables.items()}
        values |= {(cue, "level"): level for cue, level in self.cue_levels.items()}
        return values | {
            (cue, key): each for cue, own in self.parameters.items() for key, each in own.items()
        }

    def without_values(self) -> Self:
        return self.model_copy(update={"variables": {}, "parameters": {}, "cue_levels": {}})

    def applied_to(self, state: PlaybackState) -> PlaybackState:
        cues = [each for each in self.running if isinstance(each, _Cue)]
        steps = [each for each in self.running if isinstance(each, _Step)]
        stack = CueStackState(
            cues={each.cue: RunningCueState(CueInstanceState(Age(), each.level), _FULL) for each in cues},
            lists={
                each.cuelist: RunningListState(
                    each.step, None, _FULL, _FULL, (), Age() if each.follows else None
                )
                for each in steps
            },
            order=tuple(
                ("cue", each.cue) if isinstance(each, _Cue) else ("list", each.cuelist)
                for each in self.running
            ),
            overrides={
                cue: OverridesState(
                    TransitionState(self.cue_levels.get(cue, 1.0)),
                    {key: ParameterState(value) for key, value in self.parameters.get(cue, {}).items()},
                )
                for cue in (*self.parameters, *self.cue_levels)
            },
        )
        groups = tuple(TargetMasterState(each.target, TransitionState(each.level)) for each in self.groups)
        held = tuple(
            HeldState("during", span, each.cue, FixedAction("release", {"cue": each.cue}))
            for each in cues
            for span in each.spans
        )
        return replace(
            state,
            cue_stack=stack,
            masters=MastersState(TransitionState(self.master), self.blackout, groups),
            variables={name: VariableState(value) for name, value in self.variables.items()},
            triggers=TriggersState(self.fired, held=held),
        )


def _show_name(model: ShowModel) -> str:
    """Its title, or else the name of its file."""
    return model.settings.title or (printable(model.path.name) if model.path else "")


def _running(state: PlaybackState) -> Iterator[_Cue | _Step]:
    """A cue that only a GPIO line holds is left out, because the line is read again at the start."""
    stack, held = state.cue_stack, state.triggers.held if state.triggers else ()
    levels = {name: each.instance.level for name, each in stack.cues.items() if each.opacity.level == 1}
    levels |= {name: each.level for name, each in stack.waiting.items()}
    for kind, name in dict.fromkeys([*stack.order, *(("cue", name) for name in stack.waiting)]):
        if kind == "list":
            if (step := stack.lists[name].step) is not None:
                yield _Step(cuelist=name, step=step, follows=stack.lists[name].follow_age is not None)
        elif name in levels:
            holders = [each for each in held if each.thing == name]
            spans = tuple(str(each.control) for each in holders if each.kind == "during")
            if spans or not holders:
                yield _Cue(cue=name, level=levels[name], spans=spans)
