"""A whole show as the engine holds it."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated

from pydantic import Field

from luxcue import limits
from luxcue.loader.clips import ClipList, ClipReader
from luxcue.loader.cues import Cue, CueBook
from luxcue.loader.midi import MidiSettings, read_midi_settings
from luxcue.loader.rig import Rig, read_rig
from luxcue.loader.size_checks import check_period, count_show, keep_within
from luxcue.loader.triggers import Trigger, TriggerReader
from luxcue.loader.version import is_known_format
from luxcue.model.timeline import ENDLESS, Timeline, TimePair, last_edges
from luxcue.model.track import end_of
from luxcue.values.node import KeysModel, Node, keys_of
from luxcue.values.numbers import Number
from luxcue.values.time import DEFAULT_TEMPO, Musical, Period
from luxcue.values.words import Flag, fold, quote

_SECTIONS = ("luxcue", "rig", "sequences", "timeline", "cues", "cuelists", "triggers", "midi")


class ShowSettings(KeysModel):
    title: str | None = None
    fps: Annotated[Number, Field(ge=0.01, le=limits.FPS)] = 100.0
    tempo: Annotated[Number, Field(ge=1, le=1000)] = DEFAULT_TEMPO
    loop: Flag = False
    duration: Period | None = None


class ShowModel:
    def __init__(
        self, settings: ShowSettings, rig: Rig, reader: ClipReader, clips: ClipList, book: CueBook
    ) -> None:
        self.settings = settings
        self.rig = rig
        self.book = book
        self.triggers: list[Trigger] = []
        self.midi = MidiSettings()
        self._reader = reader
        self._clips = clips

    def add_clip(self, node: Node) -> None:
        with self._reader.undoing_mistakes(node):
            self._reader.read(node, self._clips)

    def add_sequences(self, node: Node) -> None:
        with self._reader.undoing_mistakes(node):
            self._reader.define_sequences(node)

    def add_cues(self, node: Node) -> None:
        with self._reader.undoing_mistakes(node):
            self.book.read_cues(node)

    def add_trigger(self, node: Node) -> None:
        keep_within(node, len(self.triggers) + 1, limits.TRIGGERS, "triggers")
        if trigger := TriggerReader(self.rig, self.book, {"tempo": self.settings.tempo}).read(node):
            self.triggers.append(trigger)

    @property
    def has_clips(self) -> bool:
        return bool(self._clips.items)

    @property
    def duration(self) -> float:
        """The length of one playing, which is infinite if the show is there to be played on."""
        is_live = self.triggers or self.book.lists or (self.book.cues and not self.has_clips)
        if is_live and not (self.settings.duration or (self.settings.loop and self.has_clips)):
            return math.inf
        return self.settings.duration or end_of(self._clips.items)

    @property
    def end(self) -> float:
        """When playing stops by itself, at the show's own pace."""
        return math.inf if self.settings.loop and self.duration else self.duration

    @property
    def ends(self) -> TimePair[float]:
        """Playing stops when both clocks have got this far."""
        return ENDLESS if self.end == math.inf else self.last_edges

    @property
    def last_edges(self) -> TimePair[float]:
        """The show's stated duration; otherwise, on each clock, when the last clip starts or ends."""
        if stated := self.settings.duration:
            return TimePair(0.0, stated) if isinstance(stated, Musical) else TimePair(stated, 0.0)
        return last_edges(self._clips.items)

    def timeline(self, length: TimePair[float] | None = None) -> Timeline:
        """The timeline as it now stands, cut to the show's length, and looping if the show does."""
        duration = self.duration
        return Timeline(self._clips.items, length or TimePair(duration, duration), loop=self.settings.loop)

    def playing_only(self, cue: Cue) -> "ShowModel":
        """A show on the same rig whose timeline is the cue's clips."""
        settings = self.settings.model_copy(update={"loop": False, "duration": None})
        return ShowModel(
            settings, self.rig, self._reader, ClipList(items=list(cue.items)), CueBook(self._reader, {})
        )


def read_show(node: Node, folder: Path) -> ShowModel | None:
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
    node = node.respelled(_SECTIONS, keys_of(ShowSettings).values())
    count_show(node)
    tempo = node.parse(ShowSettings, skip=[key for key in map(str, node.value) if fold(key) != "tempo"])
    context = {"tempo": tempo.tempo if tempo else DEFAULT_TEMPO, "folder": folder}
    settings = node.parse(ShowSettings, skip=_SECTIONS, context=context)
    rig = read_rig(node["rig"], folder)

    reader = ClipReader(rig.targets if rig else None, context)
    reader.define_sequences(node["sequences"])
    # Faulty settings may hide a duration, so clips are then given the benefit of an end.
    clips = ClipList((settings.duration or math.inf) if settings else limits.SECONDS)
    reader.read_all(node["timeline"], clips)
    book = CueBook(reader, context)
    book.read_cues(node["cues"])
    book.read_lists(node["cuelists"], node["cues"])
    triggers = list(map(TriggerReader(rig, book, context, node).read, node["triggers"].items()))
    midi = read_midi_settings(node["midi"], context)
    if settings is None or rig is None:
        return None
    model = ShowModel(settings, rig, reader, clips, book)
    model.triggers, model.midi = list(filter(None, triggers)), midi
    if settings.loop and not node.mistakes:
        check_period(node["loop"], model.duration)
    return model
