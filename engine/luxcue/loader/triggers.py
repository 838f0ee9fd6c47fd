"""Triggers: which MIDI message does what."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Literal, NamedTuple, TypeVar

from luxcue.loader.cues import CueBook
from luxcue.loader.rig import Rig
from luxcue.loader.trigger_sources import SOURCES, TriggerSource, read_source
from luxcue.loader.value_mappings import (
    OWN_NAMES,
    ValueMapping,
    master_mapping,
    own_mapping,
    parameter_mapping,
)
from luxcue.values.color import WHITE, Color
from luxcue.values.complaints import unknown_key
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
_KEYS = (*SOURCES, "channel", *RESPONSES, *_OPTIONS)
BUTTONS = ("tap", "blackout", "pause", "release_all")
_ENDLESS = ("program", "marker")
"""Sources that are never let go of."""


class TriggerOptions(KeysModel):
    mode: Annotated[Literal["once", "hold", "toggle"], keyword("once", "hold", "toggle")] = "once"
    velocity: Flag | None = None
    color: Color = WHITE
    fade_out: Time = 0.0


@dataclass(frozen=True)
class StartCues:
    cues: tuple[str, ...]
    """One for all the source's numbers, or one for each."""
    mode: str
    velocity: bool


@dataclass(frozen=True)
class PressPixels:
    target: object
    """As it was written."""
    pixels: tuple[int, ...]
    """The rig's numbers for the first pixels of the target."""
    color: Color
    fade_out: float
    velocity: bool


@dataclass(frozen=True)
class FixedAction:
    action: str
    arguments: Mapping[str, object]


Response = StartCues | PressPixels | FixedAction | ValueMapping


class Trigger(NamedTuple):
    source: TriggerSource
    response: Response


class TriggerReader:
    def __init__(
        self, rig: Rig | None, book: CueBook, context: Mapping[str, Any], show: Node | None = None
    ) -> None:
        """`show` is given if the cues were read along with these triggers, and so may have had mistakes."""
        self._rig = rig
        self._book = book
        self._context = context
        self._faulty_cues = set(show["cues"].names()) - book.cues.keys() if show else set()
        self._faulty_lists = set(show["cuelists"].names()) - book.lists.keys() if show else set()

    def read(self, node: Node) -> Trigger | None:
        """The trigger at `node`, or None once its mistakes are reported."""
        if not isinstance(node.value, Mapping):
            node.report(f"{quote(node.value)} is not a trigger; write one like {{note: C4, cue: flash}}")
            return None
        mistakes = node.mistakes
        node = node.respelled(_KEYS)
        strange = [key for key in map(str, node.value) if fold(key) not in map(fold, _KEYS)]
        for key in strange:
            node[key].report_key(unknown_key(key, _KEYS))
        kind = _one_of(node, SOURCES, "listens for", excused=bool(strange))
        does = _one_of(node, tuple(RESPONSES), "does", excused=bool(strange))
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
                return self._pads(own, source, options)
            case "pixels":
                return self._keyboard(own, options)
            case "set":
                return self._value_mapping(node)
            case "release":
                cue = _find(own, own.value, self._book.cue, self._faulty_cues)
                return FixedAction(does, {"cue": cue.name}) if cue else None
            case "go" | "back":
                cuelist = _find(own, own.value, self._book.cuelist, self._faulty_lists)
                return FixedAction(does, {"cuelist": cuelist.name}) if cuelist else None
        button = own.attempt(pick, own.value, BUTTONS, "action")
        return FixedAction(button, {}) if button else None

    def _pads(self, node: Node, source: TriggerSource | None, options: TriggerOptions) -> StartCues:
        names = node.one_or_more()
        if source and len(names) not in (1, count := len(source.numbers)):
            fix = f"name one cue, or list {count}" if count > 1 else "name one cue, or give it a range"
            node.report(f"{len(names)} cues do not match this trigger's `{source.kind}`; {fix}")
        cues = [_find(name, name.value, self._book.cue, self._faulty_cues) for name in names]
        return StartCues(tuple(cue.name for cue in cues if cue), options.mode, bool(options.velocity))

    def _keyboard(self, node: Node, options: TriggerOptions) -> PressPixels | None:
        if not (target := self._rig.targets.read(node) if self._rig else None):
            return None
        pixels = tuple(target.indices[:128].tolist())
        return PressPixels(
            _written(node), pixels, options.color, options.fade_out, options.velocity is not False
        )

    def _value_mapping(self, node: Node) -> ValueMapping | None:
        own, ends = node["set"], node["range"]
        text = own.value.strip() if isinstance(own.value, str) else ""
        if fold(text) in OWN_NAMES:
            return own_mapping(fold(text), ends, self._context["tempo"])
        if self._rig is None:
            return None
        if text and text.partition("[")[0].strip() not in self._rig.targets.names():
            name, dot, parameter = text.rpartition(".")
            if dot:
                cue = _find(own, name, self._book.cue, self._faulty_cues)
                return parameter_mapping(cue, parameter, node, self._context) if cue else None
            known = [*OWN_NAMES, *self._rig.targets.names()]
            fix = "use master, speed, tempo, a fixture, a group or CUE.PARAMETER"
            if text in self._book.cues:
                fix = f"name one of the cue's parameters too, like {quote(f'{text}.level')}"
            elif nearest(text, known):
                fix = suggest(text, known)
            own.report(f"{quote(text)} cannot be set; {fix}")
            return None
        return master_mapping(_written(own), ends) if self._rig.targets.read(own) else None


def _one_of(node: Node, keys: tuple[str, ...], verb: str, *, excused: bool) -> str | None:
    """The one of `keys` that the trigger has. It is `excused` from having any by a key already reported."""
    order = [fold(str(key)) for key in node.value]
    present = sorted((key for key in keys if key in order), key=order.index)
    for extra in present[1:]:
        node[extra].report_key(
            f"a trigger {verb} one thing, and this has `{present[0]}`; move `{extra}` to a trigger of its own"
        )
    if not present and not excused:
        node.report(f"this trigger {verb} nothing; add one of: {', '.join(keys)}")
    return present[0] if len(present) == 1 else None


def _check_fit(node: Node, kind: str, does: str, options: TriggerOptions) -> None:
    if kind in ("bend", "pressure") and does != "set":
        node[does].report_key(f"`{kind}` gives a value, not a press; use it with `set`")
    elif kind in _ENDLESS and does == "set":
        node[does].report_key(f"a {kind} has no value to set; use `cc`, `bend`, `pressure` or `note`")
    elif kind in _ENDLESS and does == "pixels":
        node[does].report_key(f"a {kind} is never let go of, so its pixel would stay lit; use `note` or `cc`")
    elif kind in _ENDLESS and options.mode == "hold":
        node["mode"].report(f"a {kind} is never let go of; use once or toggle")
    elif kind != "note" and options.velocity:
        node["velocity"].report_key("only a note has a velocity; remove this")


def _find(node: Node, name: object, find: Callable[[object], T], faulty: set[str]) -> T | None:
    return None if isinstance(name, str) and name in faulty else node.attempt(find, name)


def _written(node: Node) -> object:
    return node.value if isinstance(node.value, str) else list(node.value)
