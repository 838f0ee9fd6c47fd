"""`--record` and `--replay`."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Annotated

import typer

from luxcue.api.player import Player
from luxcue.api.show import Show
from luxcue.cli.console import counted
from luxcue.errors import InputError
from luxcue.export.whole_file import whole_file
from luxcue.playback.actions import Action

Record = Annotated[
    Path | None, typer.Option(metavar="FILE", readable=False, help="Write down every action, for --replay.")
]
Replay = Annotated[
    Path | None, typer.Option(metavar="FILE", readable=False, help="Do a recording's actions again.")
]

_log = logging.getLogger("luxcue")


class _OnlyTrying(Exception):
    pass


def read_replay(path: Path | None, show: Show) -> list[Action]:
    if path is None:
        return []
    from luxcue.inputs.recording import read_recording

    return read_recording(path, show._model)


def check_record(path: Path, show_file: Path) -> None:
    """Finds out before the performance, not after it, that its recording cannot be written."""
    with suppress(_OnlyTrying), whole_file(path):
        raise _OnlyTrying
    if path.exists() and path.samefile(show_file):
        raise InputError(f"{path} is the show itself; record to another file, such as take.jsonl")


@contextmanager
def recording(path: Path, player: Player, replayed: list[Action]) -> Iterator[None]:
    """Writes the actions however the block ends, since a performance cannot be had again."""
    from luxcue.inputs.recording import write_recording

    try:
        yield
    finally:
        player.close()
        actions = sorted([*replayed, *player.recording], key=lambda action: action.at)
        with whole_file(path) as sink:
            count = write_recording(actions, player.show.tempo, sink)
        _log.info("Recorded %s in %s", counted(count, "action"), path)
