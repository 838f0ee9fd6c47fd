"""`luxcue send`. `control_client.run_plain` does the same for a command line that needs no help from Typer."""

from typing import Annotated

import typer

from luxcue.cli.control_client import send_action

Socket = Annotated[
    str | None, typer.Option(metavar="PATH", help="The player's socket, if it is not in the usual place.")
]


def send(
    action: Annotated[
        str, typer.Argument(metavar="ACTION", help="Such as start, release, assign, master or go.")
    ],
    values: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="VALUE", help="Its arguments in order, or as NAME=VALUE: `send start error fade=2s`."
        ),
    ] = None,
    socket: Socket = None,
) -> None:
    """Do an action in a player that was started with --control."""
    raise typer.Exit(send_action([action, *(values or ())], socket))
