"""Keeps a show's date on the system's clock, which may be set at any time: a Raspberry Pi has no clock of its own."""

import threading
from contextlib import suppress

from luxcue.engine import Engine
from luxcue.model.show import ShowModel
from luxcue.output.frame_lock import Stopped
from luxcue.playback.actions import Action

_CHECK_EVERY_S = 2.0
_TOLERANCE_S = 0.1


class SystemClock:
    """An `Input` that does `sync_date` at the start and after each step of the clock, so recordings have the date.

    It does nothing for a show that does not read the date.
    """

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._is_first_show = True
        self._is_closing = threading.Event()
        self._thread = threading.Thread(target=self._run, name="luxcue clock", daemon=True)

    def prepare(self, model: ShowModel) -> None:
        pass

    def follow(self, model: ShowModel) -> None:
        is_first_show, self._is_first_show = self._is_first_show, False
        if model.reads_date and self._thread.ident is None and not self._engine.has_own_date:
            self._sync(0.0 if is_first_show else self._engine.time)
            self._thread.start()

    def close(self) -> None:
        self._is_closing.set()
        if self._thread.is_alive():
            self._thread.join()

    def check(self) -> None:
        engine = self._engine
        with engine.frame_lock:
            if not engine.has_own_date and abs(engine.system_date - engine.date) > _TOLERANCE_S:
                self._sync(engine.time)

    def _sync(self, time: float) -> None:
        engine = self._engine
        date = engine.model.location.local(engine.system_date - (engine.time - time))
        engine.do_at(time, Action("sync_date", date=date.isoformat()))

    def _run(self) -> None:
        with suppress(Stopped):
            while not self._is_closing.wait(_CHECK_EVERY_S):
                self.check()
