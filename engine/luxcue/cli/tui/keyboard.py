"""The operator's keys during `luxcue play`."""

import logging
import signal
import sys
import threading

from luxcue.cli.tui.status_line import status_words
from luxcue.cli.tui.terminal import Terminal
from luxcue.engine import Engine
from luxcue.errors import InputError
from luxcue.inputs.keys import HELP, QUIT, KeyBindings, split_keys
from luxcue.output.frame_lock import Stopped
from luxcue.values.time import format_time

_log = logging.getLogger("luxcue")


class Keyboard:
    """Acts on keys while `terminal` is open. Unless a view shows what they did, each gets a line in the log."""

    def __init__(self, engine: Engine, *, has_view: bool) -> None:
        self.terminal = Terminal(sys.stdin.fileno(), self._on_typed)
        self.error = ""
        """Why the last key did nothing."""
        self._engine = engine
        self._has_view = has_view
        self._shows_all_keys = False

    @property
    def _keys(self) -> KeyBindings:
        return KeyBindings(self._engine.model)

    def legend(self) -> list[tuple[str, str]]:
        return self._keys.legend(full=self._shows_all_keys)

    def log_legend(self, *, full: bool) -> None:
        self._log_line("Keys: " + ", ".join(map(" ".join, self._keys.legend(full=full))))

    def _on_typed(self, typed: bytes) -> None:
        for key in split_keys(typed):
            self.error = ""
            try:
                self._press(key)
            except InputError as error:
                self.error = error.problems[0].message
                self._log_line(self.error)
            except Stopped:
                return

    def _press(self, key: str) -> None:
        engine = self._engine
        if key == QUIT:
            signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)
        elif key == HELP:
            self._shows_all_keys = not self._shows_all_keys
            self.log_legend(full=True)
        elif action := self._keys.action(key, engine.position, engine.status()["master"]):
            engine.do(action)
            name = action.name.replace("_", " ").capitalize()
            self._log_line(
                f"{name} at {format_time(round(engine.position, 1))}: {', '.join(status_words(engine))}"
            )

    def _log_line(self, line: str) -> None:
        if not self._has_view:
            _log.info("%s", line)
