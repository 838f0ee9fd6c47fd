"""The arguments that several commands take, and the functions that read them."""

from pathlib import Path
from typing import Annotated

from luxcue.cli.console import print_errors
from luxcue.cli.parameters import Argument, Option
from luxcue.errors import InputError, Problem
from luxcue.inputs.recording import on_date, read_recording
from luxcue.loader.midi import read_midi_choice
from luxcue.loader.plugins import load_plugins
from luxcue.loader.show import read_show_file
from luxcue.model.show import ShowModel
from luxcue.playback.actions import Action
from luxcue.values.input_files import InputFiles
from luxcue.values.time import TIME_EPSILON, format_time, parse_time

ShowFile = Annotated[Path, Argument(metavar="SHOW", help="The show file.", readable=False)]
From = Annotated[str, Option("--from", metavar="TIME", help="Where to start, such as 90, 1:30 or '8 bars'.")]
Duration = Annotated[str | None, Option(metavar="TIME", help="How long to go on for.")]
Plugins = Annotated[
    list[Path] | None,
    Option("--plugin", metavar="FILE.py", help="Run a file that defines effects. May be repeated."),
]
Midi = Annotated[
    list[str] | None,
    Option(metavar="PORT_OR_FILE", help="Play from a MIDI port or file. May be repeated."),
]
MidiFiles = Annotated[
    list[str] | None, Option("--midi", metavar="FILE", help="Play from a MIDI file. May be repeated.")
]
Replay = Annotated[
    Path | None, Option(metavar="FILE", readable=False, help="Do a recording's actions again.")
]

Date = Annotated[
    str | None,
    Option("--date", metavar="DATE", help="The wall clock at the start, such as '2026-06-21 21:00'."),
]

_OPTION_FOR_SUFFIX = {".mid": "--midi", ".midi": "--midi", ".py": "--plugin"}


def load_show(file: Path, files: InputFiles | None = None) -> ShowModel:
    if option := _OPTION_FOR_SUFFIX.get(file.suffix.lower()):
        raise InputError(f"{file} is not a show; name a show, and give this as `{option} {file}`")
    return read_show_file(file, files).build()


def load_offline(file: Path, midi: list[str] | None, plugins: list[Path] | None) -> ShowModel:
    """The show, for a command that works through it without playing it. Its warnings are printed."""
    load_plugins(plugins)
    model = load_show(file, InputFiles(plugins or ()))
    model = read_midi_choice(midi, offline=True).apply_to(model)
    print_warnings(model)
    return model


def print_warnings(model: ShowModel) -> None:
    from luxcue.output.warnings import show_warnings  # `play` imports it after its first light

    print_errors(*show_warnings(model, quickly=True))


def read_actions(replay: Path | None, date: str | None, model: ShowModel) -> list[Action]:
    """The actions that --replay and --date stand for."""
    return on_date(date, model, read_recording(replay, model) if replay else [], place="--date")


def read_span(model: ShowModel, from_: str, duration: str | None) -> tuple[float, float | None]:
    """--from and --duration in seconds."""
    start = _read_time("--from", from_, model)
    if start and start > model.end - TIME_EPSILON:
        raise option_mistake("--from", f"the show ends at {format_time(model.duration)}; start before that")
    length = None if duration is None else _read_time("--duration", duration, model)
    if length == 0:
        raise option_mistake("--duration", "this time cannot be zero; give a longer one, or leave it out")
    return start, length


def _read_time(option: str, text: str, model: ShowModel) -> float:
    try:
        return float(parse_time(text, model.settings.tempo))
    except InputError as error:
        raise option_mistake(option, str(error)) from error


def option_mistake(option: str, message: str) -> InputError:
    return InputError([Problem(option, message)])
