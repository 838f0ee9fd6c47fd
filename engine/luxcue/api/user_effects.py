"""Effects written in Python."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import is_dataclass
from inspect import Parameter
from typing import Any

from pydantic import ValidationError

from luxcue.effects.callback import CallbackKernel
from luxcue.effects.definition import EffectDefinition, key_of
from luxcue.effects.effect import Effect
from luxcue.effects.envelope_kernel import EnvelopeKernel
from luxcue.effects.kernel import PERIODS, Kernel
from luxcue.effects.pixels import Geometry
from luxcue.effects.registry import register
from luxcue.effects.user_pictures import FunctionPicture, StatefulPicture
from luxcue.errors import InputError
from luxcue.loader.clip import CLIP_KEYS
from luxcue.values.error_messages import describe
from luxcue.values.words import fold, quote


def effect(function: Callable[..., Any]) -> Effect:
    """Makes a function or a class an effect that shows can use by its name. It takes one of three forms:

    - `function(t, pixels, *, parameters)` returns values from 0 to 1: a row of red, green and blue for each pixel,
      one row for them all, or one value for each pixel.
    - A class keeps state. It has `__init__(self, pixels, *, parameters)`, and `__call__(self, t, dt)` returns values.
    - `function(*, parameters)` returns an `Envelope`, which chips can run by themselves.

    Given an effect, it returns that effect. mypy ignores a decorator on a class, so typed code needs this form.
    """
    if isinstance(function, Effect):
        return function
    defined = _from_class(function) if isinstance(function, type) else _from_function(function)
    _check_names(defined)
    _check_parameters(defined)
    register(defined)
    return Effect(defined)


def _from_function(function: Callable[..., Any]) -> EffectDefinition:
    if not inspect.isfunction(function) and not inspect.ismethod(function):
        raise InputError(
            f"{quote(function)} is not a function; put a bare @luxcue.effect above a `def` or a `class`"
        )
    name = function.__name__
    if not name.isidentifier():
        raise InputError("an effect needs a name, which a lambda lacks; define it with `def`")
    leading = _leading(function)
    if leading and (not _are_positional(leading, 2) or leading[0].name == "pixels"):
        raise InputError(f"effect '{name}' has the wrong arguments; define it as {name}(t, pixels, *, ...)")

    def build(geometry: Geometry, /, **arguments: Any) -> Kernel:
        if not leading:
            return EnvelopeKernel(function, arguments)
        times = defined.time_parameters
        periods = {*PERIODS, *(times if len(times) == 1 else ())}
        return CallbackKernel(FunctionPicture(function, geometry.pixels, arguments), periods)

    defined = EffectDefinition(function, build)
    return defined


def _from_class(kind: type[Any]) -> EffectDefinition:
    name = kind.__name__
    if not inspect.isfunction(kind.__init__) or not _are_positional(_leading(kind.__init__), 2):
        fix = "define it as __init__(self, pixels, *, ...)"
        if is_dataclass(kind):
            fix = "list the field `pixels`, then `_: dataclasses.KW_ONLY`, then the parameters"
        raise InputError(f"effect '{name}' has the wrong arguments for __init__; {fix}")
    if not inspect.isfunction(kind.__call__):
        raise InputError(
            f"effect '{name}' has no __call__; add __call__(self, t, dt), which returns the values"
        )
    arguments = list(inspect.signature(kind.__call__).parameters.values())
    if not _are_positional(arguments, 3) or arguments[1].name == "dt" or arguments[2].name == "pixels":
        raise InputError(
            f"effect '{name}' has the wrong arguments for __call__; define it as __call__(self, t, dt), "
            "and take the pixels and the parameters in __init__"
        )

    def build(geometry: Geometry, /, **arguments: Any) -> Kernel:
        return CallbackKernel(StatefulPicture(kind, geometry.pixels, arguments), has_state=True)

    defined = EffectDefinition(kind, build)
    if is_dataclass(kind) and defined.description.startswith(f"{name}("):  # the generated docstring
        defined.description = ""
    return defined


def _leading(function: Callable[..., object]) -> list[Parameter]:
    """All of its parameters but the keyword-only ones."""
    parameters = inspect.signature(function).parameters.values()
    return [parameter for parameter in parameters if parameter.kind is not Parameter.KEYWORD_ONLY]


def _are_positional(parameters: Sequence[Parameter], count: int) -> bool:
    return len(parameters) == count and all(
        each.kind <= Parameter.POSITIONAL_OR_KEYWORD for each in parameters
    )


def _check_names(defined: EffectDefinition) -> None:
    taken = dict.fromkeys([*CLIP_KEYS, "sequence"], "a key of every clip")
    for parameter in inspect.signature(defined.function).parameters.values():
        if parameter.kind is Parameter.KEYWORD_ONLY:
            key = key_of(parameter)
            if fold(key) in taken:
                raise InputError(
                    f"effect '{defined.name}' has a parameter '{key}', which is {taken[fold(key)]}; rename it"
                )
            taken[fold(key)] = f"the same as '{key}' in a show"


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
