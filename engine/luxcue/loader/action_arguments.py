"""The arguments of each kind of action, and their checks against a show.

They are the same for a trigger's `do`, Python, OSC, MQTT, HTTP and recordings. What each action does is in
`playback/commands.py`. The context of a check has the show's `tempo` and its `names`, a `ShowNames`.
For the actions that a trigger cannot do, it also has the `model`.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Annotated, Any

from pydantic import AfterValidator, Field, PlainValidator, ValidationInfo, WrapValidator

from luxcue.errors import InputError
from luxcue.loader.line_keys import ChipPath, LineNumber
from luxcue.loader.modulators import ColorVariable, is_modulator, read_color_variable
from luxcue.loader.pixel_arguments import PixelValues
from luxcue.loader.ranges import ONLY_FOR_COLORS, Space
from luxcue.loader.show_names import AlreadyReported, ShowNames
from luxcue.loader.value_mappings import Setting, read_mapping, read_setting
from luxcue.model.cues import Cue, CueList
from luxcue.model.input_lines import InputLine, find_line
from luxcue.model.parameters import ParameterValue, find_parameter, is_level
from luxcue.model.show import ShowModel
from luxcue.model.target import Target
from luxcue.model.triggers import ValueMapping
from luxcue.model.variables import Variable
from luxcue.values.color import WHITE, Color
from luxcue.values.dates import parse_date
from luxcue.values.node import KeysModel, Node, checking
from luxcue.values.numbers import Bpm, Integer, Level, Number, parse_fraction, parse_level
from luxcue.values.time import Time
from luxcue.values.words import Flag, quote

# A check that needs an earlier argument finds it in `info.data`. If that argument was wrong, it is not there, and the
# check is left out.


def _names(info: ValidationInfo) -> ShowNames:
    assert info.context
    names: ShowNames = info.context["names"]
    return names


def _tempo(info: ValidationInfo) -> float:
    assert info.context
    tempo: float = info.context["tempo"]
    return tempo


def _model(info: ValidationInfo) -> ShowModel:
    assert info.context
    model: ShowModel = info.context["model"]
    return model


def _read_target(value: object, info: ValidationInfo) -> Target:
    if known := _names(info).targets.known(value):
        return known
    with checking(value) as node:
        target = _names(info).targets.read(node)
    if target is None:
        raise AlreadyReported
    return target


def _check_step(step: float, info: ValidationInfo) -> float:
    if (cuelist := info.data.get("cuelist")) and step not in (numbers := cuelist.numbers):
        fix = f"use one from {min(numbers):g} to {max(numbers):g}"
        raise InputError(f"cue list {quote(cuelist.name)} has no step {step:g}; {fix}")
    return step


def _check_pixel(pixel: int, info: ValidationInfo) -> int:
    if "target" not in info.data:
        return pixel
    if (target := info.data["target"]) is None:
        raise InputError("a pixel is counted within a target; name one")
    if pixel >= (count := len(target.indices)):
        raise InputError(f"{quote(target.name)} has no pixel {pixel}; use 0 to {count - 1}")
    return pixel


def _check_parameter(parameter: str, info: ValidationInfo) -> str:
    if "cue" in info.data and not is_level(parameter):
        find_parameter(info.data["cue"], parameter)
    return parameter


def _read_value(value: object, info: ValidationInfo) -> ParameterValue | float | None:
    if not info.data.keys() >= {"cue", "parameter"}:
        return None
    if is_level(parameter := info.data["parameter"]):
        return parse_level(value)
    return ParameterValue.read(info.data["cue"], parameter, value, _tempo(info))


def _read_setting(value: object, info: ValidationInfo) -> Setting:
    with checking(value) as node:
        setting = read_setting(node, _names(info), _tempo(info))
    if setting is None:
        raise AlreadyReported
    return setting


def _read_range(value: object, info: ValidationInfo) -> ValueMapping | None:
    if "setting" not in info.data:
        return None
    with _checking_in_place(value) as node:
        return read_mapping(info.data["setting"], node, node, node, None)


def _check_space(space: str | None, info: ValidationInfo) -> str | None:
    if space and (mapping := info.data.get("range")) and not mapping.range.is_color:
        raise InputError(ONLY_FOR_COLORS)
    return space


def _read_assigned(value: object, info: ValidationInfo) -> object:
    return info.data["variable"].parse(value, _tempo(info)) if "variable" in info.data else None


def _read_pixel_color(
    value: object, parse: Callable[[object], Color], info: ValidationInfo
) -> Color | ColorVariable:
    if not is_modulator(value):
        return parse(value)
    with _checking_in_place(value) as node:
        color = read_color_variable(node, _names(info).variables.find, _tempo(info))
    assert color
    return color


@contextmanager
def _checking_in_place(value: object) -> Iterator[Node]:
    """Like `checking`, but its first mistake is raised with no place, so that it gets the place of the argument."""
    try:
        with checking(value) as node:
            yield node
    except InputError as error:
        raise InputError(error.problems[0].message) from None


def _read_line(number: int, info: ValidationInfo) -> InputLine | None:
    return find_line(_model(info).input_lines, number, info.data["chip"]) if "chip" in info.data else None


def _parse_share(value: object) -> float:
    if not -1 <= (share := parse_fraction(value)) <= 1:
        raise InputError(f"{quote(value)} is more than the whole range; use -100% to 100%, or -1 to 1")
    return share


_Cue = Annotated[Cue, PlainValidator(lambda name, info: _names(info).cue(name))]
_List = Annotated[
    CueList, PlainValidator(lambda name, info: _names(info).cuelist(name)), Field(validate_default=True)
]
_Target = Annotated[Target, PlainValidator(_read_target)]
_Pixel = Annotated[Integer, Field(ge=0), AfterValidator(_check_pixel)]
_Rate = Annotated[Number, Field(ge=0, le=100)]


class StartArguments(KeysModel):
    cue: _Cue
    level: Level = 1.0
    fade: Time | None = None


class ReleaseArguments(KeysModel):
    cue: _Cue
    fade: Time | None = None


class ReleaseAllArguments(KeysModel):
    fade: Time | None = None


class CuelistArguments(KeysModel):
    cuelist: _List = None  # type: ignore[assignment]
    fade: Time | None = None


class GoToArguments(CuelistArguments):
    step: Annotated[Number, AfterValidator(_check_step)]


class SetArguments(KeysModel):
    cue: _Cue
    parameter: Annotated[str, AfterValidator(_check_parameter)]
    value: Annotated[Any, AfterValidator(_read_value)]
    """A `ParameterValue`, or a number for the cue's level."""
    fade: Time = 0.0


