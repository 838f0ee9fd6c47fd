"""An effect's definition: its name, and its parameters as read from a function's annotations."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Optional, Union, get_args, get_origin, get_type_hints

from pydantic import BeforeValidator, Field, PlainValidator, create_model

from luxcue.effects.kernel import Kernel
from luxcue.effects.pixels import Pixels
from luxcue.errors import InputError
from luxcue.values.color import Color
from luxcue.values.node import KeysModel, checking
from luxcue.values.numbers import Integer, Number
from luxcue.values.words import Flag, fold, keyword

# Plain annotations get the show file's own readers, so that `1,5` and `yes` work for every effect.
_READERS: dict[object, object] = {float: Number, int: Integer, bool: Flag}


class Effect:
    """An effect that shows can use by name. Call it with parameters to get something for `Show.add`."""

    def __init__(self, function: Callable[..., Any], build: Callable[..., Kernel]) -> None:
        self.name = function.__name__
        self.__doc__ = inspect.getdoc(function)
        self._function = function
        self._build = build
        self._is_source = False
        """Whether it plays a file or a stream, which may leave pixels uncovered, and which no action may choose."""

    def __call__(self, **parameters: object) -> "BoundEffect":
        with checking(parameters, path=self.name) as node:
            node.parse(self._model)
        return BoundEffect(self, parameters)

    def __repr__(self) -> str:
        return f"<effect {self.name}>"

    @cached_property
    def _parameters(self) -> list[inspect.Parameter]:
        """The function's keyword-only parameters, with their annotations resolved."""
        try:
            hints = get_type_hints(self._function, include_extras=True)
        except NameError as error:
            raise InputError(
                f"effect '{self.name}' has an annotation that cannot be read: {error}"
            ) from error
        return [
            parameter.replace(annotation=hints.get(name, _type_of_default(parameter)))
            for name, parameter in inspect.signature(self._function).parameters.items()
            if parameter.kind is parameter.KEYWORD_ONLY
        ]

    @cached_property
    def _model(self) -> type[KeysModel]:
        # Numbered fields, so that a parameter may share its name with one of pydantic's attributes.
        fields: dict[str, Any] = {
            f"p{index}": _field(parameter) for index, parameter in enumerate(self._parameters)
        }
        return create_model(self.name, __base__=KeysModel, **fields)

    def _arguments(self, parsed: KeysModel) -> dict[str, Any]:
        values = vars(parsed).values()
        return {parameter.name: value for parameter, value in zip(self._parameters, values, strict=True)}

    def _read(self, key: str, value: object, context: Mapping[str, Any] | None) -> tuple[str, Any] | None:
        """One parameter's name and value, if the effect has it."""
        if fold(key) not in self._single:
            return None
        name, model = self._single[fold(key)]
        if self._is_source:
            raise InputError(f"the '{name}' of {self.name} cannot be set while playing; use another cue")
        with checking({key: value}) as node:
            parsed = node.parse(model, context=context)
        return name, dict(parsed or ())["only"]

    @cached_property
    def _single(self) -> dict[str, tuple[str, type[KeysModel]]]:
        """A model for each parameter by itself."""
        fields: dict[str, Any] = {each.name: _field(each) for each in self._parameters}
        return {
            fold(name): (name, create_model(self.name, __base__=KeysModel, only=fields[name]))
            for name in fields
        }

    def _kernel(self, pixels: Pixels, arguments: Mapping[str, Any]) -> Kernel:
        return self._build(pixels, **arguments)


@dataclass(frozen=True)
class BoundEffect:
    """An effect with its parameters as they were written; times in beats wait for the show's tempo."""

    _effect: Effect
    _parameters: Mapping[str, object]


def key_of(parameter: inspect.Parameter) -> str:
    """A parameter's key in a show: `from_` is `from`."""
    return parameter.name.rstrip("_")


def _type_of_default(parameter: inspect.Parameter) -> object:
    return type(parameter.default) if isinstance(parameter.default, bool | int | float | str | Color) else Any


def _field(parameter: inspect.Parameter) -> tuple[object, object]:
    default = ... if parameter.default is parameter.empty else parameter.default
    field = Field(default, alias=key_of(parameter), validate_default=default is not None)
    return _with_reader(parameter.annotation), field


def _with_reader(annotation: Any) -> Any:
    arguments = get_args(annotation)
    if get_origin(annotation) is Annotated:
        inner, *notes = arguments
        has_reader = any(isinstance(note, BeforeValidator | PlainValidator) for note in notes)
        return annotation if has_reader else Annotated[_with_reader(inner), *notes]
    if get_origin(annotation) is list:
        return list[_with_reader(arguments[0])]  # type: ignore[misc]
    if get_origin(annotation) in (Union, UnionType) and len(arguments) == 2 and arguments[1] is NoneType:
        return Optional[_with_reader(arguments[0])]  # noqa: UP045 (a value here, not an annotation)
    if get_origin(annotation) is Literal and all(isinstance(choice, str) for choice in arguments):
        return Annotated[annotation, keyword(*arguments)]
    return _READERS.get(annotation, annotation)
