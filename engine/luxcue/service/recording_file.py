"""Writes a recording while the show plays, so that a power cut or a full disk loses only its end."""

import errno
import logging
import os
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import pairwise
from pathlib import Path

from luxcue import limits
from luxcue.engine import Engine
from luxcue.errors import Error, InputError
from luxcue.export.whole_file import whole_file
from luxcue.inputs.recording import Recorder, is_recording, line_of, write_recording
from luxcue.playback.actions import Action
from luxcue.values.input_files import refuse_to_overwrite

_WRITE_EVERY_S = 0.25  # at most, to spare an SD card
_LONGEST_FIRST_LINE = 4096

_log = logging.getLogger("luxcue")


class _TrialOver(Exception):
    pass


def check_recording_path(path: Path, inputs: Iterable[Path]) -> None:
    """Raises before the show starts, if the path cannot be written or holds something other than a recording."""
    refuse_to_overwrite(path, inputs)
    with suppress(_TrialOver), whole_file(path):
        raise _TrialOver
    try:
        with path.open("rb") as file:
            first_line = file.readline(_LONGEST_FIRST_LINE)
    except FileNotFoundError:
        return
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}; record to another file") from error
    if first_line and not is_recording(first_line):
        raise InputError(f"{path} exists and is not a recording; record to another file, such as take.jsonl")


class RecordingFile:
    """The file starts with the replayed actions. A thread appends new ones, so a slow disk delays no frame."""

    def __init__(self, path: Path, engine: Engine, replayed: Sequence[Action]) -> None:
        """Make this before the engine is opened, so that it gets the first actions too."""
        self.count = 0
        """The actions in the file."""
        self._path, self._engine, self._replayed = path, engine, replayed
        self._has_new, self._is_closing = threading.Event(), threading.Event()
        self._recorder = Recorder(len(replayed), self._has_new.set)
        self._appended = 0
        self._has_warned = False
        engine.listeners.append(self._recorder)

    @contextmanager
    def writing(self) -> Iterator[None]:
        """Enter this once the show plays, since it replaces the file. Close the engine before leaving it."""
        self._write_whole(self._replayed)
        thread = threading.Thread(target=self._run, name="luxcue recording", daemon=True)
        thread.start()
        try:
            yield
        finally:
            self._is_closing.set()
            self._has_new.set()
            thread.join()
            self._finish()

    def _run(self) -> None:
        while self._has_new.wait() and not self._is_closing.is_set():
            self._has_new.clear()
            if not self._append():
                self._has_new.set()  # try again, as there may be room later
            self._is_closing.wait(_WRITE_EVERY_S)

    def _append(self) -> bool:
        """Returns False if the disk refused. The file then still ends with a whole line."""
        tempo = self._engine.model.settings.tempo
        try:
            with self._path.open("r+b", buffering=0) as file:
                size = file.seek(0, os.SEEK_END)
                try:
                    for index in range(self._appended, len(self._recorder.actions)):
                        line = line_of(self._recorder.actions[index], tempo)
                        if size + len(line) > limits.RECORDING_BYTES:
                            break
                        if file.write(line) != len(line):
                            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
                        size, self._appended, self.count = size + len(line), index + 1, self.count + 1
                finally:
                    file.truncate(size)
                    os.fsync(file.fileno())
        except OSError as error:
            if not self._has_warned:
                _log.warning("cannot write %s: %s; playing on, and trying again", self._path, error.strerror)
            self._has_warned = True
            return False
        return True

    def _finish(self) -> None:
        """Writes the file again only if actions are missing from it, or are out of order."""
        self._append()
        actions = [*self._replayed, *self._recorder.actions]
        is_complete = self.count == len(actions)
        if is_complete and all(first.at <= second.at for first, second in pairwise(actions)):
            return
        try:
            self._write_whole(sorted(actions, key=lambda action: action.at))
        except Error as error:
            if not is_complete:  # the order does not matter to a replay
                cause = getattr(error.__cause__, "strerror", None) or error
                raise Error(
                    f"{self._path} has only the first {self.count:,} of {len(actions):,} actions: {cause}"
                ) from error

    def _write_whole(self, actions: Sequence[Action]) -> None:
        with whole_file(self._path) as sink:
            count = write_recording(actions, self._engine.model.settings.tempo, sink)
        self.count = count
