"""Writes a file atomically: either completely or not at all."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from luxcue.errors import Error, InputError


@contextmanager
def whole_file(path: Path) -> Iterator[BinaryIO]:
    """Yields a temporary file, which replaces `path` only if the block raises no exception."""
    target = Path(os.path.realpath(path))  # so that a symbolic link is followed, not replaced
    temporary = target.parent / f".luxcue-{os.urandom(6).hex()}.tmp"
    try:
        with _create(temporary, path) as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):  # there may be no old file, or no modes on this file system
            shutil.copymode(target, temporary)
        temporary.replace(target)
    except OSError as error:
        raise Error(f"writing {path} failed: {error.strerror or error}; nothing was changed") from error
    finally:
        with suppress(OSError):
            temporary.unlink()


def _create(temporary: Path, path: Path) -> BinaryIO:
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"{path} is not a file; name a file, not a folder or a device")
        return temporary.open("xb")
    except OSError as error:
        raise InputError(
            f"cannot write {path}: {error.strerror}; check the folder and its permissions"
        ) from error
