"""The operator's keys during `luxcue play`."""

import logging
import signal
import sys
import threading

from luxcue.api.player import Player
from luxcue.cli.tui.status_line import status
from luxcue.cli.tui.terminal import Terminal
from luxcue.errors import InputError
from luxcue.inputs.keys import HELP, QUIT, KeyBindings, split_keys
from luxcue.values.time import format_time

_log = logging.getLogger("luxcue")


class Keyboard:
    """Acts on keys while `terminal` is open. Unless a view shows what they did, each gets a line in the log."""

    def __init__(self, player: Player, *, has_view: bool) -> None:
        self.terminal = Terminal(sys.stdin.fileno(), self._on_typed)
        self.complaint = ""
        """Why the last key did nothing."""
        self._player = player
        self._keys = KeyBindings(player.show._model.book)
        self._has_view = has_view
        self._shows_all_keys = False

    def legend(self) -> list[tuple[str, str]]:
        return self._keys.legend(full=self._shows_all_keys)

    def log_legend(self, *, full: bool) -> None:
        self._tell("Keys: " + ", ".join(map(" ".join, self._keys.legend(full=full))))

    def _on_typed(self, typed: bytes) -> None:
        for key in split_keys(typed):
            self.complaint = ""
            try:
                self._press(key)
            except InputError as error:
                self.complaint = error.problems[0].message
                self._tell(self.complaint)

    def _press(self, key: str) -> None:
        player = self._player
        if key == QUIT:
            signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)
        elif key == HELP:
            self._shows_all_keys = not self._shows_all_keys
            self.log_legend(full=True)
        elif action := self._keys.action(key, player):
            player.do(action)
            name = action.name.replace("_", " ").capitalize()
            self._tell(f"{name} at {format_time(round(player.time, 1))}: {', '.join(status(player))}")

    def _tell(self, line: str) -> None:
        if not self._has_view:
            _log.info("%s", line)
