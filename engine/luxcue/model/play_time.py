"""Works out how long each clip of a track plays, without going through every pass of its sequences."""

import math
from collections import defaultdict

from luxcue.model.track import Clip, Repeat, Track
from luxcue.values.time import TIME_EPSILON


class PlayTime:
    """A clip counts for as long as it is active, also while others cover it."""

    def __init__(self) -> None:
        self._whole_passes: dict[tuple[Track, float], dict[Clip, float]] = {}

    def of_track(self, track: Track, start: float, end: float) -> dict[Clip, float]:
        """The seconds of each clip that plays between these times of the track."""
        seconds: defaultdict[Clip, float] = defaultdict(float)
        for item in track.items:
            since, until = max(start - item.at, 0), min(end - item.at, item.duration)
            if until - since <= TIME_EPSILON:
                continue
            if isinstance(item, Clip):
                seconds[item] += until - since
                continue
            for passes, in_each in self._passes(item, since, until):
                for clip, own in in_each.items():
                    seconds[clip] += passes * own
        return seconds

    def _passes(self, repeat: Repeat, start: float, end: float) -> list[tuple[float, dict[Clip, float]]]:
        """The first pass, the whole ones that follow it, and the last. Each comes with how many there are of it."""
        track, period = repeat.track, repeat.period
        if period == math.inf:
            return [(1, self.of_track(track, start, end))]
        (first, start), (last, end) = divmod(start, period), divmod(end, period)
        if first == last:
            return [(1, self.of_track(track, start, end))]
        passes = [(1.0, self.of_track(track, start, period))] if start else []
        if whole := last - first - len(passes):
            if (track, period) not in self._whole_passes:
                self._whole_passes[track, period] = self.of_track(track, 0, period)
            passes.append((whole, self._whole_passes[track, period]))
        return [*passes, (1, self.of_track(track, 0, end))]
