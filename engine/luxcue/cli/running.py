"""Runs a command, and turns whatever ends it into a message and an exit status."""

import sys
import traceback
from collections.abc import Callable, Mapping
from pathlib import Path

from luxcue.cli.console import print_errors, standard_streams
from luxcue.errors import Error, InputError
from luxcue.values.paths import find_path

_FAILURE, _BAD_INPUT, _INTERRUPTED = 1, 2, 130


def take_debug(words: list[str]) -> tuple[list[str], bool]:
    """Removes --debug from any position, so that no command has to declare it."""
    end = words.index("--") if "--" in words else len(words)
    rest = [word for word in words[:end] if word != "--debug"] + words[end:]
    return rest, len(rest) < len(words)


def call_with_found_paths(command: Callable[..., None], arguments: Mapping[str, object]) -> None:
    """Applies `find_path` to each path that the command is given. A shell leaves the `~` of `--record=~/take`."""

    def found(value: object) -> object:
        if isinstance(value, list):
            return list(map(found, value))
        return find_path(value) if isinstance(value, Path) else value

    command(**{name: found(value) for name, value in arguments.items()})


def run(command: Callable[[], int | None], *, debug: bool) -> int:
    with standard_streams(debug=debug):
        try:
            status = command()
            sys.stdout.flush()
        except KeyboardInterrupt:
            return _INTERRUPTED
        except BrokenPipeError:
            return _FAILURE
        except Exception as error:
            if debug:
                traceback.print_exc()
            return _report(error)
        return int(status or 0)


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
