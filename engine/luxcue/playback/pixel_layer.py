"""Single pixels that the `press` action lights, above all cues and below the masters."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Annotated, Any, NamedTuple

from pydantic import Field

from luxcue.errors import InputError
from luxcue.loader.modulators import ColorVariable
from luxcue.loader.targets import TargetReader
from luxcue.model.target import Target
from luxcue.playback.layers import LayerList
from luxcue.playback.state_fields import Fraction
from luxcue.playback.transition import Transition
from luxcue.playback.transition_state import TransitionState
from luxcue.render import mixing
from luxcue.render.canvas import Canvas
from luxcue.render.variables import Variables
from luxcue.values.color import Color
from luxcue.values.plain import from_plain


@dataclass(frozen=True)
class PixelState:
    target: tuple[str, ...]
    pixel: Annotated[int, Field(ge=0)]
    color: tuple[Fraction, Fraction, Fraction]
    level: TransitionState
    variable: Any = None
    """What its colour follows, as that was written."""


class _Pixel(NamedTuple):
    target: Target
    number: int
    """Within the target."""
    color: Color | ColorVariable
    level: Transition


class PixelLayer:
    def __init__(self, variables: Variables, read_color: Callable[[object], ColorVariable]) -> None:
        """`read_color` raises InputError for a variable that the show lacks."""
        self._variables, self._read_color = variables, read_color
        self._pixels: dict[int, _Pixel] = {}
        """By the rig's pixel number."""
        self._next_removal = math.inf
        """No pixel finishes fading out before this time."""

    def save(self, now: float) -> tuple[PixelState, ...]:
        self._variables.now = now
        return tuple(
            PixelState(
                target.parts, number, self._shown(color), level.save(now), getattr(color, "written", None)
            )
            for target, number, color, level in self._pixels.values()
        )

    def restore(self, now: float, state: tuple[PixelState, ...], targets: TargetReader) -> None:
        self._pixels, self._next_removal = {}, -math.inf
        for saved in state:
            if (target := targets.find(saved.target)) and saved.pixel < len(target.indices):
                color: Color | ColorVariable = Color(*saved.color)
                with suppress(InputError):
                    color = color if saved.variable is None else self._read_color(from_plain(saved.variable))
                pixel = _Pixel(target, saved.pixel, color, Transition.restored(now, saved.level))
                self._pixels[int(target.indices[saved.pixel])] = pixel

    def press(self, target: Target, number: int, color: Color | ColorVariable, level: float) -> None:
        self._pixels[int(target.indices[number])] = _Pixel(target, number, color, Transition.steady(level))
        if not level:
            self._next_removal = -math.inf

    def lift(self, now: float, target: Target | None, number: int | None, fade: float) -> None:
        """With no number, lifts all pixels of the target. With no target, lifts every pixel."""
        if target is None:
            chosen = list(self._pixels)
        elif number is None:
            chosen = [index for index in self._pixels if index in target.indices]
        else:
            chosen = [int(target.indices[number])]
        for index in chosen:
            if (pixel := self._pixels.get(index)) and pixel.level.new:
                self._pixels[index] = pixel._replace(level=pixel.level.toward(now, 0, fade))
                self._next_removal = min(self._next_removal, now + fade)

    def remove_finished(self, now: float) -> None:
        """Removes the pixels that have faded out."""
        if now < self._next_removal:
            return
        self._pixels = {
            index: each for index, each in self._pixels.items() if each.level.new or now < each.level.end
        }
        fade_outs = (each.level for each in self._pixels.values() if not each.level.new)
        self._next_removal = min((fade.end for fade in fade_outs), default=math.inf)

    @property
    def is_empty(self) -> bool:
        return not self._pixels

    def paint(self, canvas: Canvas, now: float) -> None:
        for index, pixel in self._pixels.items():
            mixing.light_pixel(canvas, index, self._shown(pixel.color), pixel.level.read(now))

    def steady_until(self, now: float) -> float:
        for pixel in self._pixels.values():
            if pixel.level.is_moving(now):
                return now
        return math.inf

    def add_to(self, layer_list: LayerList, now: float) -> None:
        lit = {}
        for target, _, _, level in self._pixels.values():
            if level.read(now):
                lit[target.parts] = target
                if level.is_moving(now):
                    layer_list.until = min(layer_list.until, level.end)
        layer_list.modified += lit.values()

    def _shown(self, color: Color | ColorVariable) -> Color:
        shown: Color = color if isinstance(color, Color) else color.modulator.value(self._variables)
        return shown
