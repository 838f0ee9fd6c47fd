"""`luxcue check`"""

import math
from pathlib import Path
from typing import Annotated

import typer

from luxcue.cli.console import counted, print_errors, print_lines
from luxcue.cli.options import Plugins, load_show
from luxcue.errors import InputError, Problem
from luxcue.loader.plugins import load_plugins
from luxcue.model.show import ShowModel
from luxcue.output.warnings import show_warnings
from luxcue.values.time import format_time


def check(
    files: Annotated[list[Path], typer.Argument(metavar="SHOW...", help="The show files.", readable=False)],
    plugins: Plugins = None,
    strict: Annotated[
        bool, typer.Option("--strict", help="Exit with status 2 if there is a warning.")
    ] = False,
) -> None:
    """Find every mistake in show files, touching no device."""
    load_plugins(plugins)
    problems: list[Problem] = []
    has_warned = False
    for file in files:
        try:
            model = load_show(file)
            if model.soundtrack:
                model.soundtrack.check_whole_file()
        except InputError as error:
            problems += error.problems
            continue
        warnings = show_warnings(model)
        has_warned |= bool(warnings)
        print_errors(*warnings)
        verdict = "is fine" if not warnings else "fails --strict" if strict else "can play"
        print_lines(f"{file} {verdict}: {_summary(model)}")
    if problems:
        raise InputError(dict.fromkeys(problems))  # shows that share a rig share its mistakes
    if strict and has_warned:
        raise typer.Exit(2)


def _summary(model: ShowModel) -> str:
    rig, settings = model.rig, model.settings
    length = "endless" if model.duration == math.inf else format_time(model.duration)
    return (
        f"{counted(len(rig.devices), 'device')}, {counted(len(rig.fixtures), 'fixture')}, "
        f"{counted(rig.pixel_count, 'pixel')}, {length}{' looping' if settings.loop else ''} at {settings.fps:g} fps"
    )
