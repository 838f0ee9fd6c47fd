"""The shows that `luxcue play` was given, and which of them is playing."""

import logging
import math
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from luxcue.api.player import Player
from luxcue.api.show import Show
from luxcue.cli.options import load_plugins, load_with_midi, read_span
from luxcue.errors import Error, InputError, Problem

_log = logging.getLogger("luxcue")


class Entry(NamedTuple):
    show: Show
    title: str
    start: float
    end: float


class Reload(NamedTuple):
    """How the latest reload went."""

    number: int = 0
    problems: tuple[Problem, ...] = ()
    """Why the old show is still playing."""


@dataclass
class Playlist:
    files: list[Path]
    plugins: list[Path] | None
    midi: list[str] | None
    from_: str
    """Where the first show starts."""
    duration: str | None
    goes_round: bool
    latest: Reload = field(default=Reload(), init=False)
    """Replaced whole, so any thread may read it."""
    _entries: list[Entry] = field(default_factory=list, init=False)
    _index: int = field(default=0, init=False)

    @property
    def current(self) -> Entry:
        return self._entries[self._index]

    def open(self) -> None:
        """Raises the mistakes of all the shows together."""
        self._entries = self._read()

    def reload(self, player: Player) -> None:
        problems: tuple[Problem, ...] = ()
        try:
            entries = self._read()
            player.load(entries[self._index].show)
            self._entries = entries
        except Error as error:
            problems = _report(error)
            _log.warning("the reload failed, so the old show plays on")
        else:
            _log.info("Reloaded %s", self.current.title)
        self.latest = Reload(self.latest.number + 1, problems)

    def advance(self, player: Player) -> bool:
        """Plays the next show whose rig can be opened. Returns False at the end of the list."""
        count = len(self._entries)
        coming = range(self._index + 1, self._index + 1 + count if self.goes_round else count)
        for turn in coming:
            entry = self._entries[turn % count]
            try:
                # A lone show that starts again keeps its masters.
                player.load(entry.show, from_=entry.start if count > 1 or entry.start else None)
            except Error as error:
                if turn == coming[-1]:
                    raise
                _report(error)
                _log.warning("%s is skipped", entry.title)
            else:
                self._index = turn % count
                return True
        return False

    def _read(self) -> list[Entry]:
        load_plugins(self.plugins)
        entries: list[Entry] = []
        problems: list[Problem] = []
        for number, file in enumerate(self.files):
            try:
                show = load_with_midi(file, self.midi)
                start, length = read_span(show, "0" if number else self.from_, self.duration)
            except InputError as error:
                problems += error.problems
            else:
                end = min(show._end, start + (length or math.inf))
                entries.append(Entry(show, show.title or str(file), start, end))
        if problems:
            raise InputError(dict.fromkeys(problems))
        return entries


def _report(error: Error) -> tuple[Problem, ...]:
    lines = tuple(Problem("", line) for line in str(error).split("\n"))
    problems = error.problems if isinstance(error, InputError) else lines
    for problem in problems:
        _log.error("%s", problem)
    return problems