class AssignArguments(KeysModel):
    variable: Annotated[Variable, PlainValidator(lambda name, info: _names(info).variables.find(name))]
    value: Annotated[Any, AfterValidator(_read_assigned)]
    fade: Time = 0.0


class MasterArguments(KeysModel):
    level: Level
    target: _Target | None = None
    fade: Time = 0.0


class AdjustArguments(KeysModel):
    setting: Annotated[Any, AfterValidator(_read_setting)]
    """A `Setting`."""
    by: Annotated[float, PlainValidator(_parse_share)]
    range: Annotated[Any, AfterValidator(_read_range), Field(validate_default=True)] = None
    """A `ValueMapping`."""
    space: Annotated[Space | None, AfterValidator(_check_space)] = None


class SwitchArguments(KeysModel):
    on: Flag | None = None
    """None toggles."""


class PressArguments(KeysModel):
    target: _Target
    pixel: _Pixel
    color: Annotated[Color, WrapValidator(_read_pixel_color)] = WHITE
    """Or a `ColorVariable`."""
    level: Level = 1.0


class LiftArguments(KeysModel):
    target: _Target | None = None
    pixel: _Pixel | None = None
    fade: Time = 0.0


class SetPixelsArguments(KeysModel):
    target: _Target
    values: PixelValues
    fade: Time = 0.0


class SeekArguments(KeysModel):
    time: Time


class SpeedArguments(KeysModel):
    factor: _Rate


class TempoArguments(KeysModel):
    bpm: Bpm


class NoArguments(KeysModel):
    pass


class SyncBeatArguments(KeysModel):
    beat: Annotated[Number, Field(ge=0, le=1e11)] | None = None
    bpm: Annotated[Number, Field(ge=0, le=2000)]


class SyncTimeArguments(KeysModel):
    time: Time | None = None
    rate: _Rate = 1.0


class SyncDateArguments(KeysModel):
    date: Annotated[float, PlainValidator(lambda date, info: parse_date(date, _model(info).location.zone))]
    """As a Unix time."""


class GpioArguments(KeysModel):
    chip: ChipPath | None = None
    line: Annotated[LineNumber, AfterValidator(_read_line)]
    """An `InputLine`."""
    on: Flag
    edge: Flag = True


ARGUMENTS: dict[str, type[KeysModel]] = {
    "start": StartArguments,
    "release": ReleaseArguments,
    "toggle": StartArguments,
    "release_all": ReleaseAllArguments,
    "go": CuelistArguments,
    "back": CuelistArguments,
    "go_to": GoToArguments,
    "release_cuelist": CuelistArguments,
    "set": SetArguments,
    "assign": AssignArguments,
    "master": MasterArguments,
    "adjust": AdjustArguments,
    "blackout": SwitchArguments,
    "press": PressArguments,
    "lift": LiftArguments,
    "set_pixels": SetPixelsArguments,
    "pause": SwitchArguments,
    "seek": SeekArguments,
    "speed": SpeedArguments,
    "tempo": TempoArguments,
    "tap": NoArguments,
    "sync_beat": SyncBeatArguments,
    "sync_time": SyncTimeArguments,
    "sync_date": SyncDateArguments,
    "gpio": GpioArguments,
}
TRIGGER_CAUSES = ("sync_date", "gpio")
"""These set triggers off, so a trigger cannot do them."""


@cache
def required_arguments(action: str) -> tuple[str, ...]:
    return tuple(key for key, field in ARGUMENTS[action].model_fields.items() if field.is_required())


@cache
def argument_order(action: str) -> tuple[str, ...]:
    """The order in which OSC and `luxcue send` take values that have no names. The required ones come first."""
    return tuple(dict.fromkeys([*required_arguments(action), *ARGUMENTS[action].model_fields]))


def name_values(action: str, keys: Sequence[str], values: Sequence[Any]) -> dict[str, Any]:
    """Gives each value the next of `keys`, which are the action's arguments that have no value yet."""
    if len(values) > len(keys):
        takes = ", ".join(argument_order(action)) or "none"
        raise InputError(f"{quote(values[len(keys)])} is an argument too many; {action} takes {takes}")
    return dict(zip(keys, values, strict=False))
