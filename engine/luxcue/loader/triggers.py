"""Reads triggers."""

import json
from collections.abc import Callable, Mapping
from contextlib import suppress
from copy import deepcopy
from dataclasses import replace
from typing import Annotated, Any, Literal

from pydantic import WrapValidator

from luxcue import limits
from luxcue.loader.calendar_keys import LIMIT_KEYS, read_calendar_keys
from luxcue.loader.cues import CueReader
from luxcue.loader.line_keys import LineReader
from luxcue.loader.modulators import is_modulator, read_color_variable
from luxcue.loader.ranges import Space
from luxcue.loader.show_names import AlreadyReported, ShowNames, VariableNames
from luxcue.loader.targets import TargetReader
from luxcue.loader.trigger_actions import read_actions
from luxcue.loader.trigger_sources import SOURCE_KEYS, SOURCES, noun, read_source
from luxcue.loader.value_mappings import read_mapping, read_setting, written_target
from luxcue.model.calendar import Location
from luxcue.model.cues import Cue, CueList
from luxcue.model.triggers import (
    ENCODERS,
    FINE,
    AdjustValue,
    FixedAction,
    FixedActions,
    PressPixels,
    Response,
    StartCues,
    Trigger,
    TriggerSource,
)
from luxcue.values.color import WHITE, Color
from luxcue.values.digests import sha256
from luxcue.values.error_messages import unknown_key
from luxcue.values.node import KeysModel, Node
from luxcue.values.time import Time
from luxcue.values.words import Flag, fold, keyword, quote

RESPONSES = {
    "cue": ("mode", "velocity"),
    "release": (),
    "go": (),
    "back": (),
    "pixels": ("mode", "color", "fade_out", "velocity"),
    "do": (),
    "set": ("range", "space"),
}
"""What a trigger can do, and the keys that go with each."""
_OPTIONS = tuple(dict.fromkeys(key for keys in RESPONSES.values() for key in keys))
_FOLDED_KEYS = frozenset(map(fold, (*SOURCES, *SOURCE_KEYS, *LIMIT_KEYS, *RESPONSES, *_OPTIONS)))
_ONCE_FADE_OUT_S = 0.25


def _color_or_variable(value: object, parse: Callable[[object], Color]) -> object:
    """A variable is kept as it was written, and is checked later, when its place is known."""
    return deepcopy(value) if is_modulator(value) else parse(value)


class TriggerOptions(KeysModel):
    """A key that is None has a default that depends on the rest of the trigger."""

    mode: Annotated[Literal["once", "hold", "toggle"], keyword("once", "hold", "toggle")] | None = None
    velocity: Flag | None = None
    color: Annotated[Color, WrapValidator(_color_or_variable)] = WHITE
    space: Space | None = None
    fade_out: Time | None = None


