"""Reads one clip that plays an effect."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache, partial
from typing import Annotated, Any, Literal
from zlib import crc32

from luxcue.effects.channels import ChannelKernel
from luxcue.effects.definition import EffectDefinition
from luxcue.effects.effect import BoundEffect, Effect, clip_keys_of, definition_of
from luxcue.effects.kernel import Kernel
from luxcue.effects.registry import find_effect
from luxcue.effects.seeds import AUTO
from luxcue.effects.shapes import Ramp
from luxcue.loader.audio import NO_SOUNDTRACK
from luxcue.loader.moving_parameters import MovingParameterReader
from luxcue.loader.show_names import VariableNames
from luxcue.loader.stagger import read_stagger
from luxcue.loader.staggered_clips import Staggering
from luxcue.loader.start_checks import StartChecks
from luxcue.loader.targets import TargetReader
from luxcue.model.rig import Rig
from luxcue.model.target import Target
from luxcue.model.track import BLENDS, Clip, Repeat
from luxcue.values.error_messages import meant_key
from luxcue.values.node import KeysModel, Node, keys_of
from luxcue.values.numbers import Level, number_text
from luxcue.values.time import Musical, Period, Time
from luxcue.values.words import Flag, fold, keyword, quote


class ClipKeys(KeysModel):
    at: Time = 0.0
    duration: Period | None = None
    level: Level = 1.0
    fade_in: Time = 0.0
    fade_out: Time = 0.0
    blend: Annotated[Literal["over", "add", "max", "multiply"], keyword(*BLENDS)] = "over"
    offload: Annotated[Literal["auto", "prefer", "never"], keyword("auto", "prefer", "never")] = "auto"
    tolerance: Level = 0.05
    sync: Flag = False


_COMMON_KEYS = keys_of(ClipKeys)
CLIP_KEYS = {"target": "target", "effect": "effect", **_COMMON_KEYS}
"""The keys of a clip that are not its effect's, by their folded form."""
_KEYS_WITH_STAGGER = CLIP_KEYS | {"stagger": "stagger"}
"""The same, unless the effect has a parameter of its own with that name."""


@dataclass
class ClipList:
    """A list of clips as it is being read."""

    length: float = math.inf
    """The stated length of the show or sequence that holds it."""
    target: Target | None = None
    """For clips that name none."""
    items: list[Clip | Repeat] = field(default_factory=list)
    size: int = 0
    starts: StartChecks = field(default_factory=StartChecks)
    name: str = ""
    """A sequence's. A cue needs none, because each of its starts changes the seeds."""
    seeds: Counter[str] = field(default_factory=Counter)

    def new_seed(self, effect: EffectDefinition, target: Target) -> int:
        """It does not depend on where the clip is written, so an edit to other clips leaves it as it is."""
        identity = f"{self.name} {effect.name} {target.name}"
        self.seeds[identity] += 1
        return crc32(f"{identity} {self.seeds[identity]}".encode(errors="replace"))


