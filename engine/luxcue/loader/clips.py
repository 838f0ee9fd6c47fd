"""Reads lists of clips, and the named sequences that they can play."""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import islice
from typing import Annotated, Any, TypeVar

from pydantic import PlainValidator

from luxcue import limits
from luxcue.effects.effect import Effect, definition_of
from luxcue.effects.registry import find_effect
from luxcue.errors import InputError
from luxcue.loader.clip import CLIP_KEYS, ClipList, EffectClipReader, start_of
from luxcue.loader.size_checks import check_period, keep_within
from luxcue.loader.targets import TargetReader
from luxcue.model.target import Target
from luxcue.model.track import Repeat, Track
from luxcue.values.names import as_defined
from luxcue.values.node import KeysModel, Node, keys_of
from luxcue.values.numbers import parse_integer, written_as
from luxcue.values.time import Period, Time
from luxcue.values.words import fold, quote, suggest

_Keys = TypeVar("_Keys", bound=KeysModel)


def _parse_repeat(value: object) -> float:
    if value == math.inf if isinstance(value, float) else fold(str(value)) == "forever":
        return math.inf
    with suppress(InputError):
        if (count := parse_integer(value)) >= 1:
            return count
    raise InputError(f"a sequence cannot play {quote(value)} times; use a whole number from 1, or forever")


class RepeatKeys(KeysModel):
    sequence: str
    at: Time = 0.0
    duration: Period | None = None
    repeat: Annotated[
        float, PlainValidator(_parse_repeat), written_as(r"\d+|forever", "3 or forever", "integer", minimum=1)
    ] = 1


class SequenceKeys(KeysModel):
    duration: Period | None = None


