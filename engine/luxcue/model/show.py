"""A whole show."""

import math
import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Self

from pydantic import AfterValidator, BeforeValidator, Field

from luxcue import limits
from luxcue.effects.callback import CallbackKernel
from luxcue.effects.channels import ChannelKernel
from luxcue.effects.stream_buffer import StreamBuffer, StreamSpec
from luxcue.errors import Problem
from luxcue.model.calendar import Location
from luxcue.model.cues import Cue, CueList
from luxcue.model.input_lines import InputLine, LineWiring
from luxcue.model.rig import Rig
from luxcue.model.soundtrack import Soundtrack
from luxcue.model.timeline import ENDLESS, Timeline, TimePair, last_edges
from luxcue.model.track import Clip, Repeat, end_of
from luxcue.model.triggers import MIDI_KINDS, Trigger, ValueMapping
from luxcue.model.variables import Variable
from luxcue.values.node import KeysModel
from luxcue.values.numbers import Bpm, FrameRate, Integer
from luxcue.values.paths import find_if_path
from luxcue.values.tempo_map import TempoMap
from luxcue.values.time import DEFAULT_TEMPO, TIME_EPSILON, Musical, PeriodOrForever, Time
from luxcue.values.words import Flag, as_list

if TYPE_CHECKING:  # importing these would slow the start of a show that has no music or no MIDI
    from luxcue.audio.analysis import Analysis
    from luxcue.midi.file import MidiFile


class ShowSettings(KeysModel):
    title: str | None = None
    fps: Annotated[FrameRate, Field(ge=0.01, le=limits.FPS)] = 100.0
    tempo: Bpm = DEFAULT_TEMPO
    loop: Flag = False
    duration: PeriodOrForever | None = None


def _as_text(path: object) -> object:
    return os.fsdecode(path) if isinstance(path, os.PathLike) else path


_Name = Annotated[str, BeforeValidator(_as_text)]
_Port = Annotated[_Name, AfterValidator(find_if_path)]


class MidiSettings(KeysModel):
    file: _Name | None = None
    ports: Annotated[tuple[_Port, ...], BeforeValidator(as_list)] = ()
    clock: Flag = True
    timecode: Flag = True
    offset: Time = 0.0
    """The time code at which the timeline starts."""
    device_id: Annotated[Integer, Field(ge=0, le=126)] | None = None
    """For MIDI Show Control. With none, commands to every device are obeyed."""


