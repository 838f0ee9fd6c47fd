"""The shows that `luxcue play` was given, and which of them is playing."""

import logging
import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field

from luxcue.engine import Engine
from luxcue.errors import Error, InputError, Problem
from luxcue.inputs.setup import prepare_show
from luxcue.model.show import ShowModel
from luxcue.output.frame_lock import Stopped
from luxcue.playback.prepared import PreparedShow
from luxcue.values.input_files import InputFiles

_log = logging.getLogger("luxcue")


@dataclass(eq=False)
class Entry:
    model: ShowModel
    title: str
    start: float = 0.0
    duration: float = math.inf
    _prepared: PreparedShow | None = field(default=None, init=False)

    @property
    def end(self) -> float:
        return min(self.model.end, self.start + self.duration)

    def prepare(self) -> PreparedShow:
        """The first call is slow for a long MIDI file. Later rounds of the playlist reuse its result."""
        if self._prepared is None:
            self._prepared = prepare_show(self.model)
            self._prepared.chase(self.start)
        return self._prepared


class Playlist:
    def __init__(self, read: Callable[[InputFiles], list[Entry]], *, repeats: bool) -> None:
        """`read` reads all the shows, and adds each file to its argument before it reads it."""
        self.files = InputFiles()
        """The files that the last `read` used, even if it failed."""
        self.index = 0
        self.entries: list[Entry] = []
        self._read, self._repeats = read, repeats

    @property
    def current(self) -> Entry:
        return self.entries[self.index]

    def read(self) -> list[Entry]:
        """Reads the shows, and prepares the one at the present index. It does not change `entries`."""
        self.files = InputFiles()
        entries = self._read(self.files)
        entries[self.index].prepare()
        return entries

    def prepare_next(self, engine: Engine) -> None:
        """Call this while a show plays, so that the next one can follow it with no pause."""
        with suppress(Error):  # `advance` reports it
            for index in self._coming()[:1]:
                entry = self.entries[index]
                entry.prepare()
                engine.set_next_show(entry.model, entry.start)

    def advance(self, engine: Engine) -> bool:
        """Plays the next show whose rig can be opened. Returns False at the end of the list."""
        coming = self._coming()
        for index in coming:
            entry = self.entries[index]
            keeps_state = len(self.entries) == 1 and not entry.start  # a single show that starts again
            try:
                engine.load(entry.prepare(), None if keeps_state else entry.start, entry.duration)
            except Error as error:
                if index == coming[-1] or isinstance(error, Stopped):
                    raise
                log_problems(error)
                _log.warning("%s is skipped", entry.title)
            else:
                self.index = index
                return True
        return False

    def _coming(self) -> list[int]:
        later = range(self.index + 1, len(self.entries))
        return [*later, *range(self.index + 1)] if self._repeats else [*later]


def log_problems(error: Error) -> tuple[Problem, ...]:
    lines = tuple(Problem("", line) for line in str(error).split("\n"))
    problems = error.problems if isinstance(error, InputError) else lines
    for problem in problems:
        _log.error("%s", problem)
    return problems
