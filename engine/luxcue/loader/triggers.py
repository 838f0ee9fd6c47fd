"""Reads triggers."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Annotated, Any, Literal, TypeVar

from luxcue.loader.cues import CueReader
from luxcue.loader.targets import TargetReader
from luxcue.loader.trigger_sources import SOURCE_KEYS, SOURCES, read_source
from luxcue.loader.value_mappings import OWN_NAMES, master_mapping, own_mapping, parameter_mapping
from luxcue.model.cues import find_cue, find_cuelist
from luxcue.model.triggers import (
    FixedAction,
    PressPixels,
    Response,
    StartCues,
    Trigger,
    TriggerSource,
    ValueMapping,
)
from luxcue.values.color import WHITE, Color
from luxcue.values.error_messages import unknown_key
from luxcue.values.node import KeysModel, Node
from luxcue.values.time import Time
from luxcue.values.words import Flag, fold, keyword, nearest, pick, quote, suggest

T = TypeVar("T")

RESPONSES = {
    "cue": ("mode", "velocity"),
    "release": (),
    "go": (),
    "back": (),
    "pixels": ("color", "fade_out", "velocity"),
    "do": (),
    "set": ("range",),
}
"""What a trigger can do, and the keys that go with each."""
_OPTIONS = tuple(dict.fromkeys(key for keys in RESPONSES.values() for key in keys))
_KEYS = (*SOURCES, *SOURCE_KEYS, *RESPONSES, *_OPTIONS)
DO_ACTIONS = ("tap", "blackout", "pause", "release_all")


class TriggerOptions(KeysModel):
    mode: Annotated[Literal["once", "hold", "toggle"], keyword("once", "hold", "toggle")] = "once"
    velocity: Flag | None = None
    color: Color = WHITE
    fade_out: Time = 0.0


class TriggerReader:
    def __init__(
        self,
        targets: TargetReader | None,
        cues: CueReader,
        context: Mapping[str, Any],
        show: Node | None = None,
    ) -> None:
        """`show` is given if the cues were read along with these triggers, and so may have had mistakes."""
        self._targets = targets
        self._cues = cues.cues
        self._find_cue, self._find_list = partial(find_cue, cues.cues), partial(find_cuelist, cues.lists)
        self._context = context
        self._faulty_cues = set(show["cues"].names()) - cues.cues.keys() if show else set()
        self._faulty_lists = set(show["cuelists"].names()) - cues.lists.keys() if show else set()

    def read(self, node: Node) -> Trigger | None:
        """The trigger at `node`, or None once its mistakes are reported."""
        if not isinstance(node.value, Mapping):
            node.report(f"{quote(node.value)} is not a trigger; write one like {{note: C4, cue: flash}}")
            return None
        mistakes = node.mistakes
        node = node.respelled(_KEYS)
        unknown = [key for key in map(str, node.value) if fold(key) not in map(fold, _KEYS)]
        for key in unknown:
            node[key].report_key(unknown_key(key, _KEYS))
        kind = _one_of(node, tuple(SOURCES), "listens for", has_unknown_key=bool(unknown))
        does = _one_of(node, tuple(RESPONSES), "does", has_unknown_key=bool(unknown))
        source = read_source(node, kind) if kind else None
        response = self._response(node, does, source) if does else None
        return Trigger(source, response) if source and response and node.mistakes == mistakes else None

    def _response(self, node: Node, does: str, source: TriggerSource | None) -> Response | None:
        own, allowed = node[does], RESPONSES[does]
        for key in _OPTIONS:
            if key in node and key not in allowed:
                owners = " or ".join(f"`{name}`" for name, keys in RESPONSES.items() if key in keys)
                node[key].report_key(f"{quote(key)} goes with {owners}, not with `{does}`; remove it")
        parsed = {fold(key) for key in allowed if key != "range"}
        skip = [key for key in map(str, node.value) if fold(key) not in parsed]
        options = node.parse(TriggerOptions, skip=skip, context=self._context) or TriggerOptions()
        if source:
            _check_fit(node, source.kind, does, options)
        match does:
            case "cue":
                return self._start_cues(own, source, options)
            case "pixels":
                return self._press_pixels(own, source, options)
            case "set":
                return self._value_mapping(node)
            case "release":
                cue = _find(own, own.value, self._find_cue, self._faulty_cues)
                return FixedAction(does, {"cue": cue.name}) if cue else None
            case "go" | "back":
                cuelist = _find(own, own.value, self._find_list, self._faulty_lists)
                return FixedAction(does, {"cuelist": cuelist.name}) if cuelist else None
        action = own.attempt(pick, own.value, DO_ACTIONS, "action")
        return FixedAction(action, {}) if action else None

    def _start_cues(self, node: Node, source: TriggerSource | None, options: TriggerOptions) -> StartCues:
        names = node.one_or_more()
        if source and len(names) not in (1, count := len(source.numbers)):
            fix = f"name one cue, or list {count}" if count > 1 else "name one cue, or give it a range"
            node.report(f"{len(names)} cues do not match this trigger's `{source.kind}`; {fix}")
        cues = [_find(name, name.value, self._find_cue, self._faulty_cues) for name in names]
        exclusive = source is not None and SOURCES[source.kind].is_selector and len(cues) > 1
        return StartCues(
            tuple(cue.name for cue in cues if cue), options.mode, bool(options.velocity), exclusive
        )

    def _press_pixels(
        self, node: Node, source: TriggerSource | None, options: TriggerOptions
    ) -> PressPixels | None:
        if not (target := self._targets.read(node) if self._targets else None):
            return None
        pixels = tuple(target.indices[:128].tolist())
        velocity = source is not None and SOURCES[source.kind].has_velocity and options.velocity is not False
        return PressPixels(_written(node), pixels, options.color, options.fade_out, velocity)

    def _value_mapping(self, node: Node) -> ValueMapping | None:
        own, ends = node["set"], node["range"]
        text = own.value.strip() if isinstance(own.value, str) else ""
        if fold(text) in OWN_NAMES:
            return own_mapping(fold(text), ends, self._context["tempo"])
        if self._targets is None:
            return None
        if text and text.partition("[")[0].strip() not in self._targets.names():
            name, dot, parameter = text.rpartition(".")
            if dot:
                cue = _find(own, name, self._find_cue, self._faulty_cues)
                return parameter_mapping(cue, parameter, node, self._context) if cue else None
            known = [*OWN_NAMES, *self._targets.names()]
            fix = "use master, speed, tempo, a fixture, a group or CUE.PARAMETER"
            if text in self._cues:
                fix = f"name one of the cue's parameters too, like {quote(f'{text}.level')}"
            elif nearest(text, known):
                fix = suggest(text, known)
            own.report(f"{quote(text)} cannot be set; {fix}")
            return None
        return master_mapping(_written(own), ends) if self._targets.read(own) else None


def _one_of(node: Node, keys: tuple[str, ...], verb: str, *, has_unknown_key: bool) -> str | None:
    """The one of `keys` that the trigger has. Having none is not reported if an unknown key already was."""
    order = [fold(str(key)) for key in node.value]
    present = sorted((key for key in keys if key in order), key=order.index)
    for extra in present[1:]:
        node[extra].report_key(
            f"a trigger {verb} one thing, and this has `{present[0]}`; move `{extra}` to a trigger of its own"
        )
    if not present and not has_unknown_key:
        node.report(f"this trigger {verb} nothing; add one of: {', '.join(keys)}")
    return present[0] if len(present) == 1 else None


def _check_fit(node: Node, name: str, does: str, options: TriggerOptions) -> None:
    """Reports a response that needs something which this kind of source does not give."""
    kind = SOURCES[name]
    if not kind.has_press and does != "set":
        node[does].report_key(f"`{name}` gives a value, not a press; use it with `set`")
    elif not kind.has_value and does == "set":
        node[does].report_key(f"a {name} has no value to set; use {_kinds_with('has_value')}")
    elif not kind.has_release and does == "pixels":
        node[does].report_key(
            f"a {name} is never let go of, so its pixel would stay lit; use {_kinds_with('has_release')}"
        )
    elif not kind.has_release and options.mode == "hold":
        node["mode"].report(f"a {name} is never let go of; use once or toggle")
    elif not kind.has_velocity and options.velocity:
        node["velocity"].report_key("only a note has a velocity; remove this")


def _kinds_with(quality: str) -> str:
    *others, last = (f"`{name}`" for name, kind in SOURCES.items() if getattr(kind, quality))
    return f"{', '.join(others)} or {last}"


def _find(node: Node, name: object, find: Callable[[object], T], faulty: set[str]) -> T | None:
    return None if isinstance(name, str) and name in faulty else node.attempt(find, name)


def _written(node: Node) -> object:
    return node.value if isinstance(node.value, str) else list(node.value)
