"""`luxcue check`"""

import math
from pathlib import Path
from typing import Annotated

import typer

from luxcue.api.show import Show
from luxcue.cli.console import complain, counted, say
from luxcue.cli.options import Plugins, load_plugins, load_show
from luxcue.errors import InputError, Problem
from luxcue.output.plan import load_warnings
from luxcue.values.time import format_time


def check(
    files: Annotated[list[Path], typer.Argument(metavar="SHOW...", help="The show files.", readable=False)],
    plugins: Plugins = None,
) -> None:
    """Find every mistake in show files, touching no device."""
    load_plugins(plugins)
    problems: list[Problem] = []
    for file in files:
        try:
            show = load_show(file)
        except InputError as error:
            problems += error.problems
            continue
        warnings = [
            *show._model.rig.warnings(),
            *(f"{file}: warning: {line}" for line in load_warnings(show._model)),
        ]
        complain(*warnings)
        say(f"{file} {'can play' if warnings else 'is fine'}: {_summary(show)}")
    if problems:
        raise InputError(dict.fromkeys(problems))  # shows that share a rig share its mistakes


def _summary(show: Show) -> str:
    rig = show._model.rig
    length = "endless" if show.duration == math.inf else format_time(show.duration)
    return (
        f"{counted(len(rig.devices), 'device')}, {counted(len(rig.fixtures), 'fixture')}, "
        f"{counted(rig.pixel_count, 'pixel')}, {length}{' looping' if show.loop else ''} at {show.fps:g} fps"
    )
