"""`luxcue play`"""

import logging
import math
import os
from contextlib import ExitStack, closing, suppress
from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from luxcue.cli.console import counted
from luxcue.cli.options import (
    Date,
    Duration,
    From,
    Midi,
    Plugins,
    Replay,
    load_show,
    option_mistake,
    read_actions,
    read_span,
)
from luxcue.cli.parameters import Argument, Option
from luxcue.cli.progress import Progress
from luxcue.engine import Engine, EngineOptions
from luxcue.errors import InputError, Problem
from luxcue.inputs.setup import make_inputs
from luxcue.loader.midi import read_midi_choice
from luxcue.loader.plugins import load_plugins
from luxcue.log import background_log, flush_log
from luxcue.midi.paths import is_midi_file
from luxcue.playback.actions import Action
from luxcue.service.playlist import Entry, Playlist
from luxcue.service.recording_file import RecordingFile, check_recording_path
from luxcue.service.reload_signal import StopOrReload
from luxcue.service.signals import Interrupted
from luxcue.service.supervisor import Supervisor
from luxcue.values.input_files import InputFiles, refuse_to_overwrite
from luxcue.values.paths import find_if_path
from luxcue.values.time import format_time

if TYPE_CHECKING:
    from luxcue.service.state_file import StateFile

_PRIORITIES = range(1, 100)
_USUAL_PRIORITY = 20  # below the 50 of the kernel's interrupt threads, on which the buses wait

_log = logging.getLogger("luxcue")


class OnExit(StrEnum):
    OFF = "off"
    HOLD = "hold"


def play(
    files: Annotated[
        list[Path],
        Argument(metavar="SHOW...", help="The show file, or several to play in turn.", readable=False),
    ],
    sim: Annotated[bool, Option("--sim", help="Play on simulated chips, and draw their light.")] = False,
    from_: From = "0",
    duration: Duration = None,
    midi: Midi = None,
    plugins: Plugins = None,
    on_exit: Annotated[
        OnExit, Option(case_sensitive=False, help="What the lights do when playing stops.")
    ] = OnExit.OFF,
    osc: Annotated[
        str | None,
        Option(metavar="[HOST:]PORT", help="Listen for OSC, by default on this machine only."),
    ] = None,
    mqtt: Annotated[
        str | None,
        Option(metavar="URL", help="Keep in step with other boards, through this MQTT broker."),
    ] = None,
    web: Annotated[
        str | None,
        Option(metavar="[HOST:]PORT", help="Serve a live page, by default on this machine only."),
    ] = None,
    home_assistant: Annotated[
        bool, Option("--home-assistant", help="With --mqtt, announce the show to Home Assistant.")
    ] = False,
    control: Annotated[
        bool, Option("--control", help="Listen for `luxcue send` and `luxcue status`.")
    ] = False,
    socket: Annotated[
        Path | None, Option(metavar="PATH", readable=False, help="Like --control, on this socket.")
    ] = None,
    state: Annotated[
        Path | None,
        Option(metavar="FILE", readable=False, help="Keep the live state in a file, and start from it."),
    ] = None,
    date: Date = None,
    paused: Annotated[bool, Option("--paused", help="Start paused.")] = False,
    mute: Annotated[
        bool, Option("--mute", help="Open no sound device. The music still moves the light.")
    ] = False,
    record: Annotated[
        Path | None,
        Option(metavar="FILE", readable=False, help="Write down every action, for --replay."),
    ] = None,
    replay: Replay = None,
    loop: Annotated[bool, Option("--loop", help="After the last show, start again from the first.")] = False,
    watch: Annotated[
        bool, Option("--watch", help="Reload when a file is saved, and start again at the end.")
    ] = False,
    allow_missing: Annotated[
        bool, Option("--allow-missing", help="Start without chips that do not answer.")
    ] = False,
    realtime: Annotated[
        bool,
        Option(
            "--realtime", help=f"Send at real-time priority: {_USUAL_PRIORITY}, or a number that follows."
        ),
    ] = False,
) -> None:
    """Play a show on its rig, until it ends or you press Ctrl-C. In a terminal, ? lists the keys."""
    files, priority = _take_priority(files) if realtime else (files, None)
    if (record or replay) and (len(files) > 1 or loop):
        option = "--record" if record else "--replay"
        raise option_mistake(option, "a recording is of one playing; name one show, without --loop")
    if state and state.resolve() in (each.resolve() for each in (record, replay) if each):
        raise option_mistake("--state", f"{state} is the recording; keep the state in a file of its own")
    if date is not None and not sim:
        raise option_mistake("--date", "real lights follow the system's clock; add --sim, or leave this out")
    if home_assistant and not mqtt:
        raise option_mistake("--home-assistant", "this needs Home Assistant's broker; add --mqtt mqtt://HOST")
    playlist = Playlist(partial(_read_shows, files, plugins, midi, from_, duration), repeats=loop or watch)
    hold = on_exit is OnExit.HOLD
    engine = Engine(
        EngineOptions(sim=sim, hold=hold, allow_missing=allow_missing, mute=mute, follows_others=bool(mqtt))
    )

    with StopOrReload() as requests, background_log(), suppress(Interrupted):
        with requests.interruptible():
            playlist.entries = playlist.read()
            state_file = _read_state(state, engine, playlist) if state else None
            first = playlist.current
            actions = read_actions(replay, date, first.model) + [Action("pause", on=True)] * paused
        if record:
            check_recording_path(record, playlist.files.stamps)
        recording = RecordingFile(record, engine, actions) if record else None
        inputs = make_inputs(
            engine,
            osc=osc,
            web=web,
            mqtt=mqtt,
            home_assistant=home_assistant,
            control=socket or control,
            has_state_file=bool(state),
        )
        resume = state_file.resume if state_file else None
        if resume and (record or replay):
            _log.warning("a recording does not hold the restored state, so its replay may give other light")
        engine.open(first.prepare(), first.start, first.duration, actions, inputs, resume)
        with ExitStack() as after_closing, closing(engine):
            if recording:
                after_closing.enter_context(recording.writing())
            if state_file:
                after_closing.enter_context(state_file.keeping())
            if priority:
                engine.set_priority(priority)
            progress = after_closing.enter_context(Progress(engine, requests, sim=sim))
            Supervisor(engine, playlist, requests, progress.wait, watch=watch).run()
            reached = format_time(engine.position)
        engine.raise_failure()
        if recording:
            _log.info("Recorded %s in %s", counted(recording.count, "action"), record)
        _log.info(
            "%s at %s; lights %s",
            "Stopped" if requests.signal else "Ended",
            reached,
            "held" if hold else "off",
        )
        _exit_if_blocked(engine, requests)


