"""The arguments that several commands take, and their reading."""

from pathlib import Path
from typing import Annotated

import typer

from luxcue.api.show import Show, load
from luxcue.api.user_effects import load_plugin
from luxcue.errors import InputError, Problem
from luxcue.values.time import TIME_EPSILON, format_time, parse_time

ShowFile = Annotated[Path, typer.Argument(metavar="SHOW", help="The show file.", readable=False)]
From = Annotated[
    str, typer.Option("--from", metavar="TIME", help="Where to start, such as 90, 1:30 or '8 bars'.")
]
Duration = Annotated[str | None, typer.Option(metavar="TIME", help="How long to go on for.")]
Plugins = Annotated[
    list[Path] | None,
    typer.Option("--plugin", metavar="FILE.py", help="Run a file that defines effects. May be repeated."),
]
Midi = Annotated[
    list[str] | None,
    typer.Option(metavar="PORT_OR_FILE", help="Play from a MIDI port or file. May be repeated."),
]
MidiFiles = Annotated[
    list[str] | None, typer.Option("--midi", metavar="FILE", help="Play from a MIDI file. May be repeated.")
]

_OPTION_FOR_SUFFIX = {".mid": "--midi", ".midi": "--midi", ".py": "--plugin"}


def load_show(file: Path) -> Show:
    if option := _OPTION_FOR_SUFFIX.get(file.suffix.lower()):
        raise InputError(f"{file} is not a show; name a show, and give this as `{option} {file}`")
    return load(file)


def load_with_midi(file: Path, midi: list[str] | None, *, offline: bool = False) -> Show:
    """The show, with --midi in place of what its `midi` key names."""
    show = load_show(file)
    show._midi = show._midi.replaced(midi, offline=offline)
    return show


def load_offline(file: Path, midi: list[str] | None, plugins: list[Path] | None) -> Show:
    """The show, for a command that works through it without playing it."""
    load_plugins(plugins)
    return load_with_midi(file, midi, offline=True)


def load_plugins(paths: list[Path] | None) -> None:
    for path in paths or ():
        load_plugin(path)


def read_span(show: Show, from_: str, duration: str | None) -> tuple[float, float | None]:
    """--from and --duration in seconds."""
    start = _read_time("--from", from_, show)
    if start and start > show._end - TIME_EPSILON:
        raise _mistake("--from", f"the show ends at {format_time(show.duration)}; start before that")
    length = None if duration is None else _read_time("--duration", duration, show)
    if length == 0:
        raise _mistake("--duration", "this time cannot be zero; give a longer one, or leave it out")
    return start, length


def _read_time(option: str, text: str, show: Show) -> float:
    try:
        return float(parse_time(text, show.tempo))
    except InputError as error:
        raise _mistake(option, str(error)) from error


def _mistake(option: str, message: str) -> InputError:
    return InputError([Problem(option, message)])
