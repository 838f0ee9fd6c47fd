"""Takes the control socket's path."""

import os
import socket
import stat
from contextlib import suppress
from pathlib import Path

from luxcue.errors import Error, InputError, printable
from luxcue.socket_paths import is_in_own_folder, own_socket

_OWNER_AND_GROUP = 0o660
_OTHER_PATH = "name another path with --socket"


class UnixListener:
    """It replaces only a socket on which nothing listens, and removes only its own."""

    def __init__(self, path: Path | None) -> None:
        self.path = (path or _usual_path()).absolute()
        self.socket = socket.socket(socket.AF_UNIX)
        try:
            _remove_if_stale(self.path)
            # A socket's path has a limited length, so a relative one is given as it is.
            self.socket.bind(os.fspath(path or self.path))
            self.path.chmod(_OWNER_AND_GROUP)  # no one can connect before `listen`
            self._status = self.path.lstat()
            self.socket.listen()
        except BaseException as error:
            self.socket.close()
            if isinstance(error, OSError):
                cause = error.strerror or "the path is too long for a socket"
                raise Error(printable(f"cannot listen on {self.path}: {cause}; {_OTHER_PATH}")) from error
            raise

    def close(self) -> None:
        with suppress(OSError):
            if os.path.samestat(self.path.lstat(), self._status):
                self.path.unlink()
        self.socket.close()


def _usual_path() -> Path:
    path = Path(own_socket())
    with suppress(OSError):
        path.parent.mkdir(0o700)
    if not is_in_own_folder(str(path)):
        raise Error(printable(f"{path.parent} is not a folder of this user's; {_OTHER_PATH}"))
    return path


def _remove_if_stale(path: Path) -> None:
    if not os.path.lexists(path):
        return
    if not stat.S_ISSOCK(path.lstat().st_mode):
        raise InputError(f"{path} exists and is not a socket; {_OTHER_PATH}")
    with socket.socket(socket.AF_UNIX) as probe:
        probe.setblocking(False)
        try:
            with suppress(BlockingIOError):  # its queue of connections is full
                probe.connect(min(os.fspath(path), os.path.relpath(path), key=len))
        except ConnectionRefusedError:
            path.unlink()
            return
    raise Error(printable(f"another player is listening on {path}; stop that first, or {_OTHER_PATH}"))
