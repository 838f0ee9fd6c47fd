"""Notices edits to the files that shows are made from."""

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from luxcue.errors import InputError
from luxcue.loader.yaml_file import read_yaml
from luxcue.values.node import checking

POLL_EVERY_S = 0.2

_Stamps = dict[Path, tuple[int, ...] | None]


class Watcher:
    """It polls by path, so a save by rename, a swapped link and a network share are all alike to it."""

    def __init__(self, shows: Iterable[Path], others: Iterable[Path]) -> None:
        self._shows, self._others = list(shows), list(others)
        self._read: _Stamps = {}
        self._seen: _Stamps = {}

    def note(self) -> None:
        """Call this just before the files are read, so that no edit falls in between."""
        stamps = _stamps([*self._shows, *self._others])
        self._read = _stamps(path for show in self._shows for path in _named_by(show)) | stamps

    def has_news(self) -> bool:
        """True once for each edit, when the files have stayed the same for two looks."""
        read = self._read
        before, self._seen = self._seen, _stamps(read)
        if self._seen != before or self._seen == read or read is not self._read:
            return False
        self._read = self._seen
        return True


def _named_by(show: Path) -> list[Path]:
    """Its rig file and its MIDI file, even if they are missing or the show has other mistakes."""
    names = []
    with suppress(InputError), checking(None) as node:
        top = read_yaml(show, node)
        names = [top["rig"].value, top["midi"].value, top["midi"]["file"].value]
    return [show.parent / name for name in names if isinstance(name, str)]


def _stamps(paths: Iterable[Path]) -> _Stamps:
    stamps: _Stamps = dict.fromkeys(paths)
    for path in stamps:
        with suppress(OSError, ValueError):
            if path.is_file():
                status = path.stat()
                stamps[path] = status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
    return stamps
