"""The values that the `set_pixels` action shows, above all cues and below pressed pixels and the masters."""

import math
from base64 import b64decode, b64encode
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray
from pydantic import PlainSerializer, PlainValidator

from luxcue.model.rig import Rig
from luxcue.model.target import Target
from luxcue.playback.layers import LayerList
from luxcue.render import overlay
from luxcue.render.canvas import Canvas
from luxcue.values.time import TIME_EPSILON

_OPACITY = 3
_RECORD = np.dtype([("old", "<f4", 4), ("new", "<f4", 4), ("left", "<f8"), ("rate", "<f4")])
"""One pixel of a saved state. `left` is the seconds that its fade has left."""


def _read_records(value: object) -> bytes:
    data = b64decode(value, validate=True) if isinstance(value, str) else value
    if not isinstance(data, bytes) or len(data) % _RECORD.itemsize:
        raise ValueError("these are not the values of whole pixels")
    records = np.frombuffer(data, _RECORD)
    for name, most in (("old", 1), ("new", 1), ("left", 1e14), ("rate", 1 / TIME_EPSILON)):
        if not ((records[name] >= 0) & (records[name] <= most)).all():
            raise ValueError(f"a pixel's '{name}' is out of range")
    return data


@dataclass(frozen=True)
class FixtureValuesState:
    fixture: str
    records: Annotated[
        bytes, PlainValidator(_read_records), PlainSerializer(lambda data: b64encode(data).decode())
    ]
    """A `_RECORD` for each of the fixture's pixels. In JSON they are base64."""


class _Planes:
    """For each pixel of the rig, red, green, blue and opacity before and after its fade.

    The colours are multiplied by the opacity, so one straight line serves for fading in, across and out.
    """

    def __init__(self, count: int) -> None:
        self.old, self.new = np.zeros((4, count), np.float32), np.zeros((4, count), np.float32)
        self.ends = np.full(count, -math.inf)
        self.rates = np.zeros(count, np.float32)
        """1 / the length of the fade."""

    def read(self, now: float, pixels: slice | NDArray[np.int32]) -> NDArray[Any]:
        remaining = np.minimum(self.left(now, pixels) * self.rates[pixels], 1)
        values: NDArray[Any] = remaining * self.old[:, pixels] + (1 - remaining) * self.new[:, pixels]
        return values

    def left(self, now: float, pixels: slice | NDArray[np.int32]) -> NDArray[np.float64]:
        """The seconds that each fade has left."""
        left = self.ends[pixels] - now
        return np.where(left > TIME_EPSILON, left, 0)


