"""Gathers the commands into a Typer application."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import asdict
from functools import wraps
from importlib import import_module
from typing import Annotated, Any, get_args

import typer

from luxcue.cli.parameters import Argument, Option
from luxcue.cli.running import call_with_found_paths

_COMMANDS = ("new", "check", "play", "send", "status", "render", "plan", "effects", "midi", "scan", "schema")


def make_app(words: Sequence[str] = ()) -> typer.Typer:
    """If `words` begin with a command, only that one is imported, so that it starts sooner."""
    app = typer.Typer(
        add_completion=False, rich_markup_mode=None, context_settings={"help_option_names": ["-h", "--help"]}
    )
    app.callback()(_luxcue)
    for name in words[:1] if words and words[0] in _COMMANDS else _COMMANDS:
        app.command()(_for_typer(getattr(import_module(f"luxcue.cli.{name}"), name)))
    return app


def run_app(app: typer.Typer, words: list[str]) -> int | None:
    command = typer.main.get_command(app)
    status: int | None = command.main(words or ["--help"], prog_name="luxcue", standalone_mode=False)
    return status


def _for_typer(command: Callable[..., None]) -> Callable[..., None]:
    """The command, with Typer's classes in its annotations in place of `Argument` and `Option`."""

    @wraps(command)
    def wrapper(**arguments: object) -> None:
        call_with_found_paths(command, arguments)

    signature = inspect.signature(command)
    parameters = [
        each.replace(annotation=_typer_hint(each.annotation)) for each in signature.parameters.values()
    ]
    wrapper.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    wrapper.__annotations__ = {each.name: each.annotation for each in parameters}
    return wrapper


def _typer_hint(hint: Any) -> Any:
    match get_args(hint):
        case kind, Argument() as argument:
            return Annotated[kind, typer.Argument(**asdict(argument))]
        case kind, Option() as option:
            settings = asdict(option)
            names = [name] if (name := settings.pop("name")) else []
            return Annotated[kind, typer.Option(*names, **settings)]
    return hint


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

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