class EffectClipReader:
    """`rig` and `targets` are None if the rig cannot be read. Everything but the targets is then still checked."""

    def __init__(
        self,
        rig: Rig | None,
        targets: TargetReader | None,
        variables: VariableNames,
        context: Mapping[str, Any],
    ) -> None:
        self._targets = targets
        self._context = context
        self._moving = MovingParameterReader(variables, context)
        self._staggering = Staggering(rig, targets) if rig and targets else None

    def read(self, node: Node, clips: ClipList) -> Clip | Repeat | None:
        """None once its mistakes are reported. A staggered clip may become a track of its parts."""
        written = node["effect"]
        named = written.value
        if isinstance(named, BoundEffect):
            bound = clip_keys_of(named)
            named = bound["effect"]
            node = node.with_value({**bound, **node.value, "effect": named})
        effect = _effect(named, node, written)
        if not clips.target and "target" not in node:
            node = self._report_no_target(node, effect, clips.name)
        target = self.target(node, clips)
        own_keys = CLIP_KEYS if effect and "stagger" in keys_of(effect.keys_model) else _KEYS_WITH_STAGGER
        moving = self._moving.read(node, None if written.is_in_doubt else effect, own_keys)
        node = moving.node
        others, stagger_keys = _other_keys(tuple(map(str, node.value)))
        keys = node.parse(ClipKeys, skip=[*others, *moving.faulty], context=self._context)
        if effect is None or written.is_in_doubt:  # a guessed effect does not show which keys are right
            return None
        mistakes, stagger = node.mistakes, None
        if own_keys is _KEYS_WITH_STAGGER and not stagger_keys.issubset(moving.faulty):
            stagger = read_stagger(node["stagger"], self._context)
        skipped = [*own_keys.values(), *moving.faulty]
        parsed = node.parse(effect.keys_model, skip=skipped, context=self._context)
        if keys is None or parsed is None or target is None or moving.faulty or node.mistakes > mistakes:
            return None
        arguments = effect.arguments(parsed)
        arguments.update(moving.first_values)
        if arguments.get("color", True) is None and arguments.get("colors") is None:
            _check_empty_color(node)
        kernel, at = node.attempt(effect.kernel, target.geometry, arguments), start_of(node, keys.at, clips)
        if kernel is None or (duration := _duration(node, keys, kernel, at, clips.length)) is None:
            return None
        if kernel.reads_audio and not self._context["has_audio"]:
            written.report(NO_SOUNDTRACK)
            return None
        settings: dict[str, Any] = vars(keys) | {"at": at, "duration": duration}
        if moving.modulators or moving.level or arguments.get("seed") is AUTO:
            seed = clips.new_seed(effect, target)
            settings |= {"modulators": moving.modulators, "level_modulator": moving.level, "seed": seed}
        clip = Clip(node.place, target, effect, arguments, kernel, **settings)
        if stagger and self._staggering:
            return self._staggering.apply(
                clip, stagger, node["stagger"], partial(clips.new_seed, effect), clips.length
            )
        return clip

    def _report_no_target(self, node: Node, effect: EffectDefinition | None, sequence: str) -> Node:
        """Reports a misspelled or missing `target`, unless an unknown key may be meant as it."""
        known = [*CLIP_KEYS.values(), *(keys_of(effect.keys_model).values() if effect else ())]
        node = node.respelled(["target"], known)
        # With no `effect`, this may be meant to play a sequence, which needs no target.
        is_missing = all(meant_key(key, known) for key in node.value) if effect else "effect" in node
        if is_missing and "target" not in node and self._targets:
            elsewhere = f", or give one where {quote(sequence)} is played" if sequence else ""
            node.report(f"'target' is missing; add it{elsewhere}")
        return node

    def target(self, node: Node, clips: ClipList) -> Target | None:
        if not (self._targets and "target" in node):
            return clips.target
        return self._targets.known(node.get("target")) or self._targets.read(node["target"])


@lru_cache(maxsize=256)
def _other_keys(keys: tuple[str, ...]) -> tuple[tuple[str, ...], frozenset[str]]:
    """Those of a clip's keys that are not in `ClipKeys`, and those that spell `stagger`."""
    others = tuple(key for key in keys if fold(key) not in _COMMON_KEYS)
    return others, frozenset(key for key in others if fold(key) == "stagger")


def _duration(node: Node, keys: ClipKeys, kernel: Kernel, at: float, list_length: float) -> float | None:
    """None, with a report, if the clip needs an end and has none."""
    # A clip that starts after its list has ended never plays, so any length will do.
    duration = keys.duration or (list_length - at if at < list_length else list_length)
    if isinstance(kernel, ChannelKernel) and not keys.duration:
        duration = min(duration, kernel.length_s)
    if duration == math.inf and (keys.fade_out or isinstance(kernel.shape, Ramp)):
        cause = node["fade_out" if keys.fade_out else "effect"]
        cause.report("this clip has no end to fade towards; give it a `duration`")
        return None
    return duration


def _check_empty_color(node: Node) -> None:
    """For an effect that was given no colour. `Node.parse` has already warned of a key with nothing after it."""
    for key in ("color", "colors"):
        if key in node and not node[key].is_blank:
            node[key].warn(
                f"'{key}' is empty, so it is ignored; give a colour (`off` is dark), or remove the key"
            )


def _effect(named: object, node: Node, written: Node) -> EffectDefinition | None:
    """`node` is the clip, and `written` is its `effect`."""
    if isinstance(named, Effect):
        return definition_of(named)
    if named is None:
        node.report("'effect' is missing; add one, like `effect: solid` (`luxcue effects` lists them)")
    elif callable(named):
        written.report("this function is not an effect yet; put @luxcue.effect above its `def`")
    elif not isinstance(named, str):
        written.report(f"{quote(named)} is not an effect; name one, like `effect: solid`")
    else:
        return written.attempt(find_effect, named)
    return None


def start_of(node: Node, at: float, clips: ClipList) -> float:
    """`at`, which counts from the previous clip's start when written with a plus."""
    if not (clips.items and number_text(node.get("at")).startswith("+")):
        return at
    previous = clips.items[-1].at
    musical = all(isinstance(time, Musical) or time == 0 for time in (previous, at))
    return Musical(previous + at) if musical and previous + at else previous + at
