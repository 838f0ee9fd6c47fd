"""Splits and merges states, for when a state names cues or targets that the playing show does not have."""

from collections.abc import Collection
from dataclasses import replace
from typing import TypeVar

from luxcue.loader.targets import TargetReader
from luxcue.model.show import ShowModel
from luxcue.playback.cue_stack import CueStackState
from luxcue.playback.overrides import OverridesState
from luxcue.playback.state import PlaybackState
from luxcue.values.words import fold

T = TypeVar("T")


def split(state: PlaybackState, model: ShowModel) -> tuple[PlaybackState, PlaybackState | None]:
    """The state less the named things that `model` lacks; and a state with only those, if there are any."""
    known, unknown = (_select(state, model, wanted) for wanted in (True, False))
    return known, None if known == state else unknown


def merge(state: PlaybackState, other: PlaybackState) -> PlaybackState:
    """Adds the cues, lists, set values, variables, target masters and pixels of `other`.

    They replace any of the same name.
    """
    ours, theirs = state.cue_stack, other.cue_stack
    order = [key for key in ours.order if key not in theirs.order or key[1] not in _running(theirs, key[0])]
    for rank, key in enumerate(theirs.order):
        if key[1] in _running(theirs, key[0]):
            order.insert(rank, key)
    overrides = dict(ours.overrides)
    for name, added in theirs.overrides.items():
        own = overrides.get(name, added)
        overrides[name] = replace(own, parameters=own.parameters | added.parameters)
    masters = {master.target: master for master in (*state.masters.targets, *other.masters.targets)}
    return replace(
        state,
        masters=replace(state.masters, targets=tuple(masters[target] for target in sorted(masters))),
        cue_stack=CueStackState(
            ours.cues | theirs.cues,
            ours.lists | theirs.lists,
            tuple(order),
            ours.waiting | theirs.waiting,
            overrides,
            theirs.starts | ours.starts,
        ),
        variables=state.variables | other.variables,
        pixels=None if state.pixels is None else (*state.pixels, *(other.pixels or ())),
        values=None if state.values is None else (*state.values, *(other.values or ())),
    )


def _running(stack: CueStackState, kind: str) -> Collection[str]:
    return stack.cues if kind == "cue" else stack.lists


def _select(state: PlaybackState, model: ShowModel, known: bool) -> PlaybackState:
    """Keeps the named things that the show has, or with `known` false, those that it lacks."""
    stack, targets = state.cue_stack, TargetReader.for_actions(model.rig)

    def by_cue(things: dict[str, T]) -> dict[str, T]:
        return {name: thing for name, thing in things.items() if (name in model.cues) == known}

    def has_step(name: str, step: float | None) -> bool:
        return name in model.cuelists and step in (None, *model.cuelists[name].numbers)

    def has_target(parts: tuple[str, ...]) -> bool:
        return targets.find(parts) is not None

    selected = CueStackState(
        cues=by_cue(stack.cues),
        lists={name: each for name, each in stack.lists.items() if has_step(name, each.step) == known},
        order=stack.order,  # whole in the unknown part, so that `merge` can put things back at their ranks
        waiting=by_cue(stack.waiting),
        overrides=_select_overrides(stack.overrides, model, known),
        starts=stack.starts,
    )
    if known:
        selected = replace(
            selected, order=tuple(key for key in stack.order if key[1] in _running(selected, key[0]))
        )
    return replace(
        state,
        masters=replace(
            state.masters,
            targets=tuple(each for each in state.masters.targets if has_target(each.target) == known),
        ),
        cue_stack=selected,
        variables={
            name: each for name, each in state.variables.items() if (name in model.variables) == known
        },
        pixels=state.pixels and tuple(each for each in state.pixels if has_target(each.target) == known),
        values=state.values
        and tuple(each for each in state.values if (each.fixture in model.rig.fixtures) == known),
    )


def _select_overrides(
    states: dict[str, OverridesState], model: ShowModel, known: bool
) -> dict[str, OverridesState]:
    selected = {}
    for name, state in states.items():
        cue = model.cues.get(name)
        keys = {fold(key) for clip in cue.clips for key in clip.arguments} if cue else set()
        parameters = {key: each for key, each in state.parameters.items() if (key in keys) == known}
        level = state.level if (cue is not None) == known else OverridesState().level
        if (own := OverridesState(level, parameters)) != OverridesState():
            selected[name] = own
    return selected
