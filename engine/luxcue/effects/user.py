"""Effects written in Python."""

import inspect
import runpy
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from luxcue.effects.callback import CallbackKernel
from luxcue.effects.definition import Effect, key_of
from luxcue.effects.kernel import Kernel
from luxcue.effects.pixels import Pixels
from luxcue.effects.registry import register
from luxcue.errors import EffectError, InputError, Problem, printable

_CLIP_KEYS = frozenset(
    [
        "target",
        "effect",
        "sequence",
        "at",
        "duration",
        "level",
        "fade_in",
        "fade_out",
        "blend",
        "offload",
        "sync",
    ]
)


def effect(function: Callable[..., ArrayLike]) -> Effect:
    """Makes `function(t, pixels, *, parameters)` an effect that shows can use by its name.

    It returns values from 0 to 1: a row of red, green and blue for each pixel, or one row for them all.
    """
    _check_signature(function)

    def build(pixels: Pixels, /, **arguments: Any) -> Kernel:
        return CallbackKernel(_Picture(function, pixels, arguments))

    defined = Effect(function, build)
    register(defined)
    return defined


def load_plugin(path: Path) -> None:
    """Runs a file for the effects that it defines."""
    if not path.is_file():
        raise InputError(f"there is no plugin file {path}; check the path")
    try:
        runpy.run_path(str(path), run_name=f"luxcue_plugin_{path.stem}")
    except SyntaxError as error:
        place = f"{error.filename}:{error.lineno}:{error.offset or 1}"
        raise InputError([Problem(place, f"{error.msg}; mend the plugin's Python")]) from error
    except Exception as error:
        cause = str(error) if isinstance(error, InputError) else repr(error)
        place = f"{path}:{_line_in(str(path), error)}:1"
        raise InputError([Problem(place, f"the plugin failed to load: {cause}")]) from error


def _check_signature(function: Callable[..., object]) -> None:
    parameters = inspect.signature(function).parameters.values()
    keywords = [parameter for parameter in parameters if parameter.kind is parameter.KEYWORD_ONLY]
    name = function.__name__
    if len(parameters) - len(keywords) != 2:
        raise InputError(f"effect '{name}' has the wrong arguments; define it as {name}(t, pixels, *, ...)")
    if taken := _CLIP_KEYS.intersection(map(key_of, keywords)):
        raise InputError(
            f"effect '{name}' has a parameter '{min(taken)}', which is a key of every clip; rename it"
        )


class _Picture:
    """Calls the user's function, and gives its result the one form that the kernel takes."""

    def __init__(self, function: Callable[..., ArrayLike], pixels: Pixels, arguments: dict[str, Any]) -> None:
        self._function = function
        self._pixels = pixels
        self._arguments = arguments
        self._values = np.zeros((len(pixels), 3), np.float32)

    def __call__(self, t: float) -> NDArray[np.float32]:
        try:
            result = np.asarray(self._function(t, self._pixels, **self._arguments))
            fits = result.shape == self._values.shape or result.shape == (3,)
            if fits:
                self._values[:] = result
        except Exception as error:
            line = _line_in(self._function.__code__.co_filename, error)
            raise self.failure(f"raised {error!r} at t = {t:g} s", line) from error
        if not fits:
            raise self.failure(
                f"returned shape {result.shape}; return {self._values.shape}, or (3,) for one colour"
            )
        return self._values

    def failure(self, cause: str, line: int | None = None) -> EffectError:
        code = self._function.__code__
        place = f"{code.co_filename}:{line or code.co_firstlineno}:1"
        return EffectError(printable(f"{place}: effect '{self._function.__name__}' {cause}"))


def _line_in(file: str, error: Exception) -> int:
    lines = [
        line for frame, line in traceback.walk_tb(error.__traceback__) if frame.f_code.co_filename == file
    ]
    return lines[-1] if lines else 1
