"""A whole show as the engine holds it."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated

from pydantic import Field

from luxcue import limits
from luxcue.show.clips import ClipList, ClipReader
from luxcue.show.rig import Rig, read_rig
from luxcue.show.track import Repeat, Track
from luxcue.show.version import is_known_format
from luxcue.values.node import Model, Node, keys_of
from luxcue.values.numbers import Number
from luxcue.values.time import DEFAULT_TEMPO, Period
from luxcue.values.words import Flag, fold, quote

_SECTIONS = ("luxcue", "rig", "sequences", "timeline")


class Settings(Model):
    title: str | None = None
    fps: Annotated[Number, Field(ge=0.01, le=limits.FPS)] = 100.0
    tempo: Annotated[Number, Field(ge=1, le=1000)] = DEFAULT_TEMPO
    loop: Flag = False
    duration: Period | None = None


class Score:
    def __init__(self, settings: Settings, rig: Rig, reader: ClipReader, clips: ClipList) -> None:
        self.settings = settings
        self.rig = rig
        self._reader = reader
        self._clips = clips

    def add_clip(self, node: Node) -> None:
        with self._reader.undoing_mistakes(node):
            self._reader.read(node, self._clips)

    def add_sequences(self, node: Node) -> None:
        with self._reader.undoing_mistakes(node):
            self._reader.define_sequences(node)

    @property
    def duration(self) -> float:
        """The length of one playing, which may be infinite."""
        return self.settings.duration or Track(self._clips.items).end

    @property
    def end(self) -> float:
        """When playing stops by itself."""
        return math.inf if self.settings.loop and self.duration else self.duration

    @property
    def last_change(self) -> float:
        """When the timeline's last clip starts, or ends if it does."""
        edges = (edge for item in self._clips.items for edge in (item.at, item.at + item.duration))
        return max((edge for edge in edges if edge < math.inf), default=0.0)

    def timeline(self) -> Track:
        """The timeline as it now stands, cut to the show's length, and looping if the show does."""
        if not self._clips.items:
            return Track()
        return Track([Repeat(Track(self._clips.items), 0.0, self.end, self.duration)])


def read_score(node: Node, folder: Path) -> Score | None:
    """The show at `node`, with paths taken from `folder`. It is only of use if no mistake was reported."""
    if not isinstance(node.value, Mapping):
        cause = "the file is empty" if node.value is None else f"{quote(node.value)} is not a show"
        node.report(f"{cause}; `luxcue new` writes a show to start from")
        return None
    if not is_known_format(node):
        return None
    if "devices" in node and "rig" not in node:
        node["devices"].report_key("this is part of a rig; put it under `rig:`, or name this file there")
        return None
    node = node.mended(_SECTIONS, keys_of(Settings).values())
    tempo = node.parse(Settings, skip=[key for key in map(str, node.value) if fold(key) != "tempo"])
    context = {"tempo": tempo.tempo if tempo else DEFAULT_TEMPO, "folder": folder}
    settings = node.parse(Settings, skip=_SECTIONS, context=context)
    rig = read_rig(node["rig"], folder)

    reader = ClipReader(rig.targets if rig else None, context)
    reader.define_sequences(node["sequences"])
    # Faulty settings may hide a duration, so clips are then given the benefit of an end.
    clips = ClipList((settings.duration or math.inf) if settings else limits.SECONDS)
    reader.read_all(node["timeline"], clips)
    return Score(settings, rig, reader, clips) if settings and rig else None
