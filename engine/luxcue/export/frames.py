"""A stretch of a show, frame by frame and faster than real time."""

import math
from collections.abc import Callable, Iterator, Sequence
from copy import copy
from dataclasses import dataclass

from luxcue.api.player import Player
from luxcue.api.show import Show
from luxcue.output.runner import ManualRunner
from luxcue.playback.actions import Action
from luxcue.values.light import Light
from luxcue.values.time import TIME_EPSILON


@dataclass(frozen=True)
class Frames:
    """Frame k is at `start + k / fps`. Iterating gives each one's time, and light that is good until the next."""

    show: Show
    start: float
    duration: float
    chips: bool = False
    """Whether to give the light of simulated chips, in place of the light that the show asks for."""
    on_frame: Callable[[], None] = lambda: None
    actions: Sequence[Action] = ()

    @property
    def count(self) -> int:
        return max(math.ceil((self.duration - TIME_EPSILON) * self.show.fps), 1)

    def __iter__(self) -> Iterator[tuple[float, Light]]:
        for frame in self._simulated() if self.chips else self._performed():
            yield frame
            self.on_frame()

    def _offsets(self) -> Iterator[float]:
        fps = self.show.fps
        return (k / fps for k in range(self.count))

    def _performed(self) -> Iterator[tuple[float, Light]]:
        lights = self.show.frames(from_=self.start, duration=self.count / self.show.fps, actions=self.actions)
        return zip((self.start + offset for offset in self._offsets()), lights, strict=False)

    def _simulated(self) -> Iterator[tuple[float, Light]]:
        runner, unplugged = ManualRunner(), copy(self.show)
        unplugged._midi = self.show._midi.replaced(None, offline=True)
        with Player(
            unplugged, sim=True, from_=self.start, actions=self.actions, _runner=runner, _offline=True
        ) as player:
            scheduler = player._scheduler
            for offset in self._offsets():
                runner.wait(scheduler.epoch + offset)
                if runner.now() >= scheduler.ends_at:
                    player.close()  # the clock stops here, perhaps before a slow bus has gone dark
                yield self.start + offset, player.light()