class TriggerReader:
    def __init__(
        self,
        targets: TargetReader | None,
        cues: CueReader,
        variables: VariableNames,
        lines: LineReader,
        location: Location | None,
        context: Mapping[str, Any],
        show: Node | None = None,
    ) -> None:
        """`show` is given if the cues were read along with these triggers, and so may have had mistakes."""
        self._names = ShowNames(cues.cues, cues.lists, variables, targets, show)
        self._context = {**context, "names": self._names}
        self._lines, self._location = lines, location

    def read(self, node: Node) -> Trigger | None:
        """The trigger at `node`, or None once its mistakes are reported."""
        if not isinstance(node.value, Mapping):
            node.report(f"{quote(node.value)} is not a trigger; write one like {{note: C4, cue: flash}}")
            return None
        mistakes = node.mistakes
        _check_keys(node)
        if node.mistakes > mistakes:  # what the other keys mean may depend on the unknown one
            return None
        kind = _one_of(node, tuple(SOURCES), "listens for")
        does = _one_of(node, tuple(RESPONSES), "does")
        source = read_source(node, kind) if kind else None
        response = None
        with suppress(AlreadyReported):
            source = source and read_calendar_keys(node, source, self._location)
            response = self._response(node, does, source) if does else None
        if source and kind == "gpio":
            source = self._lines.read(node, source, keep=bool(response) and node.mistakes == mistakes)
        if not (source and response) or node.mistakes > mistakes:
            return None
        text = _digest(node, self._location) if source.schedule else source.text
        return Trigger(source._replace(text=text, place=node.place), response)

    def _response(self, node: Node, does: str, source: TriggerSource | None) -> Response | None:
        own, allowed = node[does], RESPONSES[does]
        for key in _OPTIONS:
            if key in node and key not in allowed:
                owners = " or ".join(f"`{name}`" for name, keys in RESPONSES.items() if key in keys)
                node[key].report_key(f"{quote(key)} goes with {owners}, not with `{does}`; remove it")
        parsed = {fold(key) for key in allowed if key != "range"}
        skip = [key for key in map(str, node.value) if fold(key) not in parsed]
        options = node.parse(TriggerOptions, skip=skip, context=self._context)
        if source and _check_source_fits(node, source, does) and options:
            _check_options_fit(node, source.kind, does, options)
        match does:
            case "cue":
                return self._start_cues(own, source, options or TriggerOptions())
            case "pixels":
                return self._press_pixels(own, node["color"], source, options or TriggerOptions())
            case "set":
                return self._move_value(node, source, options or TriggerOptions())
            case "do":
                return read_actions(own, self._context)
        key, find = ("cue", self._names.cue) if does == "release" else ("cuelist", self._names.cuelist)
        name = _find_name(own, find)
        return FixedActions((FixedAction(does, {key: name}),)) if name else None

    def _start_cues(self, node: Node, source: TriggerSource | None, options: TriggerOptions) -> StartCues:
        names = node.one_or_more()
        if source and len(names) not in (1, count := len(source.numbers)):
            fix = f"name one cue, or list {count}" if count > 1 else "name one cue, or give it a range"
            node.report(f"{len(names)} cues do not match this trigger's `{source.kind}`; {fix}")
        cues = [_find_name(name, self._names.cue) for name in names]
        exclusive = source is not None and SOURCES[source.kind].is_selector and len(cues) > 1
        mode = options.mode or (SOURCES[source.kind].cue_mode if source else "once")
        return StartCues(tuple(filter(None, cues)), mode, bool(options.velocity), exclusive)

    def _press_pixels(
        self, node: Node, color: Node, source: TriggerSource | None, options: TriggerOptions
    ) -> PressPixels | None:
        if is_modulator(color.value):
            read_color_variable(color, self._names.variables.find, self._context["tempo"])
        if not (target := self._names.targets.read(node)):
            return None
        pixels = tuple(target.indices[:128].tolist())
        velocity = source is not None and SOURCES[source.kind].has_velocity and options.velocity is not False
        is_held = options.mode != "once"
        fade_out = options.fade_out or (0.0 if is_held else _ONCE_FADE_OUT_S)
        return PressPixels(written_target(node), pixels, options.color, fade_out, velocity, is_held)

    def _move_value(
        self, trigger: Node, source: TriggerSource | None, options: TriggerOptions
    ) -> Response | None:
        node = trigger["set"]
        setting = read_setting(node, self._names, self._context["tempo"])
        mapping = (
            read_mapping(setting, node, trigger["range"], trigger["space"], options.space)
            if setting
            else None
        )
        if mapping and source and source.encoding in ENCODERS:
            keys = (key for key in ("range", "space") if trigger[key].value is not None)
            return AdjustValue(
                {"setting": written_target(node), **{key: deepcopy(trigger[key].value) for key in keys}}
            )
        if mapping and source and SOURCES[source.kind].is_switch:  # it has no small steps to smooth
            return replace(
                mapping, arguments={key: each for key, each in mapping.arguments.items() if key != "fade"}
            )
        return mapping


