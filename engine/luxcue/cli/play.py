"""`luxcue play`"""

import logging
from contextlib import nullcontext, suppress
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from luxcue.api.player import Player
from luxcue.cli.options import Duration, From, Midi, Plugins
from luxcue.cli.recorder import Record, Replay, check_record, read_replay, recording
from luxcue.errors import InputError, Problem
from luxcue.service.playlist import Playlist
from luxcue.service.reload_signal import StopOrReload
from luxcue.service.signals import Interrupted
from luxcue.service.supervisor import Supervisor
from luxcue.service.watcher import Watcher
from luxcue.values.time import format_time

_PRIORITIES = range(1, 100)
_USUAL_PRIORITY = 20  # below the 50 of the kernel's interrupt threads, on which the buses wait

_log = logging.getLogger("luxcue")


class OnExit(StrEnum):
    OFF = "off"
    HOLD = "hold"


def play(
    files: Annotated[
        list[Path],
        typer.Argument(metavar="SHOW...", help="The show file, or several to play in turn.", readable=False),
    ],
    sim: Annotated[
        bool, typer.Option("--sim", help="Play on simulated chips, and draw their light.")
    ] = False,
    from_: From = "0",
    duration: Duration = None,
    midi: Midi = None,
    plugins: Plugins = None,
    on_exit: Annotated[
        OnExit, typer.Option(case_sensitive=False, help="What the lights do when playing stops.")
    ] = OnExit.OFF,
    osc: Annotated[
        str | None,
        typer.Option(metavar="[HOST:]PORT", help="Listen for OSC, by default on this machine only."),
    ] = None,
    mqtt: Annotated[
        str | None,
        typer.Option(metavar="URL", help="Keep in step with other boards, through this MQTT broker."),
    ] = None,
    web: Annotated[
        str | None,
        typer.Option(metavar="[HOST:]PORT", help="Serve a live page, by default on this machine only."),
    ] = None,
    record: Record = None,
    replay: Replay = None,
    loop: Annotated[
        bool, typer.Option("--loop", help="After the last show, start again from the first.")
    ] = False,
    watch: Annotated[
        bool, typer.Option("--watch", help="Reload when a file is saved, and start again at the end.")
    ] = False,
    allow_missing: Annotated[
        bool, typer.Option("--allow-missing", help="Start without chips that do not answer.")
    ] = False,
    realtime: Annotated[
        bool,
        typer.Option(
            "--realtime", help=f"Send at real-time priority: {_USUAL_PRIORITY}, or a number that follows."
        ),
    ] = False,
) -> None:
    """Play a show on its rig, until it ends or you press Ctrl-C. In a terminal, ? lists the keys."""
    files, priority = _take_priority(files) if realtime else (files, None)
    if (record or replay) and (len(files) > 1 or loop):
        option = "--record" if record else "--replay"
        raise InputError([Problem(option, "a recording is of one playing; name one show, without --loop")])
    playlist = Playlist(files, plugins, midi, from_, duration, goes_round=loop or watch)
    watcher = Watcher(files, [*(plugins or ()), *map(Path, midi or ())]) if watch else None
    hold = on_exit is OnExit.HOLD

    with StopOrReload() as requests, suppress(Interrupted):
        with requests.interruptible():
            if watcher:
                watcher.note()
            playlist.open()
            actions = read_replay(replay, playlist.current.show)
        if record:
            check_record(record, files[0])
        player = Player(
            playlist.current.show,
            sim=sim,
            from_=playlist.current.start,
            duration=duration,
            on_exit="hold" if hold else "off",
            actions=actions,
            record=record is not None,
            osc=osc,
            mqtt=mqtt,
            web=web,
            allow_missing=allow_missing,
        )
        player._reload_problems = lambda: playlist.latest.problems
        with player, recording(record, player, actions) if record else nullcontext():
            if priority:
                player._runner.set_priority(priority)
            Supervisor(player, playlist, requests, watcher, sim=sim).attend()
            reached = format_time(player.time)
        how = "Stopped" if requests.is_stopping else "Ended"
        _log.info("%s at %s; lights %s", how, reached, "held" if hold else "off")


def _take_priority(words: list[Path]) -> tuple[list[Path], int]:
    """Typer has no option whose value may be left out, so the number arrives among the shows."""
    numbers = [word for word in words if str(word).isdecimal() and len(str(word)) < 10 and not word.exists()]
    files = [word for word in words if word not in numbers]
    priority = int(str(numbers[0])) if numbers else _USUAL_PRIORITY
    if priority not in _PRIORITIES or len(numbers) > 1 or not files:
        raise InputError(
            [Problem("--realtime", "give one priority from 1 to 99, or none, and a show to play")]
        )
    return files, priority
