"""The main loop of `luxcue play`."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from weakref import WeakSet

from luxcue.engine import Engine
from luxcue.errors import Error, Problem
from luxcue.model.show import ShowModel
from luxcue.output.frame_lock import Stopped
from luxcue.service import systemd
from luxcue.service.playlist import Entry, Playlist, log_problems
from luxcue.service.reload_signal import StopOrReload
from luxcue.service.signals import Interrupted
from luxcue.service.watcher import POLL_EVERY_S, Watcher

_SHORTEST_ROUND_S = 0.04  # so that an empty show does not repeat as fast as the processor can
_CONFIRM_REMOVAL_S = 2.0

_log = logging.getLogger("luxcue")


class Supervisor:
    """Waits for each show to end and moves the playlist on; reloads when asked; keeps systemd informed.

    It runs on the main thread. Reading and preparing shows, and waiting, can be interrupted by a signal to stop.
    A change of show cannot, so that no bus is left half open.
    """

    def __init__(
        self,
        engine: Engine,
        playlist: Playlist,
        requests: StopOrReload,
        wait: Callable[[Playlist], None],
        *,
        watch: bool,
    ) -> None:
        """`wait` returns when the current show has ended, or a request is pending."""
        self._engine, self._playlist, self._requests, self._wait = engine, playlist, requests, wait
        self._watcher = Watcher() if watch else None
        self._checked: WeakSet[Entry] = WeakSet()

    def run(self) -> None:
        """Returns at the end of the playlist, or after a request to stop."""
        requests = self._requests
        requests.on_stop, requests.wake = self._engine.request_stop, self._engine.wake
        with ExitStack() as stack, suppress(Interrupted, Stopped):
            stack.callback(systemd.stopping)
            if timeout_s := systemd.watchdog_s():
                stack.enter_context(_every(timeout_s / 2, self._notify_watchdog))
            if self._watcher:
                self._watcher.watch(self._playlist.files)
                stack.enter_context(_every(POLL_EVERY_S, self._poll_files))
            while True:
                began = time.monotonic()
                with requests.interruptible():
                    self._play()
                if requests.wants_reload:
                    self._reload()
                elif not self._playlist.advance(self._engine):
                    return
                time.sleep(max(began + _SHORTEST_ROUND_S - time.monotonic(), 0))

    def _play(self) -> None:
        entry, problems = self._playlist.current, self._engine.reload_problems
        systemd.ready(f"Playing {entry.title}" + (f"; the reload failed: {problems[0]}" if problems else ""))
        if entry not in self._checked:  # after the show has started, so that its first light does not wait
            self._checked.add(entry)
            for warning in _warnings(entry.model):
                _log.warning(warning)
        self._playlist.prepare_next(self._engine)
        self._wait(self._playlist)

    def _reload(self) -> None:
        playlist, engine = self._playlist, self._engine
        self._requests.wants_reload = False
        systemd.reloading()
        try:
            with self._requests.interruptible():
                entries = self._read()
                entry = entries[playlist.index]
                if self._watcher and engine.would_remove(entry.model) and self._is_saved_again():
                    return
            engine.load(entry.prepare(), None, entry.duration)
        except Stopped:
            raise
        except Error as error:
            engine.reload_problems = log_problems(error)
            _log.warning("the reload failed, so the old show plays on")
        else:
            playlist.entries, engine.reload_problems = entries, ()
            _log.info("Reloaded %s", entry.title)

    def _read(self) -> list[Entry]:
        try:
            return self._playlist.read()
        finally:
            if self._watcher:
                self._watcher.watch(self._playlist.files)

    def _is_saved_again(self) -> bool:
        """Waits to see whether a file changes again. A file that lacks running cues may be only half written."""
        deadline = time.monotonic() + _CONFIRM_REMOVAL_S
        while not (has_changed := self._playlist.files.have_changed()) and time.monotonic() < deadline:
            time.sleep(POLL_EVERY_S / 4)
        return has_changed

    def _notify_watchdog(self) -> None:
        if self._engine.is_alive():
            systemd.notify_watchdog()

    def _poll_files(self) -> None:
        if self._watcher and self._watcher.poll():
            self._requests.ask_for_reload()


def _warnings(model: ShowModel) -> Iterator[str | Problem]:
    """Those of the show itself, and one if it will light nothing when it is played like this."""
    from luxcue.output.warnings import show_warnings  # imported late, so that the first light does not wait

    has_midi = bool(model.midi_files or model.midi_ports)
    if not (model.items or model.cues or model.soundtrack):
        if not model.triggers:
            yield f"this show has nothing to play; add {'`triggers` for its MIDI' if has_midi else 'a `timeline`'}"
        elif not has_midi and not model.own_triggers:
            yield "this show's triggers have no input; give a MIDI file or port with --midi"
    yield from show_warnings(model, quickly=True)


@contextmanager
def _every(seconds: float, task: Callable[[], None]) -> Iterator[None]:
    done = threading.Event()

    def repeat() -> None:
        while not done.wait(seconds):
            task()

    thread = threading.Thread(target=repeat, name="luxcue timer", daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()
