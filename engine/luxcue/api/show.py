"""A show, from a file or built in Python."""

import math
import os
from collections.abc import Iterable, Iterator, Mapping
from copy import copy
from itertools import count
from pathlib import Path
from typing import Any, Self

import numpy as np

from luxcue import limits
from luxcue.api.midi import MidiSources, read_inputs
from luxcue.effects.definition import BoundEffect, Effect
from luxcue.errors import InputError
from luxcue.garbage import collector_paused
from luxcue.loader.show import ShowModel, read_show
from luxcue.loader.yaml_file import read_yaml
from luxcue.output.plan import Plan, make_plan
from luxcue.playback.actions import Action
from luxcue.playback.playback import Playback
from luxcue.render.renderer import Renderer
from luxcue.values.light import Light
from luxcue.values.node import Node, checking
from luxcue.values.time import TIME_EPSILON, parse_time
from luxcue.values.words import quote


class Show:
    """A rig, and what plays on it. Keywords are a show file's keys, and take the same values."""

    def __init__(self, /, rig: Mapping[str, Any] | str | os.PathLike[str], **keys: Any) -> None:
        with collector_paused(), checking({"rig": rig, **keys}) as node:
            self._read(node, Path())

    @classmethod
    def _load(cls, path: Path) -> Self:
        show = cls.__new__(cls)
        with collector_paused(), checking(None) as node:
            show._read(read_yaml(path, node), path.parent)
        return show

    def _read(self, node: Node, folder: Path) -> None:
        if model := read_show(node, folder):
            self._model: ShowModel = model
            self._midi = read_inputs(node["midi"], model.midi, folder)
        self._renderer: Renderer | None = None

    @property
    def title(self) -> str:
        return self._model.settings.title or ""

    @property
    def fps(self) -> float:
        return self._model.settings.fps

    @property
    def tempo(self) -> float:
        return self._model.settings.tempo

    @property
    def loop(self) -> bool:
        return self._model.settings.loop

    @property
    def duration(self) -> float:
        """The seconds that one playing takes; `math.inf` if the show has no end."""
        timing = self._midi.timing()
        return Playback(self._model, script=timing).length if timing else self._model.duration

    @property
    def _end(self) -> float:
        """When playing stops by itself, at the show's own pace."""
        duration = self.duration
        return math.inf if (self.loop and duration) or self._midi.keep_open(self._model) else duration

    @property
    def rig(self) -> Mapping[str, Any]:
        """The rig as it was given, to start another show from."""
        return self._model.rig.source

    @property
    def channels(self) -> tuple[str, ...]:
        """Each channel's name, such as `left.0`, with devices in rig order."""
        return self._model.rig.channel_names

    def add(self, /, effect: str | Effect | BoundEffect | None = None, **keys: Any) -> None:
        """Lays a clip on top of the timeline. With `sequence=` in place of an effect, plays that sequence."""
        with checking(keys if effect is None else {"effect": effect, **keys}) as node:
            self._model.add_clip(node)
        self._renderer = None

    def add_sequence(self, /, name: str, clips: Iterable[Mapping[str, Any]], **keys: Any) -> None:
        """Names a list of clips, for `add(sequence=name)` to play."""
        with checking(
            {_name(name, "sequence"): {"clips": _snapshot(clips), **keys}}, path="sequences"
        ) as node:
            self._model.add_sequences(node)

    def add_cue(self, /, name: str, clips: Iterable[Mapping[str, Any]], **keys: Any) -> None:
        """Names a list of clips that a player can start and release."""
        with checking({_name(name, "cue"): {"clips": _snapshot(clips), **keys}}, path="cues") as node:
            self._model.add_cues(node)
        self._renderer = None

    def add_cuelist(self, /, name: str, steps: Iterable[Mapping[str, Any] | str], **keys: Any) -> None:
        """Names a list of cues to step through with GO."""
        with checking(
            {_name(name, "cue list"): {"steps": _snapshot(steps), **keys}}, path="cuelists"
        ) as node:
            self._model.book.read_lists(node)
        self._renderer = None

    def add_trigger(self, /, **keys: Any) -> None:
        """Has a MIDI message do something, as in `add_trigger(note="C4", cue="flash")`."""
        with checking(keys) as node:
            self._model.add_trigger(node)
        self._renderer = None

    def frames(
        self,
        *,
        from_: float | str = 0,
        duration: float | str | None = None,
        actions: Iterable[Action] = (),
        midi: MidiSources = None,
    ) -> Iterator[Light]:
        """The light of each frame that a player would give with these `actions` and `midi` files, unpaced.

        It goes on for `duration` if one is given, and otherwise to the end of the show, if there is one.
        """
        length = None if duration is None else parse_time(duration, self.tempo)
        start = float(parse_time(from_, self.tempo))
        script = self._midi.replaced(midi, offline=True).script(self._model)
        return _frames(Playback(self._model, start, script=script, actions=actions), length)

    def render(self, t: float | str, out: Light | None = None) -> Light:
        """The timeline's light at `t`: a float32 from 0 to 1 for each of `channels`."""
        if type(t) is not float or not 0 <= t <= limits.SECONDS:
            t = parse_time(t, self.tempo)
        if out is None:
            out = np.empty(self._model.rig.channel_count, np.float32)
        if self._renderer is None:
            self._renderer = Renderer(self._model)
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
    ) -> None:
        """Writes the file that `luxcue render` would, in the format that its suffix names."""
        from luxcue.export.to_file import export  # which builds on this module

        show = copy(self)
        show._midi = self._midi.replaced(midi, offline=True)
        export(show, path, from_, duration, chips, list(actions))

    def plan(
        self, *, from_: float | str = 0, duration: float | str | None = None, midi: MidiSources = None
    ) -> Plan:
        """What runs in hardware, what is streamed and why, and each bus's load, as `luxcue plan --json` gives it."""
        length = None if duration is None else parse_time(duration, self.tempo)
        script = self._midi.replaced(midi, offline=True).script(self._model)
        return make_plan(self._model, float(parse_time(from_, self.tempo)), length, script)


def load(path: str | os.PathLike[str]) -> Show:
    """Reads a show file. Raises `InputError`, with every mistake in it, if there are any."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"{quote(path)} is not a path; name a show file, or build a show with luxcue.Show")
    return Show._load(Path(os.fsdecode(path)))


def _frames(playback: Playback, length: float | None) -> Iterator[Light]:
    fps = playback.model.settings.fps
    for t in (frame / fps for frame in count()):
        playback.advance(t)
        if t + TIME_EPSILON >= (playback.ends_at if length is None else length):
            return
        light = np.zeros(playback.model.rig.channel_count, np.float32)
        if t + TIME_EPSILON < playback.ends_at:
            playback.render(t, light)
        yield light


def _name(name: object, kind: str) -> str:
    if not isinstance(name, str):
        raise InputError(f"{quote(name)} cannot be a {kind}'s name; use text")
    return name


def _snapshot(clips: object) -> object:
    """A sequence is read again for each target, by when its caller may have changed or used up `clips`."""
    if not np.iterable(clips) or isinstance(clips, str | Mapping):
        return clips
    return [dict(clip) if isinstance(clip, Mapping) else clip for clip in clips]