def _digest(trigger: Node, location: Location | None) -> str:
    """Changes when the trigger or the location is edited. State files hold these, so the method must not change."""
    written = [trigger.value, location and location.position, location and location.zone]
    digest: str = sha256(json.dumps(written, default=str).encode()).hexdigest()
    return digest[:16]


def _check_keys(node: Node) -> None:
    """Reports unknown keys. The fix names only keys that this trigger could take."""
    if len(node.value) > limits.KEYS:
        node.give_up(f"this has over {limits.KEYS:,} keys; check the indentation")
    if not (unknown := [key for key in map(str, node.value) if fold(key) not in _FOLDED_KEYS]):
        return
    kinds = [kind for kind in SOURCES if kind in node] or SOURCES
    responses = [does for does in RESPONSES if does in node] or RESPONSES
    options = [key for kind in kinds for key in SOURCES[kind].keys]
    options += [key for does in responses for key in RESPONSES[does]]
    for key in unknown:
        node[key].report_key(unknown_key(key, dict.fromkeys([*kinds, *responses, *options, *LIMIT_KEYS])))


def _one_of(node: Node, keys: tuple[str, ...], verb: str) -> str | None:
    """The one of `keys` that the trigger has."""
    order = [fold(str(key)) for key in node.value]
    present = sorted((key for key in keys if key in order), key=order.index)
    for extra in present[1:]:
        fix = f"move `{extra}` to a trigger of its own"
        if "during" in (extra, present[0]):
            fix = "to limit it to a span, write `between` in place of `during`"
        node[extra].report_key(f"a trigger {verb} one thing, and this has `{present[0]}`; {fix}")
    if not present:
        fix = f"add one of: {', '.join(keys)}"
        if "during" in keys and "between" in node:
            fix = "to act for that span, write `during` in place of `between`"
        node.report(f"this trigger {verb} nothing; {fix}")
    return present[0] if len(present) == 1 else None


def _check_source_fits(node: Node, source: TriggerSource, does: str) -> bool:
    """Returns False, with a report, if the response needs a press or a value that the source does not give."""
    name, kind = source.kind, SOURCES[source.kind]
    if (source.encoding or not kind.has_press) and does != "set":
        key = FINE if source.encoding == FINE else "encoder" if source.encoding else name
        node[does].report_key(f"`{key}` gives a value, not a press; use it with `set`")
    elif not kind.has_value and does == "set":
        node[does].report_key(f"a {noun(name)} has no value to set; use {_kinds_with('has_value')}")
    else:
        return True
    return False


def _check_options_fit(node: Node, name: str, does: str, options: TriggerOptions) -> None:
    kind = SOURCES[name]
    if does == "pixels" and options.mode == "toggle":
        node["mode"].report("a pixel cannot be toggled; use hold or once, or toggle a cue")
    elif does == "pixels" and options.mode == "once" and options.fade_out == 0:
        node["fade_out"].report("with `mode: once` the pixel would never be seen; use a time like 250ms")
    elif not kind.has_release and does == "pixels" and options.mode != "once":
        fix = f"use `mode: once`, or {_kinds_with('has_release')}"
        node[does].report_key(f"a {noun(name)} is never let go of, so its pixel would stay lit; {fix}")
    elif not kind.has_release and options.mode == "hold":
        node["mode"].report(f"a {noun(name)} is never let go of; use once or toggle")
    elif not kind.has_velocity and options.velocity:
        node["velocity"].report_key("only a note has a velocity; remove this")


def _kinds_with(quality: str) -> str:
    *others, last = (f"`{name}`" for name, kind in SOURCES.items() if getattr(kind, quality))
    return f"{', '.join(others)} or {last}"


def _find_name(node: Node, find: Callable[[object], Cue | CueList]) -> str | None:
    with suppress(AlreadyReported):
        if found := node.attempt(find, node.value):
            return found.name
    return None
