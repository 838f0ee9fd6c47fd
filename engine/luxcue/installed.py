"""What installed packages offer through entry points.

`importlib.metadata` takes over 2 MB to import, so packages in ordinary folders are read without it.
The files are described at https://packaging.python.org/en/latest/specifications/entry-points/.
"""

import os
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache, reduce
from importlib import import_module
from importlib.machinery import PathFinder
from pathlib import Path
from typing import Any, NamedTuple

_OWN_GROUPS = "luxcue."


class EntryPoint(NamedTuple):
    group: str
    name: str
    value: str
    """`module` or `module:attribute`, which may be followed by `[extras]`."""

    def load(self) -> Any:
        module, _, attribute = self.value.partition("[")[0].partition(":")
        return reduce(getattr, attribute.replace(".", " ").split(), import_module(module.strip()))


def entry_points_in(group: str) -> list[EntryPoint]:
    """`group` is one of luxcue's own."""
    return [entry for entry in _scan(*sys.path) if entry.group == group]


@lru_cache(1)
def _scan(*search_path: str) -> list[EntryPoint]:
    return [
        entry for text in _entry_point_files(search_path) if _OWN_GROUPS in text for entry in _parse(text)
    ]


def _entry_point_files(search_path: tuple[str, ...]) -> Iterator[str]:
    """The text of each package's file. If a package is installed twice, the first on the search path counts."""
    texts: dict[str, str] = {}
    if _has_only_folders(search_path):
        for folder in _metadata_folders(search_path):
            texts.setdefault(_normalised(folder.stem.partition("-")[0]), _read(folder / "entry_points.txt"))
    else:
        from importlib.metadata import distributions

        for package in distributions():
            texts.setdefault(_normalised(package.name or ""), package.read_text("entry_points.txt") or "")
    return iter(texts.values())


def _has_only_folders(search_path: tuple[str, ...]) -> bool:
    """Whether no package can come from a zip file, an egg or an import hook."""
    hooks = (finder for finder in sys.meta_path if finder is not PathFinder)
    return not (
        any(hasattr(hook, "find_distributions") for hook in hooks)
        or any(os.path.isfile(entry) or str(entry).endswith(".egg") for entry in search_path)  # noqa: PTH113 (never raises)
    )


def _metadata_folders(search_path: tuple[str, ...]) -> Iterator[Path]:
    for entry in search_path:
        with suppress(OSError):
            names = os.listdir(entry or ".")  # noqa: PTH208 (a Path for every file is slow)
            yield from (
                Path(entry, name) for name in names if name.lower().endswith((".dist-info", ".egg-info"))
            )


def _normalised(package: str) -> str:
    return re.sub(r"[-_.]+", "-", package).lower()


def _read(path: Path) -> str:
    try:
        return path.read_text("utf-8")
    except OSError:
        return ""


def _parse(text: str) -> Iterator[EntryPoint]:
    group = ""
    for line in map(str.strip, text.splitlines()):
        if line.startswith("[") and line.endswith("]"):
            group = line[1:-1]
        elif "=" in line and not line.startswith(("#", ";")):
            name, _, value = line.partition("=")
            yield EntryPoint(group, name.strip(), value.strip())
