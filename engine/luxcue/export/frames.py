"""A part of a show, frame by frame and faster than real time."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass

from luxcue.engine import Engine, EngineOptions
from luxcue.model.show import ShowModel
from luxcue.output.runner import ManualRunner
from luxcue.playback.actions import Action
from luxcue.playback.prepared import PreparedShow
from luxcue.values.light import Light
from luxcue.values.time import TIME_EPSILON

_PREVIEW_FRAMES = 3000


@dataclass(frozen=True)
class Frames:
    """Frame k is at `start + k / fps`. Iterating gives each one's time, and light that is valid until the next."""

    show: PreparedShow
    start: float
    duration: float
    chips: bool = False
    """Whether to give the light of simulated chips, in place of the light that the show asks for."""
    on_frame: Callable[[], None] = lambda: None
    actions: Sequence[Action] = ()
    preview_date: float | None = None
    """For a chart of hours by the wall clock, the date at its start. It is only sampled, so that it is quick."""

    @property
    def model(self) -> ShowModel:
        return self.show.model

    @property
    def fps(self) -> float:
        fps = self.model.settings.fps
        return fps if self.preview_date is None else min(fps, _PREVIEW_FRAMES / self.duration)

    @property
    def count(self) -> int:
        return max(math.ceil((self.duration - TIME_EPSILON) * self.fps), 1)

    def __iter__(self) -> Iterator[tuple[float, Light]]:
        lights = (
            self._simulated()
            if self.chips
            else self.show.frames(self.start, self.count / self.fps, self.actions, self.fps)
        )
        for frame, light in enumerate(lights):
            yield self.start + frame / self.fps, light
            self.on_frame()

    @contextmanager
    def playing(self, options: EngineOptions) -> Iterator[tuple[Engine, ManualRunner]]:
        """An engine with no inputs that plays these frames, and the runner that moves its time."""
        runner = ManualRunner()
        engine = Engine(options, runner)
        engine.open(self.show, self.start, actions=self.actions)
        with closing(engine):
            yield engine, runner

    def _simulated(self) -> Iterator[Light]:
        with self.playing(EngineOptions(sim=True)) as (engine, runner):
            for frame in range(self.count):
                runner.wait(engine.epoch + frame / self.fps)
                if engine.has_ended:
                    engine.close()  # the runner's time stops at the end, perhaps before a slow bus has gone dark
                yield engine.light()
