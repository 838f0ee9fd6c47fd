"""Parameters that name a font or a picture. The file is decoded when the show is loaded, once for all its clips."""

from collections.abc import Callable
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

from pydantic import AfterValidator, ValidationInfo

from luxcue import limits
from luxcue.errors import InputError, install_advice
from luxcue.values.input_files import FileStamp, InputFiles, read_bytes, stamp_of


class MemoryBudget:
    """Counts the memory that one show's fonts and pictures take."""

    def __init__(self) -> None:
        self._used = 0

    def check(self, size: int, path: Path) -> None:
        if self._used + size > limits.DECODED_BYTES:
            raise InputError(
                f"with {path}, the show's fonts and pictures need over {limits.DECODED_BYTES / 1e6:g} MB of memory; "
                "use smaller pictures, fewer frames or fewer files"
            )

    def take(self, size: int, path: Path) -> None:
        self.check(size, path)
        self._used += size


Decoder = Callable[[Path, MemoryBudget], Any]


@dataclass
class _ShowFiles:
    budget: MemoryBudget = field(default_factory=MemoryBudget)
    decoded: dict[tuple[Decoder, FileStamp, Path], Any] = field(default_factory=dict)
    errors: dict[tuple[Decoder, FileStamp, Path], str] = field(default_factory=dict)
    """These are kept too, because a file may be found to be damaged only after seconds of decoding."""


_by_show: WeakKeyDictionary[InputFiles, _ShowFiles] = WeakKeyDictionary()


def decoded_by(decode: Decoder) -> AfterValidator:
    """Follows the annotations of `InputFile`, and replaces the path by what `decode` makes of it."""

    def validate(path: Path, info: ValidationInfo) -> Any:
        files = _by_show.setdefault((info.context or {}).get("files") or InputFiles(), _ShowFiles())
        key = decode, stamp_of(path), path
        if key not in files.decoded and key not in files.errors:
            _require_pillow(path)
            try:
                files.decoded[key] = decode(path, files.budget)
            except InputError as error:
                files.errors[key] = error.problems[0].message
        if key in files.errors:
            raise InputError(files.errors[key])
        return files.decoded[key]

    return AfterValidator(validate)


def read_within(path: Path, limit: int) -> bytes:
    """Like `read_bytes`, but an error has no place of its own, so it is reported at the key that names the file."""
    try:
        return read_bytes(path, limit)
    except InputError as error:
        if error.problems[0].place:
            raise InputError(f"{path} is over {limit / 1e6:g} MB; use a smaller file") from None
        raise


def _require_pillow(path: Path) -> None:
    try:
        import_module("PIL.Image")
    except ModuleNotFoundError as error:
        raise InputError(f"reading {path.name} needs Pillow; {install_advice('pictures')}") from error
