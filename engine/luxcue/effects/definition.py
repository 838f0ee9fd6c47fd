"""An effect's definition: its name, and its parameters as read from a function's annotations."""

import inspect
from collections.abc import Callable, Mapping
from functools import cached_property
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Optional, Union, get_args, get_origin, get_type_hints

from pydantic import BeforeValidator, Field, PlainValidator, create_model

from luxcue.effects.kernel import Kernel
from luxcue.effects.kinds import MOVABLE, kind_of
from luxcue.effects.pixels import Geometry
from luxcue.errors import InputError
from luxcue.values.color import Color
from luxcue.values.input_files import UsersPath
from luxcue.values.node import KeysModel
from luxcue.values.numbers import Integer, Number
from luxcue.values.parsing import parse_keys
from luxcue.values.words import Flag, fold, keyword

# Plain annotations get the show file's own readers, so that `1,5` and `yes` work for every effect.
_READERS: dict[object, object] = {float: Number, int: Integer, bool: Flag, Path: UsersPath}


class EffectDefinition:
    def __init__(
        self, function: Callable[..., Any], build: Callable[..., Kernel], *, is_source: bool = False
    ) -> None:
        """`function` gives the name, the description and the parameters. `build` makes the kernel."""
        self.name = function.__name__
        self.description = inspect.getdoc(function) or ""
        self.function = function
        self.is_source = is_source
        """Whether it plays a file or a stream. Such an effect may leave pixels unpainted, and cannot be `set`."""
        self.is_built_in = build is function
        self._build = build

    @cached_property
    def parameters(self) -> list[inspect.Parameter]:
        """The function's keyword-only parameters, with their annotations resolved."""
        function: Any = self.function
        try:
            hints = get_type_hints(
                function.__init__ if inspect.isclass(function) else function, include_extras=True
            )
        except NameError as error:
            raise InputError(
                f"effect '{self.name}' has an annotation that cannot be read: {error}"
            ) from error
        return [
            parameter.replace(annotation=hints.get(name, _type_of_default(parameter)))
            for name, parameter in inspect.signature(self.function).parameters.items()
            if parameter.kind is parameter.KEYWORD_ONLY
        ]

    @cached_property
    def kinds(self) -> dict[str, str]:
        """The kind of value that each parameter takes."""
        return {each.name: kind_of(each.annotation) for each in self.parameters}

    @cached_property
    def time_parameters(self) -> set[str]:
        return {name for name, kind in self.kinds.items() if kind == "time"}

    @cached_property
    def movable(self) -> set[str]:
        """The parameters that a kernel can change while it plays."""
        return set() if self.is_source else {name for name, kind in self.kinds.items() if kind in MOVABLE}

    @cached_property
    def keys_model(self) -> type[KeysModel]:
        # Numbered fields, so that a parameter may share its name with one of pydantic's attributes.
        fields: dict[str, Any] = {
            f"p{index}": _field(parameter) for index, parameter in enumerate(self.parameters)
        }
        return create_model(self.name, __base__=KeysModel, **fields)

    def arguments(self, parsed: KeysModel) -> dict[str, Any]:
        """The values of a parsed `keys_model`, by the names of the function's parameters."""
        return dict(zip(self.kinds, vars(parsed).values(), strict=True))

    def read_parameter(self, key: str, value: object, tempo: float) -> tuple[str, Any] | None:
        """One parameter's name and parsed value, or None if the effect has no such parameter."""
        if fold(key) not in self._single_models:
            return None
        name, model = self._single_models[fold(key)]
        if self.is_source or self.kinds[name] == "file":
            raise InputError(f"the '{name}' of {self.name} cannot be set while playing; use another cue")
        return name, vars(parse_keys(model, {key: value}, {"tempo": tempo}))["only"]

    def kernel(self, geometry: Geometry, arguments: Mapping[str, Any]) -> Kernel:
        return self._build(geometry, **arguments)

    @cached_property
    def _single_models(self) -> dict[str, tuple[str, type[KeysModel]]]:
        """For each parameter, its name and a model that has only that parameter."""
        fields: dict[str, Any] = {each.name: _field(each) for each in self.parameters}
        return {
            fold(name): (name, create_model(self.name, __base__=KeysModel, only=fields[name]))
            for name in fields
        }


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