class ValueLayer:
    """Its fades run in real time, as the masters' do. It has no arrays while no pixel has a value."""

    def __init__(self, rig: Rig) -> None:
        self._rig = rig
        self._planes: _Planes | None = None
        self._shown: Target | None = None
        """The pixels that have a value, and those that are fading out."""
        self._held: Target | None = None
        """Without those that are fading out."""
        self._extent = 0, 0
        self._fades_end = self._fade_outs_end = -math.inf

    def save(self, now: float) -> tuple[FixtureValuesState, ...]:
        if (planes := self._planes) is None:
            return ()
        records = np.zeros(self._rig.pixel_count, _RECORD)
        records["new"], records["left"] = planes.new.T, planes.left(now, slice(None))
        is_fading = records["left"] > 0
        records["old"][is_fading], records["rate"][is_fading] = (
            planes.old.T[is_fading],
            planes.rates[is_fading],
        )
        fixtures = self._rig.fixtures
        firsts = [fixture.first_pixel for fixture in fixtures.values()]
        has_values = np.logical_or.reduceat(is_fading | (planes.new[_OPACITY] > 0), firsts)
        return tuple(
            FixtureValuesState(name, records[first : first + len(fixtures[name])].tobytes())
            for name, first, is_used in zip(fixtures, firsts, has_values, strict=True)
            if is_used
        )

    def restore(self, now: float, state: tuple[FixtureValuesState, ...]) -> None:
        """If a fixture now has more pixels or fewer, its first pixels keep their values."""
        self._planes = planes = _Planes(self._rig.pixel_count) if state else None
        for saved in state:
            if planes and (fixture := self._rig.fixtures.get(saved.fixture)):
                records = np.frombuffer(saved.records, _RECORD)[: len(fixture)]
                pixels = slice(fixture.first_pixel, fixture.first_pixel + len(records))
                planes.old[:, pixels], planes.new[:, pixels] = records["old"].T, records["new"].T
                planes.ends[pixels] = np.where(records["left"] > 0, now + records["left"], -math.inf)
                planes.rates[pixels] = records["rate"]
        self._find_shown(now)

    def set(self, now: float, target: Target, rows: NDArray[np.float32], fade: float) -> None:
        """`rows` has red, green and blue for each pixel of the target."""
        planes = self._planes = self._planes or _Planes(self._rig.pixel_count)
        pixels = _pixels_of(target)
        were_held = planes.new[_OPACITY, pixels].all()
        values = np.ones((4, len(rows)), np.float32)
        values[:_OPACITY] = rows.T
        self._fade(planes, now, pixels, values, fade)
        if not were_held:
            self._find_shown(now)

    def take_away(self, now: float, target: Target | None, fade: float) -> None:
        """With no target, takes away every value."""
        if self._planes:
            pixels = slice(None) if target is None else _pixels_of(target)
            self._fade(self._planes, now, pixels, np.zeros((4, 1), np.float32), fade)
            self._find_shown(now)

    def remove_finished(self, now: float) -> None:
        """Removes the pixels that have faded out."""
        if self._shown is not self._held and now + TIME_EPSILON >= self._fade_outs_end:
            self._find_shown(now)

    @property
    def is_empty(self) -> bool:
        return self._planes is None

    def paint(self, canvas: Canvas, now: float) -> None:
        if (planes := self._planes) is None:
            return
        if now + TIME_EPSILON < self._fades_end:
            overlay.paint_fading(canvas, self._extent, planes.old, planes.new, planes.ends, planes.rates, now)
        else:
            overlay.paint_steady(canvas, self._extent, planes.new)

    def steady_until(self, now: float) -> float:
        return now if now + TIME_EPSILON < self._fades_end else math.inf

    def add_to(self, layer_list: LayerList, now: float) -> None:
        if is_fading_out := now + TIME_EPSILON < self._fade_outs_end:
            layer_list.until = min(layer_list.until, self._fade_outs_end)
        if target := self._shown if is_fading_out else self._held:
            layer_list.modified.append(target)

    def _fade(
        self,
        planes: _Planes,
        now: float,
        pixels: slice | NDArray[np.int32],
        values: NDArray[np.float32],
        fade: float,
    ) -> None:
        if fade > TIME_EPSILON:
            planes.old[:, pixels] = planes.read(now, pixels)
            # A pixel that shows its new value already has no fade, so it does not keep the player awake.
            planes.ends[pixels] = np.where(
                (planes.old[:, pixels] != values).any(axis=0), now + fade, -math.inf
            )
            planes.rates[pixels] = 1 / fade
        else:
            planes.ends[pixels] = -math.inf
        planes.new[:, pixels] = values
        if fade or now < self._fades_end:
            self._fades_end = float(planes.ends.max())

    def _find_shown(self, now: float) -> None:
        self._shown = self._held = None
        self._fades_end = self._fade_outs_end = -math.inf
        if (planes := self._planes) is None:
            return
        is_held = planes.new[_OPACITY] > 0
        is_fading_out = ~is_held & (planes.ends > now + TIME_EPSILON)
        self._shown = self._held = self._target_of(is_held)
        if is_fading_out.any():
            self._shown = self._target_of(is_held | is_fading_out)
            self._fade_outs_end = float(planes.ends[is_fading_out].max())
        if self._shown is None:
            self._planes = None
        else:
            self._extent = int(self._shown.indices[0]), int(self._shown.indices[-1]) + 1
            self._fades_end = float(planes.ends.max())

    def _target_of(self, is_chosen: NDArray[np.bool_]) -> Target | None:
        indices = np.flatnonzero(is_chosen).astype(np.int32)
        return Target(("set_pixels",), indices, self._rig.layout) if len(indices) else None


def _pixels_of(target: Target) -> slice | NDArray[np.int32]:
    """A slice where that is possible, because numpy indexes several times as quickly with one."""
    return target.indices if target.first < 0 else slice(target.first, target.first + len(target.indices))