@dataclass(frozen=True, eq=False)
class ShowModel:
    """A checked show that never changes, so threads and players can share it.

    The loader builds it. An edit, or a call such as `Show.add`, gives a new model. Everything that changes while a
    show plays is in a `Playback`. Times here are seconds at the show's own tempo and speed.
    """

    settings: ShowSettings
    rig: Rig
    items: tuple[Clip | Repeat, ...] = ()
    """The timeline's clips and sequences, from the bottom up."""
    variables: Mapping[str, Variable] = field(default_factory=dict)
    cues: Mapping[str, Cue] = field(default_factory=dict)
    cuelists: Mapping[str, CueList] = field(default_factory=dict)
    triggers: tuple[Trigger, ...] = ()
    input_lines: Mapping[InputLine, LineWiring] = field(default_factory=dict)
    """The GPIO lines that the triggers listen to."""
    location: Location = field(default_factory=Location)
    soundtrack: Soundtrack | None = None
    midi: MidiSettings = field(default_factory=MidiSettings)
    midi_files: tuple["MidiFile", ...] = ()
    midi_ports: tuple[str, ...] = ()
    """These two come from `midi`, unless the command line or the program has replaced them."""
    path: Path | None = None
    """The show's own file."""
    files: tuple[Path, ...] = ()
    """Every file that the show was read from, or that it plays."""
    loading_warnings: tuple[Problem, ...] = ()
    part_of: "ShowModel | None" = None
    """For `cue_as_show`, the whole show."""

    @cached_property
    def duration(self) -> float:
        """The length of one pass. It is infinite for a show that waits for live input and states no length."""
        stated = self.settings.duration
        if stated == math.inf:
            return stated
        if self.midi_files:
            edges, beat_s = self.last_edges, 60 / self.settings.tempo
            in_beats = self.tempo_map.time_of(edges.musical / beat_s) if self.tempo_map else edges.musical
            return max(
                edges.seconds, in_beats, *(() if stated else (file.duration for file in self.midi_files))
            )
        is_live = self.triggers or self.cuelists or (self.cues and not self.items)
        if is_live and not (stated or (self.settings.loop and (self.items or self.soundtrack))):
            return math.inf
        # As with a MIDI file, clips that have no end stop with the song.
        return stated or (max(self.last_edges) if self.soundtrack else end_of(self.items))

    @property
    def is_looping(self) -> bool:
        return self.settings.loop and 0 < self.duration < math.inf

    @property
    def end(self) -> float:
        """When playing stops by itself."""
        # With a MIDI port the show stays open after its last clip, because the sender may rewind it.
        stays_open = self.midi_ports and not self.midi_files and not self.settings.duration
        return math.inf if self.is_looping or stays_open else self.duration

    @cached_property
    def ends(self) -> TimePair[float]:
        """Playing stops when both clocks have reached these times."""
        if self.end == math.inf:
            return ENDLESS
        return TimePair(self.duration or TIME_EPSILON, 0.0) if self.midi_files else self.last_edges

    @cached_property
    def last_edges(self) -> TimePair[float]:
        """The show's stated duration; otherwise, on each clock, when the last clip starts or ends, or the song ends."""
        if (stated := self.settings.duration) and stated < math.inf:
            return TimePair(0.0, stated) if isinstance(stated, Musical) else TimePair(stated, 0.0)
        seconds, musical = last_edges(self.items)
        return TimePair(max(seconds, self.soundtrack.file.duration if self.soundtrack else 0), musical)

    @cached_property
    def tempo_map(self) -> TempoMap | None:
        """That of the first MIDI file that has one."""
        return next((TempoMap(tuple(file.tempos)) for file in self.midi_files if file.tempos), None)

    @cached_property
    def pass_length(self) -> TimePair[float]:
        """`duration` on both clocks."""
        if self.tempo_map is None:
            return TimePair(self.duration, self.duration)
        return TimePair(self.duration, self.tempo_map.at(self.duration).beat * (60 / self.settings.tempo))

    @cached_property
    def timeline(self) -> Timeline:
        return Timeline(self.items, self.pass_length, loop=self.is_looping)

    @cached_property
    def clips(self) -> list[Clip]:
        """Those of the timeline, then those of the cues."""
        return [*self.timeline.clips(), *(clip for cue in self.cues.values() for clip in cue.clips)]

    @property
    def has_users_effects(self) -> bool:
        return any(isinstance(clip.kernel, CallbackKernel) for clip in self.clips)

    @cached_property
    def streams(self) -> dict[Clip, StreamSpec]:
        """The clips that show a network stream."""
        return {
            clip: clip.kernel.source.spec
            for clip in self.clips
            if isinstance(clip.kernel, ChannelKernel) and isinstance(clip.kernel.source, StreamBuffer)
        }

    @cached_property
    def analysis(self) -> "Analysis | None":
        """The analysis of the song, if any clip follows the music. The first use is slow."""
        if self.part_of:
            return self.part_of.analysis
        if self.soundtrack and any(clip.reads_audio for clip in self.clips):
            return self.soundtrack.analyse()
        return None

    @cached_property
    def retiming_variables(self) -> set[int]:
        """The numbers of the variables that set some effect's pace or text."""
        modulators = (each for clip in self.clips for each in clip.modulators) if self.variables else ()
        return {index for each in modulators if each.keeps_phase for index in each.variables}

    @cached_property
    def reads_date(self) -> bool:
        """Whether its light can depend on the wall clock."""
        return self.has_calendar or any(variable.kind == "clock" for variable in self.variables.values())

    @cached_property
    def own_triggers(self) -> list[Trigger]:
        """Those for start-up, GPIO lines and the calendar."""
        return [trigger for trigger in self.triggers if trigger.source.kind not in MIDI_KINDS]

    @cached_property
    def spans_by_setting(self) -> dict[str, list[Trigger]]:
        """The spans that have `set`, in the order written, by their `ValueMapping.setting`."""
        spans: dict[str, list[Trigger]] = {}
        for trigger in self.own_triggers:
            if trigger.source.kind == "during" and isinstance(trigger.response, ValueMapping):
                spans.setdefault(trigger.response.setting, []).append(trigger)
        return spans

    @property
    def has_calendar(self) -> bool:
        """Whether a trigger names a time of day or a day."""
        return any(source.schedule or source.limit for source, _ in self.triggers)

    def within_pass(self, time: float) -> float:
        """A time of a looping show, counted from the start of the pass that it falls in."""
        return time % self.duration if self.is_looping else time

    def with_settings(self, **settings: object) -> Self:
        return replace(self, settings=self.settings.model_copy(update=settings))

    def without_midi(self) -> Self:
        return replace(self, midi_files=(), midi_ports=()) if self.midi_files or self.midi_ports else self

    def cue_as_show(self, cue: Cue) -> "ShowModel":
        """A show on the same rig whose timeline is the cue's clips."""
        settings = self.settings.model_copy(update={"loop": False, "duration": None})
        return ShowModel(settings, self.rig, cue.items, self.variables, location=self.location, part_of=self)
