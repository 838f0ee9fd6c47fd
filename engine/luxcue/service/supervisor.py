"""Stays with a player until it is done: shows or logs its progress, reloads it, and moves its playlist on."""

import logging
import math
import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, nullcontext, suppress
from typing import TYPE_CHECKING

from luxcue.api.player import Player
from luxcue.api.show import Show
from luxcue.cli.console import can_animate
from luxcue.output.plan import load_warnings
from luxcue.service import systemd
from luxcue.service.playlist import Playlist
from luxcue.service.reload_signal import StopOrReload
from luxcue.service.signals import Interrupted
from luxcue.service.watcher import POLL_EVERY_S, Watcher
from luxcue.values.time import format_time

if TYPE_CHECKING:
    from luxcue.cli.tui.keyboard import Keyboard

_PROGRESS_EVERY_S = 600
_SHORTEST_TURN_S = 0.04  # so that an empty show does not go round as fast as the processor can

_log = logging.getLogger("luxcue")


class Supervisor:
    def __init__(
        self,
        player: Player,
        playlist: Playlist,
        requests: StopOrReload,
        watcher: Watcher | None,
        *,
        sim: bool,
    ) -> None:
        self._player, self._playlist = player, playlist
        self._requests, self._watcher = requests, watcher
        self._where = "simulated chips" if sim else "its rig"
        self._has_view = sim and can_animate(sys.stdout)
        self._announced: Show | None = None
        self._checked: dict[str, Show] = {}
        self._has_listed_keys = False

    def attend(self) -> None:
        self._requests.wake = self._player._runner.wake
        with ExitStack() as chores:
            chores.callback(systemd.stopping)
            if patience_s := systemd.watchdog_s():
                chores.enter_context(_every(patience_s / 2, self._feed_watchdog))
            if self._watcher:
                chores.enter_context(_every(POLL_EVERY_S, self._look_for_edits))
            while not self._requests.is_stopping:
                began = time.monotonic()
                if not self._take_turn():
                    return
                time.sleep(max(began + _SHORTEST_TURN_S - time.monotonic(), 0))

    def _take_turn(self) -> bool:
        """Stays until the show ends or something is asked for. Returns whether there is more to play."""
        entry, problems = self._playlist.current, self._playlist.latest.problems
        systemd.ready(f"Playing {entry.title}" + (f"; the reload failed: {problems[0]}" if problems else ""))
        if self._checked.get(entry.title) is not entry.show:  # only now, so that first light does not wait
            self._checked[entry.title] = entry.show
            for warning in (*_why_dark(entry.show), *load_warnings(entry.show._model, quickly=True)):
                _log.warning("%s", warning)
        keyboard = self._keyboard()
        with keyboard.terminal if keyboard else nullcontext():
            if self._has_view:
                from luxcue.cli.tui.view import watch  # nor for Rich

                watch(self._player, entry.title, entry.end, self._requests, keyboard)
            else:
                self._announce(keyboard)
                self._wait()
            # The keys are still ours here, or one typed between two shows would reach the shell.
            if self._requests.is_stopping:
                return False
            if self._requests.take_reload():
                self._reload()
                return True
            return self._playlist.advance(self._player)

    def _reload(self) -> None:
        systemd.reloading()
        if self._watcher:
            self._watcher.note()
        self._playlist.reload(self._player)
        self._announced = self._player.show

    def _announce(self, keyboard: "Keyboard | None") -> None:
        show, title, start, end = self._playlist.current
        if show is not self._announced:
            self._announced = show
            until = "until stopped" if end == math.inf else f"to {format_time(end)}"
            _log.info("Playing %s on %s from %s %s", title, self._where, format_time(start), until)
        if keyboard and keyboard.terminal.is_ours and not self._has_listed_keys:
            self._has_listed_keys = True
            keyboard.log_legend(full=False)

    def _wait(self) -> None:
        with suppress(Interrupted), self._requests.interruptible():
            while not (self._player.wait(_PROGRESS_EVERY_S) or self._requests.signal):
                _log.info("Still playing at %s", format_time(round(self._player.time)))

    def _keyboard(self) -> "Keyboard | None":
        if os.name != "posix" or not (sys.stdin and sys.stdin.isatty()):
            return None
        from luxcue.cli.tui.keyboard import Keyboard

        return Keyboard(self._player, has_view=self._has_view)

    def _feed_watchdog(self) -> None:
        if self._player._runner.is_alive():
            systemd.feed_watchdog()

    def _look_for_edits(self) -> None:
        if self._watcher and self._watcher.has_news():
            self._requests.ask_for_reload()


def _why_dark(show: Show) -> Iterator[str]:
    """Warns of a show that has no mistake, and yet will light nothing by itself."""
    model, has_midi = show._model, bool(show._midi.midi_files or show._midi.ports)
    if model.has_clips or model.book.cues:
        return
    if not model.triggers:
        yield f"this show has nothing to play; add {'`triggers` for its MIDI' if has_midi else 'a `timeline`'}"
    elif not has_midi:
        yield "this show's triggers have nothing to hear; give a MIDI file or port with --midi"


@contextmanager
def _every(seconds: float, chore: Callable[[], None]) -> Iterator[None]:
    done = threading.Event()

    def repeat() -> None:
        while not done.wait(seconds):
            chore()

    thread = threading.Thread(target=repeat, name="luxcue chores", daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()
