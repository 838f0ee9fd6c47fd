"""Notices edits to the files that shows are made from."""

from pathlib import Path

from luxcue.values.input_files import FileStamp, InputFiles, stamp_of

POLL_EVERY_S = 0.2

_Stamps = dict[Path, FileStamp]


class Watcher:
    """It polls by path, so it works for a save by rename, a changed link and a network share."""

    def __init__(self) -> None:
        self._known: _Stamps = {}
        self._last_poll: _Stamps = {}

    def watch(self, files: InputFiles) -> None:
        """Watches these files from now on, for changes since they were read."""
        self._known = dict(files.stamps)

    def poll(self) -> bool:
        """Returns True once for each edit, when the files have stayed the same for two polls."""
        known = self._known
        before, self._last_poll = self._last_poll, {path: stamp_of(path) for path in known}
        if self._last_poll != before or self._last_poll == known or known is not self._known:
            return False
        self._known = self._last_poll
        return True
