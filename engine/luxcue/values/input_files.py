"""The files that a show is read from."""

import os
import stat
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Annotated

from pydantic import PlainValidator, ValidationInfo, WithJsonSchema

from luxcue import limits
from luxcue.errors import InputError, Problem
from luxcue.values.paths import find_path
from luxcue.values.words import quote

FileStamp = tuple[int, ...] | None
"""Changes whenever a file is written or replaced. None if there is no regular file."""


class InputFiles:
    """Lists files as they are read, so that they can be watched for edits and protected from being overwritten."""

    def __init__(self, paths: Iterable[Path] = ()) -> None:
        self.stamps: dict[Path, FileStamp] = {}
        for path in paths:
            self.add(path)

    def add(self, path: Path) -> Path:
        """Call this just before the file is read, so that any later edit changes its stamp. Returns `path`."""
        if (absolute := path.absolute()) not in self.stamps:
            self.stamps[absolute] = stamp_of(path)
        return path

    def have_changed(self) -> bool:
        return any(stamp_of(path) != stamp for path, stamp in self.stamps.items())


def read_bytes(path: Path, limit: int = limits.FILE_BYTES) -> bytes:
    """A whole file of at most `limit` bytes."""
    data = read_first_bytes(path, limit + 1, allow_pipe=True)
    if len(data) > limit:
        raise InputError(
            [Problem(f"{path}:1:1", f"the file is over {limit // 1_000_000} MB; make it smaller")]
        )
    return data


def read_first_bytes(path: Path, count: int, *, allow_pipe: bool = False) -> bytes:
    try:
        mode = path.stat().st_mode
        if not (stat.S_ISREG(mode) or (allow_pipe and stat.S_ISFIFO(mode))):
            raise InputError(f"{path} is not a file; name a file, not a folder or a device")
        # Without O_NONBLOCK, opening a pipe that has no writer would block for ever.
        with os.fdopen(os.open(path, os.O_RDONLY | os.O_NONBLOCK), "rb") as file:
            os.set_blocking(file.fileno(), True)
            return file.read(count)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        cause = error.strerror if isinstance(error, OSError) else error
        raise InputError(f"cannot read {path}: {cause}; check the path and its permissions") from error


def stamp_of(path: Path) -> FileStamp:
    with suppress(OSError, ValueError):
        if stat.S_ISREG((status := path.stat()).st_mode):
            return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
    return None


def refuse_to_overwrite(output: Path, inputs: Iterable[str | os.PathLike[str]]) -> None:
    """Raises if `output` is one of the inputs, under any name or link."""
    for path in inputs:
        try:
            is_same = output.samefile(path)
        except (OSError, ValueError):
            continue
        if is_same:
            raise InputError(f"{output} is one of this show's input files; write to another file")


def _beside_the_show(value: object, info: ValidationInfo) -> Path:
    if not isinstance(value, str | os.PathLike):
        raise InputError(f"{quote(value)} is not a path; name a file, by its path from the show's folder")
    context = info.context or {}
    path = find_path(value, context.get("folder", Path())).absolute()
    if files := context.get("files"):
        files.add(path)
    return path


def _beside_the_show_or_as_written(value: object, info: ValidationInfo) -> Path:
    path = _beside_the_show(value, info)
    return path if os.path.lexists(path) else Path(value)  # type: ignore[arg-type]


_PATH_SCHEMA = WithJsonSchema({"type": "string"})
InputFile = Annotated[Path, PlainValidator(_beside_the_show), _PATH_SCHEMA]
"""An absolute path, counted from the show's folder. The file is watched, and need not exist."""
UsersPath = Annotated[Path, PlainValidator(_beside_the_show_or_as_written), _PATH_SCHEMA]
"""The same for a user's effect, which may also name a file in the working folder, or one that it will make."""
