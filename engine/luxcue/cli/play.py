"""`luxcue play`"""

import logging
import math
import os
import sys
from contextlib import nullcontext, suppress
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from luxcue.api.plan import load_warnings
from luxcue.api.player import Player
from luxcue.cli.options import (
    Duration,
    From,
    Midi,
    Plugins,
    ShowFile,
    load_plugins,
    load_with_midi,
    read_span,
)
from luxcue.cli.output import can_animate
from luxcue.cli.recorder import Record, Replay, check_record, read_replay, recording
from luxcue.cli.signals import Interrupted, StopRequest
from luxcue.values.time import format_time

if TYPE_CHECKING:
    from luxcue.cli.keyboard import Keyboard

_PROGRESS_EVERY_S = 600

_log = logging.getLogger("luxcue")


class OnExit(StrEnum):
    OFF = "off"
    HOLD = "hold"


def play(
    file: ShowFile,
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
    record: Record = None,
    replay: Replay = None,
) -> None:
    """Play a show on its rig, until it ends or you press Ctrl-C. In a terminal, ? lists the keys."""
    with StopRequest() as stop, suppress(Interrupted):
        with stop.interruptible():
            load_plugins(plugins)
            show = load_with_midi(file, midi)
            actions = read_replay(replay, show)
        if record:
            check_record(record, file)
        start, length = read_span(show, from_, duration)
        end = min(show._end, start + (length or math.inf))
        title, hold = show.title or str(file), on_exit is OnExit.HOLD

        player = Player(
            show,
            sim=sim,
            from_=start,
            duration=length,
            on_exit="hold" if hold else "off",
            actions=actions,
            record=record is not None,
            osc=osc,
        )
        with player, recording(record, player, actions) if record else nullcontext():
            # Only now, so that first light does not wait.
            for warning in load_warnings(show._score, quickly=True):
                _log.warning("%s", warning)
            has_view = sim and can_animate(sys.stdout)
            keyboard = _keyboard(player, has_view)
            with keyboard.terminal if keyboard else nullcontext():
                if has_view:
                    from luxcue.cli.live import watch  # nor for Rich

                    watch(player, title, end, stop, keyboard)
                else:
                    where = "simulated chips" if sim else "its rig"
                    _log.info("Playing %s on %s %s", title, where, _span(start, end))
                    if keyboard and keyboard.terminal.is_ours:
                        keyboard.log_legend(full=False)
                    _wait(player, stop)
            reached = format_time(player.time)
        _log.info(
            "%s at %s; lights %s", "Stopped" if stop.signal else "Ended", reached, "held" if hold else "off"
        )


def _keyboard(player: Player, has_view: bool) -> "Keyboard | None":
    if os.name != "posix" or not (sys.stdin and sys.stdin.isatty()):
        return None
    from luxcue.cli.keyboard import Keyboard

    return Keyboard(player, has_view=has_view)


def _span(start: float, end: float) -> str:
    return f"from {format_time(start)} {'until stopped' if end == math.inf else f'to {format_time(end)}'}"


def _wait(player: Player, stop: StopRequest) -> None:
    with suppress(Interrupted), stop.interruptible():
        while not player.wait(_PROGRESS_EVERY_S):
            _log.info("Still playing at %s", format_time(round(player.time)))
