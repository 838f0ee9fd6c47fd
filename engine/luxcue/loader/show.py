"""Reads a whole show, from a file or from Python's mappings."""

import math
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from luxcue import limits
from luxcue.errors import Problem
from luxcue.garbage import collector_paused
from luxcue.loader.audio import read_soundtrack
from luxcue.loader.calendar_keys import read_location
from luxcue.loader.clip import ClipList, EffectClipReader
from luxcue.loader.clips import ClipReader
from luxcue.loader.cues import CueReader
from luxcue.loader.line_keys import LineReader
from luxcue.loader.midi import read_midi_settings, read_own_file
from luxcue.loader.rig import read_rig
from luxcue.loader.show_names import VariableNames
from luxcue.loader.size_checks import check_period, count_show, keep_within
from luxcue.loader.triggers import TriggerReader
from luxcue.loader.variables import read_variables
from luxcue.loader.version import is_known_format
from luxcue.loader.yaml_file import read_yaml
from luxcue.model.show import ShowModel, ShowSettings
from luxcue.model.variables import Variable
from luxcue.values.input_files import InputFiles
from luxcue.values.node import Node, checking, keys_of
from luxcue.values.time import DEFAULT_TEMPO
from luxcue.values.words import fold, quote

_SECTIONS = (
    "luxcue",
    "rig",
    "variables",
    "sequences",
    "timeline",
    "cues",
    "cuelists",
    "triggers",
    "midi",
    "audio",
    "location",
)
_RIG_SECTIONS = ("devices", "buses", "fixtures", "groups")


def read_show_file(path: Path, files: InputFiles | None = None) -> "ShowBuilder":
    """Raises InputError with every mistake. Each file is added to `files` before it is read, even then."""
    files = files or InputFiles()
    with collector_paused(), checking(None) as node:
        builder = _read(read_yaml(files.add(path), node), path, files)
    assert builder
    return builder


def read_show_keys(keys: Mapping[str, object]) -> "ShowBuilder":
    """The same for the top-level keys of a show. Paths are relative to the working folder."""
    with collector_paused(), checking(keys) as node:
        builder = _read(node, None, InputFiles())
    assert builder
    return builder