class ClipReader:
    """`targets` is None if the rig cannot be read. Everything but the targets is then still checked."""

    def __init__(
        self, effect_clips: EffectClipReader, targets: TargetReader | None, context: Mapping[str, Any]
    ) -> None:
        self._targets = targets
        self._effect_clips = effect_clips
        self._context = context
        self._sequences: dict[str, Node] = {}
        self._sequences_are_known = True
        self._played: dict[tuple[str, Target | None], Repeat | None] = {}
        """Each sequence as read for a target; None once its mistakes have been reported."""
        self._faulty: set[str] = set()
        """Sequences that failed their check, which need not be read again."""
        self._entered: list[str] = []
        self._clips_read = self._clips_placed = self._values_listed = 0

    def define_sequences(self, section: Node) -> None:
        """Checks each sequence with a placeholder target, as the real one may be given where it is played."""
        self._sequences_are_known = section.holds_names()
        new = {}
        for name, node in section.named():
            if name in self._sequences:
                node.report_key(f"there is already a sequence named {quote(name)}; choose another name")
            else:
                new[name] = node
        self._sequences |= new
        if len(new) < len(section.names()):  # a clip may use the name that was refused
            self._sequences_are_known = False
        placeholder = self._targets.placeholder() if self._targets else None
        for name, node in new.items():
            if self._sequence(name, node, placeholder) is None:
                self._faulty.add(name)

    @contextmanager
    def undoing_mistakes(self, node: Node) -> Iterator[None]:
        """If `node` had a mistake, undoes what the block read, so that a program can call again with a correction."""
        defined, played = len(self._sequences), len(self._played)
        counts = self._clips_read, self._clips_placed, self._values_listed
        try:
            yield
        finally:
            if node.mistakes:
                self._sequences = dict(islice(self._sequences.items(), defined))
                self._played = dict(islice(self._played.items(), played))
                self._faulty.clear()
                self._sequences_are_known = True
                self._clips_read, self._clips_placed, self._values_listed = counts

    def read_all(self, node: Node, clips: ClipList) -> Track:
        for item in [node] if is_one_clip(node) else node.items():
            self.read(item, clips)
        return Track(clips.items)

    def read(self, node: Node, clips: ClipList) -> None:
        """Appends the clip at `node`, or reports its mistakes."""
        if not isinstance(node.value, Mapping):
            node.report(f"{quote(node.value)} is not a clip; write one like {{target: bar, effect: solid}}")
            return
        mistakes = node.mistakes
        self._values_listed += sum(
            [_listed(value) for value in node.value.values() if type(value) is not str]
        )
        keep_within(node, self._values_listed, limits.LISTED_VALUES, "values in clips' lists")
        if "effect" not in node and "sequence" not in node:
            node = node.respelled(["effect", "sequence"], CLIP_KEYS.values())
        item = self._repeat(node, clips) if "sequence" in node else self._effect_clips.read(node, clips)
        self._clips_read += 1
        if isinstance(item, Repeat) and "sequence" not in node:  # each part of a stagger is a clip
            self._clips_read += item.track.size
        size = clips.size + (item.track.size if isinstance(item, Repeat) else 1)
        # A sequence's clips are read once to check them, and again for each target.
        if max(size, self._clips_read // 2) > limits.CLIPS:
            node.give_up(f"this makes over {limits.CLIPS:,} clips; use `repeat`, or split the show")
        if not self._entered:
            self._clips_placed += size - clips.size
            keep_within(node, self._clips_placed, limits.SHOW_CLIPS, "clips in the timeline and cues")
        if item and node.mistakes == mistakes:
            clips.starts.check(node, item, clips.length)
            clips.items.append(item)
            clips.size = size

    def _repeat(self, node: Node, clips: ClipList) -> Repeat | None:
        if "effect" in node:
            node["effect"].report_key("a clip plays an effect or a sequence, not both; remove one")
            return None
        if node["sequence"].is_in_doubt:
            return None
        keys = node.parse(RepeatKeys, skip=["target"], context=self._context)
        target = self._effect_clips.target(node, clips)
        if keys is None:
            return None
        if self._targets and target is None and "target" in node:
            target = self._targets.placeholder()  # replaces the faulty value, so that checking can continue
        once = self._sequence(as_defined(keys.sequence, self._sequences), node["sequence"], target)
        if once is None:
            return None
        if once.period == math.inf and keys.repeat > 1:
            node["repeat"].report(
                f"{quote(keys.sequence)} has no end, so it cannot repeat; give that sequence a `duration`"
            )
            return None
        if keys.repeat > 1:
            check_period(node["repeat"], once.period)
        duration = min(once.period * keys.repeat, keys.duration or math.inf)
        if limits.SECONDS < duration < math.inf:
            node["repeat"].report("this would last over 300 years; for no end, write `repeat: forever`")
            return None
        return Repeat(once.track, start_of(node, keys.at, clips), duration, once.period)

    def _sequence(self, name: str, node: Node, target: Target | None) -> Repeat | None:
        """One playing of the sequence, which `node` asks for."""
        known = self._played.get((name, target))
        if name not in self._sequences:
            if self._sequences_are_known:
                node.report(f"no sequence is named {quote(name)}; {suggest(name, self._sequences)}")
        elif name in self._entered:
            node.report(f"sequence {quote(name)} plays itself; use `repeat` instead")
        elif len(self._entered) + (known.track.depth if known else 1) > limits.NESTING:
            node.give_up(f"sequences are nested over {limits.NESTING} deep here; flatten them")
        elif name not in self._faulty:
            if (name, target) not in self._played:
                self._played[name, target] = self._read_sequence(
                    name, self._sequences[name].reporting_with(node), target
                )
            return self._played[name, target]
        return None

    def _read_sequence(self, name: str, node: Node, target: Target | None) -> Repeat | None:
        mistakes, length = node.mistakes, math.inf
        if isinstance(node.value, Mapping):
            keys, node = split_settings(node, SequenceKeys, "clips", self._context)
            length = (keys.duration or math.inf) if keys else limits.SECONDS
        if node.value is None or (isinstance(node.value, list | tuple) and not node.value):
            node.report("this sequence has no clips; list them under `clips`")
        self._entered.append(name)
        try:
            track = self.read_all(node, ClipList(length, target, name=name))
        finally:
            self._entered.pop()
        period = track.end if length == math.inf else length
        return Repeat(track, 0.0, period, period) if track.items and node.mistakes == mistakes else None


def split_settings(
    node: Node, model: type[_Keys], list_key: str, context: Mapping[str, Any]
) -> tuple[_Keys | None, Node]:
    """The settings of a sequence, a cue or a cue list, and its list. The list may be written alone."""
    if not isinstance(node.value, Mapping):
        return model(), node
    if list_key == "clips" and list_key not in node and is_one_clip(node):
        stray = [key for folded, key in keys_of(model).items() if key in node and folded not in CLIP_KEYS]
        if stray and not _are_parameters(stray, node):
            node[stray[0]].report_key(
                f"{quote(stray[0])} is a key of the cue, not of a clip; put the clip under `clips`"
            )
            return None, node[list_key].in_doubt()
        return model(), node
    if list_key not in node and any(key in node for key in ("effect", "sequence", "cue")):
        node.report(
            f"expected a list of {list_key}, not a single one; put it inside [ ], or start it with `- `"
        )
        return None, node[list_key].in_doubt()
    node = node.respelled([list_key], keys_of(model).values())
    keys = node.parse(model, skip=[list_key], context=context)
    return keys, node[list_key] if keys or list_key in node else node[list_key].in_doubt()


def is_one_clip(node: Node) -> bool:
    """Whether `node` is a clip that stands for a list of one."""
    return "effect" in node or "sequence" in node


def _are_parameters(keys: list[str], clip: Node) -> bool:
    """A user's effect may have a parameter with the name of a cue's key."""
    with suppress(InputError):
        named = clip["effect"].value
        effect = definition_of(named) if isinstance(named, Effect) else find_effect(str(named))
        return all(fold(key) in keys_of(effect.keys_model) for key in keys)
    return False


def _listed(value: object) -> int:
    """The length of a list, or of the lists in a mapping such as `{keys: [...]}`."""
    if isinstance(value, dict):
        return sum(len(each) for each in value.values() if isinstance(each, list))
    if isinstance(value, list):
        return len(value) + sum(_listed(each) for each in value if isinstance(each, dict))
    return 0
