"""`luxcue status`"""

from typing import Annotated

import typer

from luxcue.cli.control_client import print_status
from luxcue.cli.send import Socket


def status(
    as_json: Annotated[bool, typer.Option("--json", help="Print the status as JSON.")] = False,
    socket: Socket = None,
) -> None:
    """Tell the cues, masters, variables and faults of a player that was started with --control."""
    raise typer.Exit(print_status(socket, as_json=as_json))
