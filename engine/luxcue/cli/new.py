"""`luxcue new`"""

import os
import shlex
from importlib.resources import files
from pathlib import Path
from typing import Annotated

import typer

from luxcue.cli.console import print_lines
from luxcue.errors import InputError
from luxcue.export.whole_file import whole_file


def new(
    path: Annotated[Path, typer.Argument(metavar="[PATH]", help="The file to create.")] = Path("show.yaml"),
) -> None:
    """Write a small show to start from."""
    if os.path.lexists(path):
        example = (
            "; name a file in it" if path.is_dir() else "; give another name, like `luxcue new my-show.yaml`"
        )
        raise InputError(f"{path} already exists{example}")
    with whole_file(path) as file:
        file.write(files("luxcue.cli").joinpath("starter.yaml").read_bytes())
    name = shlex.quote(f"./{path}" if str(path).startswith("-") else str(path))
    print_lines(
        f"Wrote {path}. Watch it on simulated chips:",
        "",
        f"    luxcue play --sim {name}",
        "",
        "Then edit it. `luxcue effects` lists what a clip can do, and `luxcue check` finds mistakes.",
    )
