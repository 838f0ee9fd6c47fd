"""The timeline as the page draws it: a bar for each playing of a clip, and the song's waveform."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from luxcue.errors import printable
from luxcue.model.track import Clip, Repeat
from luxcue.offload.report import ClipPlan

if TYPE_CHECKING:
    from luxcue.audio.file import AudioFile

MOST_REPEATED_BARS = 20_000


def chart(items: Sequence[Clip | Repeat], length: float, plan: list[ClipPlan]) -> dict[str, Any]:
    """Each bar is its start, end, target, effect, and "all", "part" or "" for how much the chips run."""
    modes = defaultdict(set)
    for row in plan:
        modes[row["place"], row["effect"], row["target"]].add(row["mode"])
    bars = []
    for clip, start, end in _spans(items, 0, length, MOST_REPEATED_BARS):
        own = modes[clip.place, clip.effect.name, (clip.part_of or clip).target.name]
        offloaded = "all" if own == {"hardware"} else "part" if own & {"hardware", "partly"} else ""
        bars.append((round(start, 4), round(end, 4), clip.target.name, clip.effect.name, offloaded))
    return {"length": max((bar[1] for bar in bars), default=0), "bars": bars}


def with_song(drawn: dict[str, Any], file: "AudioFile", length: float) -> dict[str, Any]:
    """Adds the waveform to a chart. This decodes the whole file, and raises InputError if it is damaged."""
    from luxcue.audio.peaks import find_peaks

    heights, step_s = find_peaks(file)
    song = {"name": printable(file.path.name), "step": step_s, "heights": heights}
    return drawn | {"length": max(drawn["length"], min(file.duration, length)), "song": song}


def _spans(
    items: Sequence[Clip | Repeat], offset: float, cut: float, budget: float
) -> Iterator[tuple[Clip, float, float]]:
    """`budget` is the most bars for repeats. A sequence that would exceed its share gets one long bar for each clip."""
    share = budget / (sum(isinstance(item, Repeat) for item in items) or 1)
    for item in items:
        start = offset + item.at
        if (end := min(start + item.duration, cut)) <= start:
            continue
        if isinstance(item, Clip):
            yield item, start, end
            continue
        period = min(item.period, end - start)
        passes = math.ceil((end - start) / period - 1e-9)
        if passes > 1 and passes * item.track.size > share:
            yield from ((clip, start, end) for clip in dict.fromkeys(item.track.clips()))
            continue
        for began in (start + number * period for number in range(passes)):
            yield from _spans(item.track.items, began, min(began + period, end), share / passes)
