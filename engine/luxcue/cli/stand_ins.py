"""Keeps libraries from loading large modules that they import and that luxcue never makes them use."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from types import ModuleType
from typing import Any

_UNUSED = {
    "secrets": (),  # pydantic compares its Secret types with it. It loads OpenSSL, which takes 4 MB
    "importlib.metadata": ("entry_points",),  # pydantic finds its plugins with it. It takes over 2 MB
    "pickle": (),  # numpy saves arrays of objects with it
}
"""Each module, with the functions that are imported from it by name."""


class _StandIn(ModuleType):
    """Imports the real module when one of `functions` is called, or when any other attribute is read."""

    def __init__(self, name: str, functions: tuple[str, ...]) -> None:
        super().__init__(name)
        self._functions = functions

    def __getattr__(self, name: str) -> Any:
        if name == "__path__":  # `from ... import` asks every module for this
            raise AttributeError(name)
        if name in self._functions:
            return lambda *arguments, **keywords: getattr(self._real(), name)(*arguments, **keywords)
        return getattr(self._real(), name)

    def withdraw(self) -> None:
        if sys.modules.get(self.__name__) is self:
            del sys.modules[self.__name__]

    def _real(self) -> ModuleType:
        self.withdraw()
        return import_module(self.__name__)


@contextmanager
def unused_modules_deferred() -> Iterator[None]:
    """Imports in this block get stand-ins. Later ones, such as a plugin's, get the real modules."""
    stand_ins = [_StandIn(name, functions) for name, functions in _UNUSED.items()]
    for stand_in in stand_ins:
        sys.modules.setdefault(stand_in.__name__, stand_in)
    try:
        yield
    finally:
        for stand_in in stand_ins:
            stand_in.withdraw()
