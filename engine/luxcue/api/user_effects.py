"""Effects written in Python."""

import inspect
from collections.abc import Callable
from functools import partial
from inspect import Parameter
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pydantic import ValidationError

from luxcue.effects.callback import CallbackKernel
from luxcue.effects.definition import EffectDefinition, key_of
from luxcue.effects.effect import Effect
from luxcue.effects.envelope import kernel_from
from luxcue.effects.kernel import Kernel
from luxcue.effects.pixels import Geometry, Pixels
from luxcue.effects.registry import register
from luxcue.errors import EffectError, InputError, printable
from luxcue.loader.clips import CLIP_KEYS
from luxcue.user_code import last_line_in, raise_if_from_signal
from luxcue.values.error_messages import describe
from luxcue.values.words import fold, quote


def effect(function: Callable[..., Any]) -> Effect:
    """Makes `function(t, pixels, *, parameters)` an effect that shows can use by its name.

    It returns values from 0 to 1: a row of red, green and blue for each pixel, or one row for them all.
    Or it takes only `*, parameters` and returns an `Envelope`, which chips can run by themselves.
    """
    draws = _check_signature(function)

    def build(geometry: Geometry, /, **arguments: Any) -> Kernel:
        return CallbackKernel(_Picture(function, geometry.pixels, arguments))

    defined = EffectDefinition(function, build if draws else partial(kernel_from, function))
    _check_parameters(defined)
    register(defined)
    return Effect(defined)


def _check_signature(function: Callable[..., object]) -> bool:
    """Returns whether the function takes `t` and `pixels`."""
    if not inspect.isfunction(function) and not inspect.ismethod(function):
        raise InputError(f"{quote(function)} is not a function; put a bare @luxcue.effect above a `def`")
    name = function.__name__
    if not name.isidentifier():
        raise InputError("an effect needs a name, which a lambda lacks; define it with `def`")
    parameters = list(inspect.signature(function).parameters.values())
    leading = [parameter.kind for parameter in parameters if parameter.kind is not Parameter.KEYWORD_ONLY]
    is_swapped = bool(leading) and parameters[0].name == "pixels"
    if (
        len(leading) not in (0, 2)
        or is_swapped
        or any(kind > Parameter.POSITIONAL_OR_KEYWORD for kind in leading)
    ):
        raise InputError(f"effect '{name}' has the wrong arguments; define it as {name}(t, pixels, *, ...)")
    taken = dict.fromkeys([*CLIP_KEYS, "sequence"], "a key of every clip")
    for key in map(key_of, parameters[len(leading) :]):
        if fold(key) in taken:
            raise InputError(
                f"effect '{name}' has a parameter '{key}', which is {taken[fold(key)]}; rename it"
            )
        taken[fold(key)] = f"the same as '{key}' in a show"
    return bool(leading)


def _check_parameters(defined: EffectDefinition) -> None:
    """Finds a bad annotation or default now, and not in the first show that uses the effect."""
    try:
        defined.keys_model.model_validate({})
    except ValidationError as failure:
        keys = {name: field.alias for name, field in defined.keys_model.model_fields.items()}
        for error in failure.errors():
            if error["type"] != "missing":
                key = keys.get(str(error["loc"][0]), error["loc"][0])
                raise InputError(
                    f"effect '{defined.name}' has a bad default for '{key}': {describe(error)}"
                ) from None
    except InputError:
        raise
    except Exception as error:  # evaluating an annotation can raise any exception
        raise InputError(
            f"effect '{defined.name}' has an annotation that a show cannot fill; use float, int, bool, str, "
            "Literal, luxcue.Color, luxcue.Time, luxcue.Level or a list of those"
        ) from error


class _Picture:
    """Calls the user's function, and converts its result to the (n, 3) float32 array that the kernel takes."""

    def __init__(self, function: Callable[..., ArrayLike], pixels: Pixels, arguments: dict[str, Any]) -> None:
        self._function = function
        self._code = getattr(inspect.unwrap(function), "__code__", function.__code__)
        self._pixels = pixels
        self._arguments = arguments
        self._shape = (len(pixels), 3)

    def __call__(self, t: float) -> NDArray[np.float32]:
        try:
            returned = self._function(t, self._pixels, **self._arguments)
        except BaseException as error:
            raise_if_from_signal(error)
            line = last_line_in(self._code.co_filename, error)
            raise self.failure(f"raised {error!r} at t = {t:g} s", line) from error
        # A new array each frame, because a player's thread and `Show.render` may both be here.
        values = np.empty(self._shape, np.float32)
        values[:] = self._checked(returned)
        return values

    def _checked(self, returned: ArrayLike) -> NDArray[Any]:
        try:
            result = np.asarray(returned)
        except (TypeError, ValueError):
            cause = "rows of unequal length"
        else:
            if result.dtype.kind not in "biuf":
                cause = "nothing" if returned is None else "values that are not real numbers"
            elif result.shape not in (self._shape, (3,)):
                cause = f"shape {result.shape}"
            else:
                return result
        raise self.failure(f"returned {cause}; return numbers in shape {self._shape}, or (3,) for one colour")

    def failure(self, cause: str, line: int | None = None) -> EffectError:
        place = f"{self._code.co_filename}:{line or self._code.co_firstlineno}:1"
        return EffectError(printable(f"{place}: effect '{self._function.__name__}' {cause}"))
