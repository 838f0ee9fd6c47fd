"""Gathers the commands, and turns whatever ends one into a message and an exit status."""

import sys
import traceback
from collections.abc import Callable, Sequence
from functools import wraps
from importlib import import_module
from importlib.metadata import version
from pathlib import Path
from typing import Annotated

import typer

from luxcue.cli.console import print_errors, standard_streams
from luxcue.errors import Error, InputError
from luxcue.values.paths import find_path

_FAILURE, _BAD_INPUT = 1, 2
_COMMANDS = ("new", "check", "play", "send", "status", "render", "plan", "effects", "midi", "scan", "schema")


def make_app(words: Sequence[str] = ()) -> typer.Typer:
    """If `words` begin with a command, only that one is imported, so that it starts sooner."""
    app = typer.Typer(
        add_completion=False, rich_markup_mode=None, context_settings={"help_option_names": ["-h", "--help"]}
    )
    app.callback()(_luxcue)
    for name in words[:1] if words and words[0] in _COMMANDS else _COMMANDS:
        app.command()(_finding_paths(getattr(import_module(f"luxcue.cli.{name}"), name)))
    return app


def _finding_paths(command: Callable[..., None]) -> Callable[..., None]:
    """Applies `find_path` to each path that the command is given. A shell leaves the `~` of `--record=~/take`."""

    def found(value: object) -> object:
        if isinstance(value, list):
            return list(map(found, value))
        return find_path(value) if isinstance(value, Path) else value

    @wraps(command)
    def with_found_paths(**arguments: object) -> None:
        command(**{name: found(value) for name, value in arguments.items()})

    return with_found_paths


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"luxcue {version('luxcue')}")
        raise typer.Exit


def _luxcue(
    _version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
    _debug: Annotated[
        bool, typer.Option("--debug", help="Show tracebacks. It may also follow the command.")
    ] = False,
) -> None:
    """A lighting sequencer for TI's LED drivers. Start with: luxcue new"""


def run(app: typer.Typer, words: list[str]) -> int:
    words, debug = _take_debug(words)
    with standard_streams(debug=debug):
        try:
            command = typer.main.get_command(app)
            status = command.main(words or ["--help"], prog_name="luxcue", standalone_mode=False)
            sys.stdout.flush()
        except BrokenPipeError:
            return _FAILURE
        except Exception as error:
            if debug:
                traceback.print_exc()
            return _report(error)
        return int(status or 0)


def _take_debug(words: list[str]) -> tuple[list[str], bool]:
    """Removes --debug from any position, so that no command has to declare it."""
    end = words.index("--") if "--" in words else len(words)
    rest = [word for word in words[:end] if word != "--debug"] + words[end:]
    return rest, len(rest) < len(words)


def _report(error: Exception) -> int:
    if isinstance(error, InputError):
        print_errors(*error.problems)
        return _BAD_INPUT
    # Typer does not export the class of its usage errors, and has moved it between releases.
    if hasattr(error, "format_message"):
        context = getattr(error, "ctx", None)
        cause = error.format_message().replace(": Value error, ", ": ")  # pydantic's prefix, through Typer
        print_errors(cause, f"See `{context.command_path if context else 'luxcue'} --help`.")
        return _BAD_INPUT
    if isinstance(error, Error | OSError):
        print_errors(*str(error).split("\n"))
    else:
        print_errors(f"luxcue failed unexpectedly with {error!r}; --debug shows where")
    return _FAILURE
