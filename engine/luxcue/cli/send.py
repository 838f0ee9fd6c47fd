"""`luxcue send`. `control_client.run_plain` does the same for a command line that needs no help from Typer."""

from typing import Annotated

import typer

from luxcue.cli.control_client import send_action

Socket = Annotated[
    str | None, typer.Option(metavar="PATH", help="The player's socket, if it is not in the usual place.")
]


def send(
    words: Annotated[
        list[str],
        typer.Argument(
            metavar="ACTION [VALUE...] [NAME=VALUE...]",
            help="Such as: start error, assign battery 40%, or release error fade=2s.",
        ),
    ],
    socket: Socket = None,
) -> None:
    """Do an action in a player that was started with --control."""
    raise typer.Exit(send_action(words, socket))
