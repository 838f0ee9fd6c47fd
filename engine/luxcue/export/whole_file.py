"""Writes a file atomically: either completely or not at all."""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO
from zlib import crc32

from luxcue.errors import Error, InputError


@contextmanager
def whole_file(path: Path) -> Iterator[BinaryIO]:
    """Yields a temporary file, which replaces `path` only if the block raises no exception."""
    target = Path(os.path.realpath(path))  # so that a symbolic link is followed, not replaced
    temporary = target.parent / _temporary_name(target, os.urandom(6).hex())
    try:
        with _create(temporary, path) as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):  # there may be no old file, or no modes on this file system
            temporary.chmod(stat.S_IMODE(target.stat().st_mode))
        temporary.replace(target)
        _sync_folder(target.parent)
    except OSError as error:
        raise Error(f"writing {path} failed: {error.strerror or error}; nothing was changed") from error
    finally:
        with suppress(OSError):
            temporary.unlink()


def remove_leftovers(path: Path) -> None:
    """Removes the temporary files that were left when a process was killed while it wrote `path`."""
    target = Path(os.path.realpath(path))
    with suppress(OSError):
        for leftover in target.parent.glob(_temporary_name(target, "*")):
            leftover.unlink()


def _temporary_name(target: Path, unique: str) -> str:
    return f".luxcue-{crc32(os.fsencode(target.name)):08x}-{unique}.tmp"


def _sync_folder(folder: Path) -> None:
    """Until the folder is on the disk too, a power cut brings the old file back."""
    with suppress(OSError):  # not every file system can do this
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def _create(temporary: Path, path: Path) -> BinaryIO:
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"{path} is not a file; name a file, not a folder or a device")
        return temporary.open("xb")
    except OSError as error:
        raise InputError(
            f"cannot write {path}: {error.strerror}; check the folder and its permissions"
        ) from error
