"""A show, from a file or built in Python."""

import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime
from typing import Any

import numpy as np

from luxcue import limits
from luxcue.effects.effect import BoundEffect, Effect
from luxcue.errors import InputError, Problem
from luxcue.inputs.recording import on_date
from luxcue.inputs.setup import prepare_show
from luxcue.loader.midi import MidiSources, read_midi_choice
from luxcue.loader.show import ShowBuilder, read_show_file, read_show_keys
from luxcue.model.rig import Rig
from luxcue.model.show import ShowModel
from luxcue.output.plan import Plan, make_plan
from luxcue.playback.actions import Action
from luxcue.render.renderer import Renderer
from luxcue.values.light import Light
from luxcue.values.node import Node, checking
from luxcue.values.paths import find_path
from luxcue.values.time import parse_time
from luxcue.values.words import quote

_Clips = Mapping[str, Any] | Iterable[Mapping[str, Any]]


class Show:
    """A rig, and what plays on it. Keywords are a show file's keys, and take the same values."""

    def __init__(self, /, rig: Mapping[str, Any] | str | os.PathLike[str], **keys: Any) -> None:
        self._start_from(read_show_keys({"rig": rig, **keys}))

    def _start_from(self, builder: ShowBuilder) -> None:
        self._builder = builder
        self._built: ShowModel | None = None
        self._renderer: Renderer | None = None
        self._warnings: tuple[Problem, ...] | None = None

    @property
    def _model(self) -> ShowModel:
        if self._built is None:
            self._built = self._builder.build()
        return self._built

    @contextmanager
    def _adding(self, keys: Mapping[str, Any], path: str = "") -> Iterator[Node]:
        with checking(keys, path=path) as node:
            yield node
        self._built = self._renderer = self._warnings = None

    def _offline(self, midi: MidiSources) -> ShowModel:
        return read_midi_choice(midi, offline=True).apply_to(self._model)

    @property
    def title(self) -> str:
        """The show's title, or empty text if it has none."""
        return self._builder.settings.title or ""

    @property
    def fps(self) -> float:
        """The frames in a second."""
        return self._builder.settings.fps

    @property
    def tempo(self) -> float:
        """The beats in a minute at which the show starts."""
        return self._builder.settings.tempo

    @property
    def loop(self) -> bool:
        """Whether the timeline starts again at its end."""
        return self._builder.settings.loop

    @property
    def duration(self) -> float:
        """The seconds that one playing takes; `math.inf` if the show has no end."""
        return self._model.duration

    @property
    def rig(self) -> Mapping[str, Any]:
        """The rig as it was given, to start another show from."""
        return self._builder.rig.source

    @property
    def channels(self) -> tuple[str, ...]:
        """Each channel's name, such as `left.0`, with devices in rig order."""
        return self._builder.rig.channel_names

    @property
    def warnings(self) -> tuple[Problem, ...]:
        """What is likely a slip in the show as it is now, as `luxcue check` prints it. It can play all the same."""
        from luxcue.output.warnings import show_warnings

        if self._warnings is None:
            self._warnings = tuple(show_warnings(self._model))
        return self._warnings

    def add(self, /, effect: str | Effect | BoundEffect | type | None = None, **keys: Any) -> None:
        """Adds a clip on top of the timeline. With `sequence=` in place of an effect, plays that sequence."""
        with self._adding(keys if effect is None else {"effect": effect, **keys}) as node:
            self._builder.add_clip(node)

    def add_variable(self, /, name: str, **keys: Any) -> None:
        """Declares a variable for the clips that are added later, as in `add_variable("battery", level=1)`."""
        with self._adding({_name(name, "variable"): keys}, "variables") as node:
            self._builder.add_variables(node)

    def add_sequence(self, /, name: str, clips: _Clips, **keys: Any) -> None:
        """Names a clip, or a list of clips, for `add(sequence=name)` to play."""
        with self._adding({_name(name, "sequence"): {"clips": _copied(clips), **keys}}, "sequences") as node:
            self._builder.add_sequences(node)

    def add_cue(self, /, name: str, clips: _Clips, **keys: Any) -> None:
        """Names a clip, or a list of clips, that a player can start and release."""
        with self._adding({_name(name, "cue"): {"clips": _copied(clips), **keys}}, "cues") as node:
            self._builder.add_cues(node)

    def add_cuelist(self, /, name: str, steps: Iterable[Mapping[str, Any] | str], **keys: Any) -> None:
        """Names a list of cues to step through with GO."""
        with self._adding({_name(name, "cue list"): {"steps": _copied(steps), **keys}}, "cuelists") as node:
            self._builder.add_cuelists(node)

    def add_trigger(self, /, **keys: Any) -> None:
        """Makes a MIDI message, a button or a time of day do something, as in `add_trigger(note="C4", cue="flash")`."""
        with self._adding(keys) as node:
            self._builder.add_trigger(node)

    def frames(
        self,
        *,
        from_: float | str = 0,
        duration: float | str | None = None,
        actions: Iterable[Action] = (),
        midi: MidiSources = None,
        date: datetime | str | None = None,
    ) -> Iterator[Light]:
        """The light of each frame that a player would give with these `actions` and `midi` files, unpaced.

        It goes on for `duration` if one is given, and otherwise to the end of the show, if there is one.
        `date` is the wall clock at the start; by default it is the present.
        """
        length = None if duration is None else parse_time(duration, self.tempo)
        start = float(parse_time(from_, self.tempo))
        return prepare_show(self._offline(midi)).frames(start, length, on_date(date, self._model, actions))

    def render(self, t: float | str, out: Light | None = None) -> Light:
        """The timeline's light at `t`: a float32 from 0 to 1 for each of `channels`."""
        if type(t) is not float or not 0 <= t <= limits.SECONDS:
            t = parse_time(t, self.tempo)
        if out is None:
            out = np.empty(self._builder.rig.channel_count, np.float32)
        if self._renderer is None:
            self._renderer = Renderer(self._model.without_midi())
        self._renderer.render(t, out)
        return out

    def export(
        self,
        path: str | os.PathLike[str],
        *,
        from_: float | str = 0,
        duration: float | str | None = None,
        chips: bool = False,
        midi: MidiSources = None,
        actions: Iterable[Action] = (),
        date: datetime | str | None = None,
    ) -> None:
        """Writes the file that `luxcue render` would, in the format that its suffix names."""
        from luxcue.export.to_file import export

        export(self._offline(midi), path, from_, duration, chips, on_date(date, self._model, actions))

    def plan(
        self,
        *,
        from_: float | str = 0,
        duration: float | str | None = None,
        midi: MidiSources = None,
        date: datetime | str | None = None,
    ) -> Plan:
        """What runs in hardware, what is streamed and why, and each bus's load, as `luxcue plan --json` gives it."""
        length = None if duration is None else parse_time(duration, self.tempo)
        start = float(parse_time(from_, self.tempo))
        return make_plan(prepare_show(self._offline(midi)), start, length, on_date(date, self._model, ()))


def load(path: str | os.PathLike[str]) -> Show:
    """Reads a show file. Raises `InputError`, with every mistake in it, if there are any."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"{quote(path)} is not a path; name a show file, or build a show with luxcue.Show")
    show = Show.__new__(Show)
    show._start_from(read_show_file(find_path(path)))
    return show


def model_of(show: Show) -> ShowModel:
    """The show as it is now. Later additions to `show` do not change the result."""
    return show._model


def use_buses_of(show: Show, rig: Rig) -> None:
    """Gives a finished show the buses of another rig with the same devices, as they are set for that rig's fixtures."""
    show._built = replace(show._model, rig=replace(show._model.rig, buses=rig.buses))


def _name(name: object, kind: str) -> str:
    if not isinstance(name, str):
        raise InputError(f"{quote(name)} cannot be a {kind}'s name; use text")
    return name


def _copied(clips: object) -> object:
    """A sequence is read again for each target. By then the caller may have changed or used up `clips`."""
    if isinstance(clips, Mapping):
        return dict(clips)
    if not np.iterable(clips) or isinstance(clips, str):
        return clips
    return [dict(clip) if isinstance(clip, Mapping) else clip for clip in clips]
