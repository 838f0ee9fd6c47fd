"""Calls users' functions and classes for a `CallbackKernel`, and reports their failures at the user's line."""

import inspect
import math
from collections import deque
from collections.abc import Callable
from types import CodeType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from luxcue.effects.pixels import Pixels
from luxcue.errors import EffectError, InputError, printable
from luxcue.user_code import last_line_in, raise_if_from_signal
from luxcue.values.pixel_values import allowed_shapes, rows_of
from luxcue.values.time import TIME_EPSILON

_KEPT_S = 0.25
_MOST_KEPT = 128  # a player renders 60 ms ahead, which is 120 frames at the highest frame rate

_Rows = NDArray[np.float32]


class _UsersPicture:
    def __init__(
        self, name: str, draws: Callable[..., object], pixels: Pixels, arguments: dict[str, Any]
    ) -> None:
        self.arguments = dict(arguments)
        """The kernel changes these in place."""
        self._name, self._code, self._pixels, self._count = name, _code_of(draws), pixels, len(pixels)

    def failure(self, cause: str, line: int | None = None, code: CodeType | None = None) -> EffectError:
        code = code or self._code
        place = f"{code.co_filename}:{line or code.co_firstlineno}:1"
        return EffectError(printable(f"{place}: effect '{self._name}' {cause}"))

    def _raised(self, error: BaseException, when: str, code: CodeType | None = None) -> EffectError:
        raise_if_from_signal(error)
        line = last_line_in((code or self._code).co_filename, error)
        return self.failure(f"raised {error!r} {when}", line, code)

    def _rows(self, returned: object) -> _Rows:
        """A new array each frame, because a player's thread and `Show.render` may both be here."""
        try:
            return rows_of(returned, self._count)
        except InputError as cause:
            raise self.failure(f"returned {cause}; return {allowed_shapes(self._count)}") from None


class FunctionPicture(_UsersPicture):
    def __init__(self, function: Callable[..., object], pixels: Pixels, arguments: dict[str, Any]) -> None:
        super().__init__(function.__name__, function, pixels, arguments)
        self._function = function

    def __call__(self, t: float) -> _Rows:
        try:
            returned = self._function(t, self._pixels, **self.arguments)
        except BaseException as error:
            raise self._raised(error, f"at t = {t:g} s") from error
        return self._rows(returned)


class StatefulPicture(_UsersPicture):
    """Calls an instance of a user's class with times that only rise.

    A player renders ahead, goes back when an action arrives, and may render one time twice. So the recent pictures
    are kept, and such a time gets the newest one that is not after it. A time further back starts a new instance.
    """

    def __init__(self, kind: type[Any], pixels: Pixels, arguments: dict[str, Any]) -> None:
        super().__init__(kind.__name__, kind.__call__, pixels, arguments)
        self._kind = kind
        self._instance: Any = None
        self._given: dict[str, Any] = {}
        """The arguments as the instance last got them."""
        self._pictures: deque[tuple[float, _Rows]] = deque(maxlen=_MOST_KEPT)

    def __call__(self, t: float) -> _Rows:
        pictures = self._pictures
        newest = pictures[-1][0] if pictures else math.inf
        if t <= newest + TIME_EPSILON:
            for time, rows in reversed(pictures):
                if time <= t + TIME_EPSILON and (t >= newest - _KEPT_S or t <= time + TIME_EPSILON):
                    return rows
        try:
            if t < newest:
                pictures.clear()
                self._make_instance()
            else:
                self._assign_changes()
            rows = self._draw(t, max(t - newest, 0.0))
        except BaseException:
            pictures.clear()  # the instance may be half updated, and must not get this time again
            raise
        pictures.append((t, rows))
        # One picture from before the kept span stays. At a low frame rate, it is the one that is showing.
        while len(pictures) > 1 and pictures[1][0] <= t - _KEPT_S:
            pictures.popleft()
        return rows

    def _make_instance(self) -> None:
        self._given = dict(self.arguments)
        try:
            self._instance = self._kind(
                self._pixels, **{name: _unshared(value) for name, value in self._given.items()}
            )
        except BaseException as error:
            code = _code_of(self._kind.__init__)
            is_generated = code.co_filename.startswith("<string")  # as a dataclass's is
            raise self._raised(error, "in __init__", None if is_generated else code) from error

    def _assign_changes(self) -> None:
        for name, value in self.arguments.items():
            if value is not self._given[name]:
                self._given[name] = value
                try:
                    setattr(self._instance, name, _unshared(value))
                except BaseException as error:
                    raise self._raised(error, f"when its attribute '{name}' was assigned") from error

    def _draw(self, t: float, dt: float) -> _Rows:
        try:
            returned = self._instance(t, dt)
        except BaseException as error:
            raise self._raised(error, f"at t = {t:g} s") from error
        return self._rows(returned)


def _code_of(function: Any) -> CodeType:
    code: CodeType = getattr(inspect.unwrap(function), "__code__", function.__code__)
    return code


def _unshared(value: object) -> object:
    """An instance may change a list that it is given. That must not reach the next instance."""
    return list(value) if isinstance(value, list) else value
