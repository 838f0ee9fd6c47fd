"""The keys of a value that moves, and what is known of the parameter that it moves."""

from typing import Annotated, Any, Literal, NamedTuple, get_args
from zlib import crc32

from pydantic import Field

from luxcue.effects.keyframes import KeyCurve, KeyTime
from luxcue.loader.ranges import Space, ValueReader, in_space, read_range
from luxcue.model.value_range import ValueRange
from luxcue.values.color import BLACK, WHITE
from luxcue.values.node import KeysModel, Node
from luxcue.values.numbers import Integer
from luxcue.values.time import Period
from luxcue.values.words import Flag, keyword, quote

_Wave = Literal["sine", "triangle", "saw", "square", "noise"]
_Band = Literal["level", "bass", "mid", "treble"]
_DEFAULT_STOPS = {"level": (0.0, 1.0), "colour": (BLACK, WHITE)}


class ValueKey(KeysModel):
    """A value at a time. `curve` shapes the way there from the key before; `step` jumps on arrival."""

    at: KeyTime
    value: Any
    curve: KeyCurve = "linear"


class PathKeys(KeysModel):
    keys: Annotated[list[ValueKey], Field(min_length=1)]
    loop: Flag = False
    space: Space | None = None


class WaveKeys(KeysModel):
    wave: Annotated[_Wave, keyword(*get_args(_Wave))]
    period: Period = 1.0
    range: Any = None
    space: Space | None = None


class BandKeys(KeysModel):
    audio: Annotated[_Band, keyword(*get_args(_Band))]
    range: Any = None
    space: Space | None = None


class VariableKeys(KeysModel):
    variable: str
    range: Any = None
    space: Space | None = None
    decimals: Annotated[Integer, Field(ge=0, le=9)] | None = None
    prefix: Annotated[str, Field(max_length=100)] = ""
    suffix: Annotated[str, Field(max_length=100)] = ""


class MovingParameter(NamedTuple):
    name: str
    kind: str
    """As `kind_of` gives it."""
    read: ValueReader
    item: int = 0
    """For a colour in a list, its place there."""

    @property
    def key(self) -> int:
        """Tells its random numbers from those of the clip's other parameters."""
        return crc32(f"{self.name} {self.item}".encode())


def range_of(node: Node, space: str | None, parameter: MovingParameter) -> ValueRange | None:
    """The `range` of the modulator at `node`, or the parameter's whole range if it has none."""
    if node["range"].value is not None:
        stops = read_range(node["range"], parameter.read)
    elif parameter.kind in _DEFAULT_STOPS:
        stops = read_range(node.with_value(_DEFAULT_STOPS[parameter.kind]), parameter.read)
    else:
        node.report(f"{quote(parameter.name)} has no natural range; add `range: [LOW, HIGH]`")
        return None
    return in_space(stops, space, node["space"]) if stops else None
