"""Keeps a show's live state in a file, so that it comes back as it was after a power cut."""

import logging
import math
import os
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import count
from pathlib import Path

from luxcue.engine import Engine
from luxcue.errors import Error, InputError
from luxcue.export.whole_file import remove_leftovers, whole_file
from luxcue.model.show import ShowModel
from luxcue.playback.prepared import Resume
from luxcue.service.save_timing import SaveTiming
from luxcue.service.saved_state import SavedState
from luxcue.values.dates import present_date
from luxcue.values.input_files import read_bytes, refuse_to_overwrite
from luxcue.values.words import quote

_FAULT_NAME = "state file"
_GATHER_S = 0.2  # so that a burst of changes is looked at once
_RETRY_S = 5.0

_log = logging.getLogger("luxcue")


class StateFile:
    """A thread writes it, so a slow disk delays no frame. No trouble with its contents or the disk stops the show."""

    def __init__(self, path: Path, engine: Engine, shows: Sequence[ShowModel]) -> None:
        """Reads the file. Raises InputError if `path` cannot be a state file."""
        refuse_to_overwrite(path, (file for show in shows for file in show.files))
        if not path.absolute().parent.is_dir():
            raise InputError(f"cannot keep the state in {path}: there is no such folder; make it first")
        if path.exists() and not path.is_file():
            raise InputError(f"{path} is not a file; name a file for the state, such as state.json")
        self._path, self._engine = path, engine
        self._objection = ""
        """Why the file that is there cannot be used."""
        self._aside: Path | None = None
        """The name that such a file gets before the first write."""
        self._saved = self._read(shows)
        self._timing = SaveTiming(self._saved)
        self._has_changed, self._is_closing = threading.Event(), threading.Event()
        self.index = next((n for n, show in enumerate(shows) if self._saved and self._saved.is_from(show)), 0)
        """The show to start with, which is the one that was playing."""
        self.resume: Resume | None = None
        """For `Engine.open`."""
        if self._saved:
            age_s = present_date() - path.stat().st_mtime
            self.resume = self._saved.without_ended(shows[self.index], age_s).applied_to

    @contextmanager
    def keeping(self) -> Iterator[None]:
        """Enter this once the show plays. Close the engine before leaving it, so that the last change is saved."""
        if self._saved:
            _log.info("Restored the state from %s", self._path)
        elif self._objection:
            self._aside = _free_name(f"{self._path.resolve()}.old")
            message = "the show starts afresh without %s, because %s; that file is kept as %s"
            _log.warning(message, self._path, self._objection, self._aside.name)
        remove_leftovers(self._path)
        self._engine.watchers.append(self._notice_change)
        thread = threading.Thread(target=self._run, name="luxcue state", daemon=True)
        thread.start()
        try:
            yield
        finally:
            self._is_closing.set()
            self._has_changed.set()
            thread.join()
            self.service(is_last=True)

    def service(self, *, is_last: bool = False) -> float:
        """Writes the file if that is due. Returns the seconds until it may be due, if nothing else changes."""
        state, now = SavedState.of(*self._engine.recent_state()), self._engine.now()
        wait = self._timing.due(now, state) - now
        if wait == math.inf or (wait > 0 and not is_last):
            return wait
        faults = self._engine.other_faults
        try:
            self._write(state)
        except (Error, OSError) as error:
            cause = getattr(error.__cause__ or error, "strerror", None) or error
            if _FAULT_NAME not in faults:
                _log.warning("cannot write %s: %s; playing on, and trying again", self._path, cause)
            faults[_FAULT_NAME] = f"cannot write {self._path}: {cause}"
            self._timing.put_off(now + _RETRY_S)
            return _RETRY_S
        if faults.pop(_FAULT_NAME, None):
            _log.info("%s can be written again", self._path)
        self._timing.wrote(now, state)
        return math.inf

    def _notice_change(self) -> None:
        if not self._has_changed.is_set():
            self._has_changed.set()

    def _run(self) -> None:
        while not self._is_closing.is_set():
            wait = self.service()
            if self._has_changed.wait(None if wait == math.inf else wait):
                self._is_closing.wait(_GATHER_S)
                self._has_changed.clear()

    def _read(self, shows: Sequence[ShowModel]) -> SavedState | None:
        if not self._path.exists():
            return None
        try:
            saved = SavedState.read(read_bytes(self._path))
        except InputError as error:
            self._objection = error.problems[0].message.partition(";")[0]
            return None
        if any(map(saved.is_from, shows)):
            return saved
        self._objection = f"it is from another show, {quote(saved.show)}"
        return None

    def _write(self, state: SavedState) -> None:
        if self._aside and self._path.exists():
            self._path.resolve().rename(self._aside)
        self._aside = None
        with whole_file(self._path) as file:
            file.write(state.to_bytes())


def _free_name(name: str) -> Path:
    names = (f"{name}{number if number > 1 else ''}" for number in count(1))
    return Path(next(each for each in names if not os.path.lexists(each)))
