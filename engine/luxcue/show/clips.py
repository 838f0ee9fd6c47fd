"""Reads lists of clips, and the named sequences that they can play."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal

from pydantic import PlainValidator

from luxcue import limits
from luxcue.effects.definition import BoundEffect, Effect
from luxcue.effects.registry import find_effect
from luxcue.effects.shapes import Ramp
from luxcue.errors import InputError
from luxcue.show.target import Target, Targets
from luxcue.show.track import Clip, Repeat, Track
from luxcue.values.node import Model, Node, keys_of
from luxcue.values.numbers import NUMBER_OR_TEXT, Level, parse_integer
from luxcue.values.time import Musical, Period, Time
from luxcue.values.words import Flag, fold, keyword, quote, suggest

BLENDS = ("over", "add", "max", "multiply")


class ClipKeys(Model):
    at: Time = 0.0
    duration: Period | None = None
    level: Level = 1.0
    fade_in: Time = 0.0
    fade_out: Time = 0.0
    blend: Annotated[Literal["over", "add", "max", "multiply"], keyword(*BLENDS)] = "over"
    offload: Annotated[Literal["auto", "prefer", "never"], keyword("auto", "prefer", "never")] = "auto"
    sync: Flag = False


def _parse_repeat(value: object) -> float:
    if value == math.inf or fold(str(value)) == "forever":
        return math.inf
    if (count := parse_integer(value)) < 1:
        raise InputError(f"a sequence cannot play {count} times; use 1 or more, or forever")
    return count


class RepeatKeys(Model):
    sequence: str
    at: Time = 0.0
    duration: Period | None = None
    repeat: Annotated[float, PlainValidator(_parse_repeat), NUMBER_OR_TEXT] = 1


class SequenceKeys(Model):
    duration: Period | None = None


@dataclass
class ClipList:
    """A list of clips as it is being read."""

    length: float = math.inf
    """The stated length of the show or sequence that holds it."""
    target: Target | None = None
    """For clips that name none."""
    items: list[Clip | Repeat] = field(default_factory=list)
    size: int = 0


class ClipReader:
    def __init__(self, targets: Targets | None, context: Mapping[str, Any]) -> None:
        self._targets = targets
        self._context = context
        self._sequences: dict[str, Node] = {}
        self._played: dict[tuple[str, Target | None], Repeat | None] = {}
        self._faulty: set[str] = set()
        self._entered: list[str] = []
        self._clips_read = 0

    def define_sequences(self, section: Node) -> None:
        """Checks each sequence, as if aimed at some fixture: its clips may leave their target to its user."""
        new = {}
        for name, node in section.named():
            if name in self._sequences and name not in self._faulty:
                node.report_key(f"there is already a sequence named {quote(name)}; choose another name")
            else:
                new[name] = node
        self._sequences |= new
        self._faulty -= new.keys()
        stand_in = self._targets.any() if self._targets else None
        for name, node in new.items():
            if self._sequence(name, node, stand_in) is None:
                self._faulty.add(name)

    def read_all(self, node: Node, clips: ClipList) -> Track:
        for item in node.items():
            self.read(item, clips)
        return Track(clips.items)

    def read(self, node: Node, clips: ClipList) -> None:
        """Appends the clip at `node`, or reports its mistakes."""
        if not isinstance(node.value, Mapping):
            node.report(f"{quote(node.value)} is not a clip; write one like {{target: bar, effect: solid}}")
            return
        self._clips_read += 1
        item = self._repeat(node, clips) if "sequence" in node else self._clip(node, clips)
        if item is None:
            return
        clips.size += item.track.size if isinstance(item, Repeat) else 1
        if max(clips.size, self._clips_read // 2) > limits.CLIPS:
            node.give_up(f"this makes over {limits.CLIPS:,} clips; use `repeat`, or split the show")
        clips.items.append(item)

    def _clip(self, node: Node, clips: ClipList) -> Clip | None:
        target = self._target(node, clips)
        if target is None and "target" not in node and self._targets:
            fix = (
                f"add it, or give one where {quote(self._entered[0])} is played"
                if self._entered
                else "add it"
            )
            node.report(f"'target' is missing; {fix}")
        if isinstance(bound := node["effect"].value, BoundEffect):
            node = node.with_value({**bound.parameters, **node.value, "effect": bound.effect})
        effect = self._effect(node)
        own_keys = keys_of(ClipKeys)
        others = [key for key in map(str, node.value) if fold(key) not in own_keys]
        keys = node.parse(ClipKeys, skip=others, context=self._context)
        if effect is None:
            return None
        parsed = node.parse(
            effect._model, skip=["target", "effect", *own_keys.values()], context=self._context
        )
        if keys is None or parsed is None or target is None:
            return None
        arguments = effect._arguments(parsed)
        kernel = node.attempt(effect._kernel, target.pixels, arguments)
        if kernel is None:
            return None
        at = _start(node, keys.at, clips)
        duration = keys.duration or (clips.length - at if at < clips.length else math.inf)
        if duration == math.inf and (keys.fade_out or isinstance(kernel.shape, Ramp)):
            node["fade_out"].report("this clip has no end to fade towards; give it a `duration`")
            return None
        settings = dict(keys) | {"at": at, "duration": duration}
        return Clip(node.place, target, effect, arguments, kernel, **settings)

    def _effect(self, node: Node) -> Effect | None:
        if "effect" not in node:
            node.report("'effect' is missing; add one, like `effect: solid` (`luxcue effects` lists them)")
            return None
        named = node["effect"].value
        return named if isinstance(named, Effect) else node["effect"].attempt(find_effect, str(named))

    def _target(self, node: Node, clips: ClipList) -> Target | None:
        return self._targets.read(node["target"]) if "target" in node and self._targets else clips.target

    def _repeat(self, node: Node, clips: ClipList) -> Repeat | None:
        keys = node.parse(RepeatKeys, skip=["target"], context=self._context)
        target = self._target(node, clips)
        if keys is None or (target is None and "target" in node):
            return None
        once = self._sequence(keys.sequence, node["sequence"], target)
        if once is None:
            return None
        if once.period == math.inf and keys.repeat > 1:
            node["repeat"].report(
                f"{quote(keys.sequence)} has no end, so it cannot repeat; give it a `duration`"
            )
            return None
        duration = min(once.period * keys.repeat, keys.duration or math.inf)
        return Repeat(once.track, _start(node, keys.at, clips), duration, once.period)

    def _sequence(self, name: str, node: Node, target: Target | None) -> Repeat | None:
        """One playing of the sequence, which `node` asks for."""
        if name not in self._sequences:
            node.report(f"no sequence is named {quote(name)}; {suggest(name, self._sequences)}")
        elif name in self._entered:
            node.report(f"sequence {quote(name)} plays itself; use `repeat` instead")
        elif len(self._entered) == limits.NESTING:
            node.report(f"sequences are nested over {limits.NESTING} deep here; flatten them")
        elif (name, target) not in self._played:
            self._entered.append(name)
            try:
                self._played[name, target] = self._read_sequence(node.adopt(self._sequences[name]), target)
            finally:
                self._entered.pop()
        return self._played.get((name, target))

    def _read_sequence(self, node: Node, target: Target | None) -> Repeat | None:
        mistakes, length = node.mistakes, None
        if isinstance(node.value, Mapping):
            keys = node.parse(SequenceKeys, skip=["clips"], context=self._context)
            node, length = node["clips"], keys.duration if keys else None
        if not node.value:
            node.report("this sequence has no clips; list them under `clips`")
        track = self.read_all(node, ClipList(length or math.inf, target))
        period = length or track.end
        return Repeat(track, 0.0, period, period) if track.items and node.mistakes == mistakes else None


def _start(node: Node, at: float, clips: ClipList) -> float:
    """`at`, which counts from the previous clip's start when written with a plus."""
    written = node["at"].value
    if not (clips.items and isinstance(written, str) and written.lstrip().startswith("+")):
        return at
    previous = clips.items[-1].at
    musical = all(isinstance(time, Musical) or time == 0 for time in (previous, at))
    return Musical(previous + at) if musical and previous + at else previous + at
