"""Reads cues and cue lists."""

import math
from collections import Counter
from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import Field

from luxcue import limits
from luxcue.errors import InputError
from luxcue.loader.clip import ClipList
from luxcue.loader.clips import ClipReader, split_settings
from luxcue.loader.show_names import may_be_faulty
from luxcue.loader.size_checks import keep_within
from luxcue.model.cues import Cue, CueList, Step, find_cue
from luxcue.model.track import Clip, end_of
from luxcue.values.names import comparable
from luxcue.values.node import KeysModel, Node
from luxcue.values.numbers import Integer, Level, Number
from luxcue.values.time import Musical, Period, PeriodOrForever, Time, parse_time
from luxcue.values.words import Flag, fold, keyword, nearest, quote

_Priority = Annotated[Integer, Field(ge=-1_000_000, le=1_000_000)]


class CueKeys(KeysModel):
    fade_in: Time = 0.0
    fade_out: Time = 0.0
    level: Level = 1.0
    priority: _Priority = 0
    quantize: Any = None
    duration: PeriodOrForever | None = None
    retrigger: Annotated[
        Literal["restart", "ignore", "extend", "overlap"], keyword("restart", "ignore", "extend", "overlap")
    ] = "restart"
    exclusive: Annotated[str, Field(min_length=1, max_length=100)] | None = None


class StepKeys(KeysModel):
    cue: str | None = None
    number: Annotated[Number, Field(ge=0)] | None = None
    fade: Time | None = None
    up: Time | None = None
    down: Time | None = None
    follow: Period | None = None


class ListKeys(KeysModel):
    loop: Flag = False
    priority: _Priority = 0


class CueReader:
    def __init__(self, reader: ClipReader, context: Mapping[str, Any]) -> None:
        self.cues: dict[str, Cue] = {}
        self.lists: dict[str, CueList] = {}
        self._reader = reader
        self._context = context

    def read_cues(self, section: Node) -> None:
        keep_within(section, len(self.cues) + len(section.names()), limits.CUES, "cues")
        for name, node in section.named():
            if name in self.cues:
                node.report_key(f"there is already a cue named {quote(name)}; choose another name")
            elif cue := self._cue(name, node):
                self.cues[name] = cue
        self._check_exclusive_names(section)

    def _check_exclusive_names(self, section: Node) -> None:
        """Warns of a name that only one cue has, if it looks like a slip for another."""
        new = {
            name: cue.exclusive for name in section.names() if (cue := self.cues.get(name)) and cue.exclusive
        }
        if not new:
            return
        counts = Counter(cue.exclusive for cue in self.cues.values() if cue.exclusive)
        shared = [name for name, count in counts.items() if count > 1]
        for name, own in new.items():
            if counts[own] == 1 and (meant := nearest(own, shared)):
                section[name]["exclusive"].warn(
                    f"no other cue has {quote(own)}; did you mean {quote(meant)}?"
                )

    def read_lists(self, section: Node, cue_names: Node | None = None) -> None:
        """`cue_names` is the section that defines the cues, if they were read along with these lists."""
        keep_within(section, len(self.lists) + len(section.names()), limits.CUE_LISTS, "cue lists")
        for name, node in section.named():
            if name in self.lists:
                node.report_key(f"there is already a cue list named {quote(name)}; choose another name")
            elif cuelist := self._list(name, node, cue_names):
                self.lists[name] = cuelist

    def _cue(self, name: str, node: Node) -> Cue | None:
        mistakes = node.mistakes
        keys, clips = split_settings(node, CueKeys, "clips", self._context)
        if not clips.value:
            clips.report("this cue has no clips; list them under `clips`")
        items = self._reader.read_all(clips, ClipList()).items
        quantize = node["quantize"].attempt(self._grid, keys.quantize) if keys else None
        if keys is None or not items or node.mistakes > mistakes:
            return None
        exclusive = keys.exclusive and comparable(keys.exclusive)
        settings: dict[str, Any] = vars(keys) | {"quantize": quantize, "exclusive": exclusive}
        cue = Cue(name, tuple(items), **settings)
        if cue.retrigger == "overlap" and all(map(_hides_earlier_copies, cue.clips)):
            node["retrigger"].warn(
                "each copy paints black where its effect is dark, and so hides the earlier ones; "
                "give the cue's clips `blend: add` or `blend: max`"
            )
        if cue.retrigger == "extend" and end_of(items) < math.inf:
            node["retrigger"].warn(
                "this cue ends with its last clip, which `extend` cannot put off; "
                "move `duration` from the clips to the cue"
            )
        return cue

    def _grid(self, value: object) -> float | None:
        if value is None:
            return None
        grid = parse_time(
            f"1 {fold(str(value))}" if fold(str(value)) in ("beat", "bar") else value, self._context["tempo"]
        )
        if not isinstance(grid, Musical) or not grid:
            raise InputError(
                f"{quote(value)} is not a musical length; use beat, bar, or a time like 1/2 beat"
            )
        return grid

    def _list(self, name: str, node: Node, cue_names: Node | None) -> CueList | None:
        mistakes = node.mistakes
        keys, entries = split_settings(node, ListKeys, "steps", self._context)
        if not entries.value:
            entries.report("this cue list has no steps; add some, like `- {cue: calm, fade: 3s}`")
        steps: dict[float, Step] = {}
        are_numbers_known = True  # a step with no number counts on from the step before it
        for entry in entries.items():
            step = self._step(entry, math.floor(next(reversed(steps), 0)) + 1, cue_names)
            if step is None:
                are_numbers_known = False
            elif step.number in steps and are_numbers_known:
                entry["number"].report(
                    f"an earlier step is also number {step.number:g}; give this one another"
                )
            else:
                steps[step.number] = step
        if keys is None or node.mistakes > mistakes:
            return None
        return CueList(name, tuple(steps.values()), keys.loop, keys.priority)

    def _step(self, node: Node, number: float, cue_names: Node | None) -> Step | None:
        keys = (
            StepKeys(cue=node.value)
            if isinstance(node.value, str)
            else node.parse(StepKeys, context=self._context)
        )
        if keys is None:
            return None
        if keys.follow and keys.follow < limits.SHORTEST_PERIOD_S:
            node["follow"].report("this is too soon to follow on; use 10ms or more")
        cue = None
        if keys.cue is not None and not may_be_faulty(keys.cue, cue_names, self.cues):
            cue = node["cue"].attempt(find_cue, self.cues, keys.cue)
        up, down = (keys.fade if time is None else time for time in (keys.up, keys.down))
        return Step(number if keys.number is None else keys.number, cue, up, down, keys.follow)


def _hides_earlier_copies(clip: Clip) -> bool:
    """A flash in one colour is meant to cover the one before. A picture with dark parts is not."""
    return clip.is_opaque and not (clip.kernel.is_uniform or clip.shape or clip.at)