def _read_shows(
    paths: list[Path],
    plugins: list[Path] | None,
    midi: list[str] | None,
    from_: str,
    duration: str | None,
    files: InputFiles,
) -> list[Entry]:
    """Raises the mistakes of all the shows together."""
    midi_files = filter(is_midi_file, map(find_if_path, midi or ()))
    for path in (*paths, *(plugins or ()), *map(Path, midi_files)):
        files.add(path)
    load_plugins(plugins)
    choice = read_midi_choice(midi)
    entries: list[Entry] = []
    problems: list[Problem] = []
    for number, path in enumerate(paths):
        try:
            model = choice.apply_to(load_show(path, files))
            start, length = read_span(model, "0" if number else from_, duration)
        except InputError as error:
            problems += error.problems
        else:
            entries.append(Entry(model, model.settings.title or str(path), start, length or math.inf))
    if problems:
        raise InputError(dict.fromkeys(problems))
    return entries


def _read_state(path: Path, engine: Engine, playlist: Playlist) -> "StateFile":
    """The playlist goes on from the show that was playing."""
    from luxcue.service.state_file import StateFile

    refuse_to_overwrite(path, playlist.files.stamps)
    state_file = StateFile(path, engine, [entry.model for entry in playlist.entries])
    playlist.index = state_file.index
    return state_file


def _exit_if_blocked(engine: Engine, requests: StopOrReload) -> None:
    """A normal exit would wait for ever for a thread that is inside an effect, or is writing to a blocked log."""
    with suppress(Interrupted), requests.interruptible():
        flush_log(None)  # unless asked to stop, wait for a slow reader
    if not flush_log() or engine.is_blocked:
        os._exit(0)


def _take_priority(words: list[Path]) -> tuple[list[Path], int]:
    """Typer has no option whose value may be left out, so the number arrives among the shows."""
    numbers = [word for word in words if str(word).isdecimal() and len(str(word)) < 10 and not word.exists()]
    files = [word for word in words if word not in numbers]
    priority = int(str(numbers[0])) if numbers else _USUAL_PRIORITY
    if priority not in _PRIORITIES or len(numbers) > 1 or not files:
        raise option_mistake("--realtime", "give one priority from 1 to 99, or none, and a show to play")
    return files, priority
