"""Cues, and the lists that step through them."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from luxcue.errors import InputError
from luxcue.model.timeline import Timeline
from luxcue.model.track import Clip, Repeat
from luxcue.values.names import as_defined
from luxcue.values.words import quote, suggest


@dataclass(frozen=True, eq=False)
class Cue:
    name: str
    items: tuple[Clip | Repeat, ...]
    fade_in: float
    fade_out: float
    level: float
    priority: int
    quantize: float | None
    """A start waits for the next multiple of this much musical time."""
    duration: float | None = None
    """From its last start to its release."""
    retrigger: str = "restart"
    exclusive: str | None = None

    @cached_property
    def is_random(self) -> bool:
        return any(clip.is_random for clip in self.clips)

    @cached_property
    def timeline(self) -> Timeline:
        return Timeline(self.items, in_cue=True)

    @cached_property
    def clips(self) -> list[Clip]:
        return list(dict.fromkeys(self.timeline.clips()))

    @cached_property
    def extent(self) -> tuple[int, int]:
        """The first pixel that it can touch, and one past the last."""
        targets = {clip.target for clip in self.clips}
        return min(int(each.indices.min()) for each in targets), max(
            int(each.indices.max()) for each in targets
        ) + 1


class Step(NamedTuple):
    number: float
    cue: Cue | None
    """None fades to whatever lies beneath the list."""
    up: float | None
    down: float | None
    follow: float | None


@dataclass(frozen=True, eq=False)
class CueList:
    name: str
    steps: tuple[Step, ...]
    loop: bool
    priority: int

    @property
    def numbers(self) -> list[float]:
        return [step.number for step in self.steps]


def find_cue(cues: Mapping[str, Cue], name: object) -> Cue:
    if not isinstance(name, str) or (name := as_defined(name, cues)) not in cues:
        raise InputError(f"no cue is named {quote(name)}; {suggest(name, cues)}")
    return cues[name]


def find_cuelist(cuelists: Mapping[str, CueList], name: object) -> CueList:
    """With no name, the first list."""
    if name is None and cuelists:
        return next(iter(cuelists.values()))
    if name is None:
        raise InputError("this show has no cue list; add one under `cuelists`")
    if not isinstance(name, str) or (name := as_defined(name, cuelists)) not in cuelists:
        raise InputError(f"no cue list is named {quote(name)}; {suggest(name, cuelists)}")
    return cuelists[name]