class ShowBuilder:
    """A show that can still be added to. It reports mistakes through the nodes that it is given."""

    def __init__(self, node: Node, path: Path | None, files: InputFiles) -> None:
        folder = path.parent if path else Path()
        tempo = node.parse(ShowSettings, skip=[key for key in map(str, node.value) if fold(key) != "tempo"])
        self._tempo = tempo.tempo if tempo else DEFAULT_TEMPO
        has_audio = node["audio"].value is not None or _section(node, "audio").is_in_doubt
        context = {"tempo": self._tempo, "folder": folder, "files": files, "has_audio": has_audio}
        settings = node.parse(ShowSettings, skip=_SECTIONS, context=context)
        rig = read_rig(node["rig"], folder, files)
        # If there are no fixtures at all after a mistake, that mistake is the likely cause.
        targets = rig.targets if rig and (rig.targets.names() or not node.mistakes) else None
        sequences, cues, cuelists = (_section(node, key) for key in ("sequences", "cues", "cuelists"))

        self._files = files
        self._warnings: list[Problem] = []
        self._variables: dict[str, Variable] = {}
        read_variables(section := _section(node, "variables"), self._variables, self._tempo)
        variables = VariableNames(self._variables, section)
        effect_clips = EffectClipReader(rig.rig if rig else None, targets, variables, context)
        self._clip_reader = ClipReader(effect_clips, targets, context)
        self._clip_reader.define_sequences(sequences)
        # Settings with a mistake may hold a duration, so assume that the clips have an end.
        self._timeline = ClipList((settings.duration or math.inf) if settings else limits.SECONDS)
        self._clip_reader.read_all(node["timeline"], self._timeline)
        self._cue_reader = CueReader(self._clip_reader, context)
        self._cue_reader.read_cues(cues)
        self._cue_reader.read_lists(cuelists, cues)
        self._lines, location = LineReader(rig.rig if rig else None), read_location(node["location"])
        self._trigger_reader = TriggerReader(
            targets, self._cue_reader, variables, self._lines, location, context, node
        )
        knows_cues = cues.has_known_names and cuelists.has_known_names
        triggers = node["triggers"] if knows_cues else node["triggers"].in_doubt()
        self._triggers = list(filter(None, map(self._trigger_reader.read, triggers.items())))
        midi = read_midi_settings(node["midi"], context)
        soundtrack = read_soundtrack(node["audio"], context)
        if settings is None or rig is None or location is None:
            return
        self.settings, self.rig = settings, rig.rig
        self._fixed = ShowModel(
            settings,
            rig.rig,
            path=path,
            location=location,
            soundtrack=soundtrack,
            midi=midi,
            midi_ports=tuple(dict.fromkeys(midi.ports)),
        )
        """The parts that cannot be added to."""
        if settings.loop and not node.mistakes:
            check_period(node["loop"], self.build().duration)
        midi_files = read_own_file(node["midi"], midi, folder, files)
        self._fixed = replace(self._fixed, midi_files=midi_files)
        self._warnings += node.warnings

    def build(self) -> ShowModel:
        """The show as it is now. Later additions do not change the result."""
        return replace(
            self._fixed,
            items=tuple(self._timeline.items),
            variables=dict(self._variables),
            cues=dict(self._cue_reader.cues),
            cuelists=dict(self._cue_reader.lists),
            triggers=tuple(self._triggers),
            input_lines=self._lines.lines,
            files=tuple(self._files.stamps),
            loading_warnings=tuple(self._warnings),
        )

    def add_clip(self, node: Node) -> None:
        with self._clip_reader.undoing_mistakes(node):
            self._clip_reader.read(node, self._timeline)
        self._keep_warnings(node, f"timeline[{len(self._timeline.items) - 1}]")

    def add_variables(self, node: Node) -> None:
        read_variables(node, self._variables, self._tempo)
        self._keep_warnings(node)

    def add_sequences(self, node: Node) -> None:
        with self._clip_reader.undoing_mistakes(node):
            self._clip_reader.define_sequences(node)
        self._keep_warnings(node)

    def add_cues(self, node: Node) -> None:
        with self._clip_reader.undoing_mistakes(node):
            self._cue_reader.read_cues(node)
        self._keep_warnings(node)

    def add_cuelists(self, node: Node) -> None:
        self._cue_reader.read_lists(node)
        self._keep_warnings(node)

    def add_trigger(self, node: Node) -> None:
        keep_within(node, len(self._triggers) + 1, limits.TRIGGERS, "triggers")
        if trigger := self._trigger_reader.read(node):
            source = trigger.source._replace(place=f"triggers[{len(self._triggers)}]")
            self._triggers.append(trigger._replace(source=source))
        self._keep_warnings(node, f"triggers[{len(self._triggers) - 1}]")

    def _keep_warnings(self, node: Node, item: str = "") -> None:
        """`item` says which clip or trigger was added, because the warnings are read long after the call."""
        if node.mistakes:
            return
        for each in node.warnings:
            # A sequence that the clip plays is read again, and its warnings already have their whole place.
            is_within_item = item and ":" not in each.place and not each.place.startswith("sequences.")
            self._warnings.append(
                replace(each, place=f"{item}.{each.place}".rstrip(".")) if is_within_item else each
            )


def _section(show: Node, key: str) -> Node:
    """It is in doubt if it was indented into the rig, where it is reported as an unknown key."""
    return show[key].in_doubt() if key in show["rig"] else show[key]


def _read(node: Node, path: Path | None, files: InputFiles) -> ShowBuilder | None:
    """The result can be used only if no mistake was reported."""
    if not isinstance(node.value, Mapping):
        cause = "the file is empty" if node.value is None else f"{quote(node.value)} is not a show"
        node.report(f"{cause}; `luxcue new` writes a show to start from")
        return None
    if not is_known_format(node):
        return None
    if stray := next((key for key in _RIG_SECTIONS if key in node), None):
        other_fix = "" if "rig" in node else ", or name this file there"
        node[stray].report_key(f"this is part of a rig; put it under `rig:`{other_fix}")
        return None
    node = node.respelled(_SECTIONS, keys_of(ShowSettings).values())
    count_show(node)
    return ShowBuilder(node, path, files)
