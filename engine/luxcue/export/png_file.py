"""PNG: a chart with time across it, and a band for each fixture with its first pixel at the top."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import timedelta
from itertools import count
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw

from luxcue.export import style
from luxcue.export.downsampling import brightest_by_slot, fixtures_of
from luxcue.export.frames import Frames
from luxcue.model.fixture import Fixture
from luxcue.render.picture import Colors
from luxcue.values.dates import DAY_S, HOUR_S
from luxcue.values.time import TIME_EPSILON

_COLUMNS = 1000
_MOST_BANDS, _TALLEST_BAND, _ALL_BANDS_HEIGHT = 48, 128, 1200
_ROW_HEIGHT, _LOWEST_BAND = 6, 18
_MARGIN, _HEADING, _AXIS, _GAP, _PAIR_GAP = 16, 48, 36, 10, 3
_LABEL_WIDTH, _SOURCE_WIDTH, _TITLE_SIZE = 160, 52, 16
_MOST_TICKS = 12
_TICK_STEPS_S = (
    *(step * 10.0**power for power in range(-4, 1) for step in (1, 2, 5)),
    *(step * unit for unit in (1, 60) for step in (10, 15, 30, 60)),
    *(step * 60 for step in (2, 5)),
    *(step * 3600 * 10**power for power in range(7) for step in (2, 5, 10)),
)
_DATE_STEPS_S = (
    *(60 * minutes for minutes in (10, 15, 30, 60, 120, 180, 360, 720)),
    *(DAY_S * step * 10**power for power in range(5) for step in (1, 2, 5)),
)


@dataclass(frozen=True)
class _Band:
    label: str
    rows: NDArray[np.intp]
    """The rig's pixel with which each row of dots begins."""


def write(frames: Frames, file: BinaryIO) -> None:
    bands = list(_bands(fixtures_of(frames)))
    sources = {"": frames}
    if frames.chips:
        sources = {"wanted": replace(frames, chips=False, on_frame=lambda: None), "chips": frames}
    charts = {name: _charts(source, bands) for name, source in sources.items()}

    labels_end = _MARGIN + math.ceil(max(style.font().getlength(band.label) for band in bands))
    left = labels_end + _GAP + _SOURCE_WIDTH * frames.chips
    axis = _HEADING + sum(len(sources) * (len(band.rows) + _PAIR_GAP) + _GAP for band in bands) - _GAP
    image = Image.new("RGB", (left + _COLUMNS + 2 * _MARGIN, axis + _AXIS), style.BACKGROUND)
    draw = ImageDraw.Draw(image)
    top = _HEADING
    for number, band in enumerate(bands):
        height = len(band.rows)
        middle = top + (len(sources) * (height + _PAIR_GAP) - _PAIR_GAP) // 2
        draw.text((labels_end, middle), band.label, style.TEXT, style.font(), "rm")
        for name in sources:
            draw.text((left - _GAP, top + height // 2), name, style.FAINT_TEXT, style.font(), "rm")
            draw.rectangle((left - 1, top - 1, left + _COLUMNS, top + height), outline=style.RULE)
            image.paste(Image.fromarray(charts[name][number]), (left, top))
            top += height + _PAIR_GAP
        top += _GAP
    _draw_heading(draw, frames, left)
    for seconds, label in (
        _ticks(frames) if frames.preview_date is None else _date_ticks(frames, frames.preview_date)
    ):
        x = left + round(seconds / frames.duration * _COLUMNS)
        draw.line((x, axis, x, axis + 4), style.FAINT_TEXT)
        draw.text((x, axis + 7), label, style.TEXT, style.font(), "ma")
    image.save(file, "PNG", optimize=True)


def _bands(fixtures: list[Fixture]) -> Iterator[_Band]:
    """Neighbours share a band if there are too many fixtures, and a row if there are too many pixels."""
    together = math.ceil(len(fixtures) / _MOST_BANDS)
    tallest = min(_TALLEST_BAND, _ALL_BANDS_HEIGHT * together // len(fixtures))
    for index in range(0, len(fixtures), together):
        first, *others = group = fixtures[index : index + together]
        ends = [first, *others[-1:]]
        label = " to ".join(style.fitted(end.name, _LABEL_WIDTH / len(ends)) for end in ends)
        pixels = sum(map(len, group))
        each = max(min(_ROW_HEIGHT, tallest // pixels), math.ceil(_LOWEST_BAND / pixels))
        height = min(pixels * each, tallest)
        yield _Band(label, first.first_pixel + np.arange(height) * pixels // height)


def _charts(frames: Frames, bands: list[_Band]) -> list[Colors]:
    rows = np.concatenate([band.rows for band in bands])
    chart = np.zeros((len(rows), _COLUMNS, 3), np.uint8)
    columns_per_frame = _COLUMNS / (frames.duration * frames.fps)
    for column, colors in brightest_by_slot(
        frames, lambda k: min(int(k * columns_per_frame + TIME_EPSILON), _COLUMNS - 1)
    ):
        reach = math.ceil(columns_per_frame)  # the next slot paints over any excess
        chart[:, column : column + reach + 1] = np.maximum.reduceat(colors, rows)[:, np.newaxis]
    return np.split(chart, np.cumsum([len(band.rows) for band in bands[:-1]], dtype=int))


def _draw_heading(draw: ImageDraw.ImageDraw, frames: Frames, left: int) -> None:
    baseline, note = _HEADING - _MARGIN, f"{frames.fps:g} fps"
    if frames.fps < frames.model.settings.fps:
        note = f"sampled every {1 / frames.fps:.3g} s"
    if frames.count > _COLUMNS:
        note += f"; each column has the brightest of up to {math.ceil(frames.count / _COLUMNS)} frames"
    title = style.fitted(frames.model.settings.title or "", _COLUMNS / 2, _TITLE_SIZE)
    draw.text((left, baseline), title, style.TEXT, style.font(_TITLE_SIZE), "ls")
    draw.text((left + _COLUMNS, baseline), note, style.FAINT_TEXT, style.font(), "rs")


def _ticks(frames: Frames) -> Iterator[tuple[float, str]]:
    """The seconds from the chart's left edge to each mark of its axis, with the mark's label."""
    step = min(step for step in _TICK_STEPS_S if frames.duration / step <= _MOST_TICKS)
    end = frames.start + frames.duration
    for tick in range(
        math.ceil((frames.start - TIME_EPSILON) / step), math.floor((end + TIME_EPSILON) / step) + 1
    ):
        yield tick * step - frames.start, _clock_time(tick * step, end)


def _date_ticks(frames: Frames, date: float) -> Iterator[tuple[float, str]]:
    """The same with times of day, or with dates on a chart of many days."""
    step = min(step for step in _DATE_STEPS_S if frames.duration / step <= _MOST_TICKS)
    local = frames.model.location.local
    since_midnight = (date + (local(date).utcoffset() or timedelta()).total_seconds()) % DAY_S
    for tick in count(math.ceil(since_midnight / step)):
        if (seconds := tick * step - since_midnight) > frames.duration:
            return
        yield seconds, f"{local(date + seconds):{'%H:%M' if step < 6 * HOUR_S else '%m-%d %H:%M'}}"


def _clock_time(t: float, end: float) -> str:
    """As a show file would give it, in one form for the whole axis."""
    minutes, seconds = divmod(round(t, 4), 60)
    if end <= 60:
        return f"{round(t, 4):g}s"
    hours, minutes = divmod(int(minutes), 60)
    front = f"{hours}:{minutes:02}" if end >= 3600 else minutes
    return f"{front}:{seconds:07.4f}".rstrip("0").rstrip(".")
