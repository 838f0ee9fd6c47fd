"""What `luxcue play` shows while it waits: a live view on a terminal with --sim, and otherwise lines in the log."""

import logging
import math
import os
import sys
from contextlib import ExitStack
from typing import TYPE_CHECKING, Self

from luxcue.cli.console import can_animate
from luxcue.engine import Engine
from luxcue.service.playlist import Playlist
from luxcue.service.reload_signal import StopOrReload
from luxcue.values.time import format_time

if TYPE_CHECKING:
    from luxcue.cli.tui.keyboard import Keyboard

_PROGRESS_EVERY_S = 600

_log = logging.getLogger("luxcue")


class Progress:
    """Inside its `with` block it also reads the operator's keys, if standard input is a terminal."""

    def __init__(self, engine: Engine, requests: StopOrReload, *, sim: bool) -> None:
        self._engine, self._requests = engine, requests
        self._where = "simulated chips" if sim else "its rig"
        self._has_view = sim and can_animate(sys.stdout)
        self._keyboard: Keyboard | None = None
        self._terminal = ExitStack()
        self._announced_index: int | None = None
        self._has_listed_keys = False

    def __enter__(self) -> Self:
        if os.name == "posix" and sys.stdin and sys.stdin.isatty():
            from luxcue.cli.tui import keyboard

            self._keyboard = keyboard.Keyboard(self._engine, has_view=self._has_view)
            self._terminal.enter_context(self._keyboard.terminal)
        return self

    def __exit__(self, *_: object) -> None:
        self._terminal.close()

    def wait(self, playlist: Playlist) -> None:
        """Returns when the current show has ended, or a request is pending."""
        if self._has_view:
            from luxcue.cli.tui.view import show_view  # Rich is slow to import

            show_view(self._engine, playlist.current, self._requests, self._keyboard)
            return
        self._announce(playlist)
        engine = self._engine
        report_at = engine.now() + _PROGRESS_EVERY_S
        while not (self._requests.is_pending or engine.wait(report_at - engine.now())):
            if engine.now() >= report_at:
                report_at += _PROGRESS_EVERY_S
                _log.info("Still playing at %s", format_time(round(engine.position)))

    def _announce(self, playlist: Playlist) -> None:
        if playlist.index != self._announced_index:
            self._announced_index, entry = playlist.index, playlist.current
            until = "until stopped" if entry.end == math.inf else f"to {format_time(entry.end)}"
            _log.info(
                "Playing %s on %s from %s %s", entry.title, self._where, format_time(entry.start), until
            )
        if self._keyboard and self._keyboard.terminal.is_ours and not self._has_listed_keys:
            self._has_listed_keys = True
            self._keyboard.log_legend(full=False)
