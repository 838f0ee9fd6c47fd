"""Turns a schedule into samples."""

import math
from typing import NamedTuple

import numpy as np

from luxcue.audio.decoder import Samples
from luxcue.audio.file import AudioFile
from luxcue.audio.reader import AudioReader
from luxcue.model.soundtrack import Soundtrack
from luxcue.output.audio.schedule import AudioSchedule, AudioSpan
from luxcue.output.audio.song_follower import SongFollower

FADE_S = 0.005
_QUIET = 0.01  # quieter sound counts as silence
_HISTORY = 32  # samples
_OVERRUN = 2
"""The samples for which a file's last one is held, so that rounding leaves no silence before the next song."""


class _Excerpt(NamedTuple):
    """A soundtrack from one sample of its file on."""

    soundtrack: Soundtrack
    first: float
    step: float

    def after(self, count: int) -> "_Excerpt":
        return self._replace(first=self.first + count * self.step)

    def is_same_as(self, other: "_Excerpt") -> bool:
        return self.soundtrack == other.soundtrack and abs(self.first - other.first) < 1


class Mixer:
    """Wherever one excerpt does not continue the one before, the two are crossfaded, so that there is no click.

    Two joins are left as the files have them: the start of a file after silence, and its start after a wave that runs
    smoothly into it, as in a seamless loop or a gapless album.
    """

    def __init__(self, rate: int) -> None:
        self._rate = rate
        self._fade = round(FADE_S * rate)
        self._fade_out = np.linspace(1, 0, self._fade, endpoint=False, dtype=np.float32)[:, np.newaxis]
        self._readers: dict[AudioFile, AudioReader] = {}
        self.restart()

    @property
    def failure(self) -> str | None:
        """Why a file cannot be read."""
        return next(filter(None, (reader.failure for reader in self._readers.values())), None)

    def close(self) -> None:
        for reader in self._readers.values():
            reader.close()

    def restart(self) -> None:
        """Call this if the next block will not follow the last. The caller must fade into it."""
        self._follower = SongFollower()
        self._playing: _Excerpt | None = None
        self._is_restarted = True
        self._carried = np.zeros((_HISTORY + self._fade, 2), np.float32)
        """The end of the last block, and then what its crossfades add to the next."""

    def mix(self, schedule: AudioSchedule, time: float, count: int) -> Samples:
        """`count` stereo samples, from sound time `time` on."""
        out = np.concatenate([self._carried, np.zeros((count, 2), np.float32)])
        done = 0
        while done < count:
            now = time + done / self._rate
            span, end = schedule.at(now + 0.5 / self._rate)
            most = max(round(min((end - now) * self._rate, count - done)), 1)
            excerpt, length = self._next_excerpt(span, now, most)
            if not self._is_restarted:
                self._join(excerpt, out[done : done + _HISTORY], out[done + _HISTORY :])
            if excerpt:
                out[done + _HISTORY : done + _HISTORY + length] += self._read(excerpt, length)
            self._playing, self._is_restarted = excerpt and excerpt.after(length), False
            self._follower.advance(length / self._rate)
            done += length
        self._carried = out[count:].copy()
        self._close_unused_readers(schedule.at(time)[0])
        return out[_HISTORY : _HISTORY + count]

    def _next_excerpt(self, span: AudioSpan, now: float, most: int) -> tuple[_Excerpt | None, int]:
        """What is heard now, or None for silence; and for how many samples, up to the file's end or the pass's."""
        self._follower.follow(span, now)
        if (soundtrack := span.soundtrack) is None:
            return None, most
        file = soundtrack.file
        first, step = self._follower.position * file.rate, self._follower.speed * file.rate / self._rate
        pass_length = span.pass_length * file.rate
        if first > 0 and pass_length < math.inf:
            first = (first + 0.5) % pass_length - 0.5
        if step == 1:  # the file's own samples can be played
            self._follower.position += (round(first) - first) / file.rate
            first = round(first)
        stop = min(file.length + _OVERRUN, pass_length)
        # A span starts at the nearest of the device's samples, which may be half a step before the file's first.
        is_heard = -max(step, 1) / 2 <= first < stop - 0.5
        until = stop if is_heard else 0 if first < 0 else pass_length
        length = max(math.ceil(min((until - 0.5 - first) / step, most)), 1)
        return _Excerpt(soundtrack, first, step) if is_heard else None, length

    def _join(self, new: _Excerpt | None, before: Samples, after: Samples) -> None:
        """Adds to `after` what turns a cut to `new` into a crossfade. `before` is the sound that led up to it."""
        old = self._playing
        if old is new or (old and new and new.is_same_as(old)):
            return
        tail = self._read(old, self._fade) * self._fade_out if old else 0
        if new:
            head, is_at_start = self._read(new, self._fade), new.first < max(new.step, 1)
            if is_at_start and old and _joins_smoothly(before, head):
                return
            if not is_at_start or np.abs(before).max() > _QUIET:
                after[: self._fade] -= head * self._fade_out
        after[: self._fade] += tail

    def _read(self, excerpt: _Excerpt, count: int) -> Samples:
        file, volume = excerpt.soundtrack.file, np.float32(excerpt.soundtrack.volume)
        if file not in self._readers:
            self._readers[file] = AudioReader(file)
        return self._readers[file].read(excerpt.first, excerpt.step, count) * volume

    def _close_unused_readers(self, span: AudioSpan) -> None:
        """The last file stays open through a pause, because a seek in a long MP3 is slow the first time."""
        used = {each.soundtrack.file for each in (span, self._playing) if each and each.soundtrack}
        for file in self._readers.keys() - used if used else ():
            self._readers.pop(file).close()


def _joins_smoothly(before: Samples, after: Samples) -> bool:
    """Whether the step from one to the other is like the steps within the first."""
    return bool(np.abs(after[0] - before[-1]).max() <= 2 * np.abs(np.diff(before, axis=0)).max())
