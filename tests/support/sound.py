"""Sound files, and a sound card on the injected clock."""

import math
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from unittest.mock import patch

import numpy as np
import soundfile

import luxcue
from luxcue.errors import DeviceError
from luxcue.output.audio.device import SoundDevice
from luxcue.output.audio.ring import SampleRing
from luxcue.output.runner import ManualRunner
from tests.support.simulation import Simulation

RATE = 8000


def times(seconds, rate=RATE):
    return np.arange(round(seconds * rate)) / rate


def tone(hertz, seconds, level=0.5, rate=RATE):
    return level * np.sin(2 * np.pi * hertz * times(seconds, rate))


def write_sound(path, samples, rate=RATE, **options):
    """A WAV file is written as floats, so that it holds the samples exactly."""
    samples = np.asarray(samples, np.float32)
    options = {"subtype": "FLOAT"} | options if path.suffix == ".wav" else options
    with soundfile.SoundFile(path, "w", rate, samples.size // max(len(samples), 1) or 1, **options) as file:
        for start in range(0, len(samples), 32_768):  # the Ogg encoder crashes on much more at once
            file.write(samples[start : start + 32_768])
    return path


def position_song(path, seconds, rate=RATE):
    """Each sample tells its own position: the left channel is that in hundreds of seconds, and the right is 0.5."""
    return write_sound(
        path, np.column_stack([times(seconds, rate) / 100, np.full(round(seconds * rate), 0.5)]), rate
    )


@dataclass
class SimulatedCard:
    """It takes `period_s` of samples at a time, and plays each `delay` later. Its crystal is `ppm` fast."""

    ppm: float = 0
    period_s: float = 0.0125
    delay: float = 0.06
    jitter: float = 0
    """The standard deviation of the error in the delay that it reports."""
    start_s: float = 0
    """How long it waits after taking its first samples."""
    channels: int = 2
    kept_s: float = math.inf

    def __post_init__(self):
        self.period, self.true_rate = round(self.period_s * RATE), RATE * (1 + self.ppm / 1e6)
        self.is_present, self.probed_at = True, []
        self.opened = []
        """The name of each device that was asked for."""
        self.ring, self.due, self.played = None, math.inf, []
        self._chance = np.random.default_rng(0)

    def probe(self, now):
        self.probed_at.append(now)
        return self.is_present

    def open(self, clock, name):
        now = clock()
        self.opened.append(name)
        if not self.is_present:
            raise DeviceError("there is no sound device; connect one")
        self.ring, self.due = SampleRing(2 * RATE, round(0.005 * RATE), self.channels), now + self.start_s
        for filled in range(4):  # as real devices do, it fills its buffer before it starts
            self.ring.take(
                np.empty((self.period, self.channels), np.float32), now + filled * 1e-4, self.delay
            )
        return SoundDevice(self.ring, RATE, self.delay, lambda: self.close(clock()))

    def close(self, now):
        """What has not reached the DAC is lost."""
        self.ring, self.due = None, math.inf
        self.played = [each for each in self.played if each[0] + self.period_s <= now]

    def unplug(self):
        self.is_present, self.due = False, math.inf

    def step(self, now):
        while self.due <= now:
            samples = np.empty((self.period, self.channels), np.float32)
            self.ring.take(
                samples, self.due, self.delay + (self.jitter and self._chance.normal(0, self.jitter))
            )
            self.played.append((self.due + self.delay, samples))
            self.due += self.period / self.true_rate
            if self.played[0][0] < now - self.kept_s:
                del self.played[0]

    def heard(self, start=-math.inf, stop=math.inf):
        """The times at which samples reached the DAC, and those samples."""
        moments = np.concatenate([at + np.arange(self.period) / self.true_rate for at, _ in self.played])
        within = (start <= moments) & (moments < stop)
        return moments[within], np.concatenate([samples for _, samples in self.played])[within]

    def position_at(self, moment):
        """For a `position_song`, or None in silence."""
        left, right = self.heard(moment - 0.5 / RATE)[1][0]
        return 50 * left / right if right > 1e-6 else None


class SoundRunner(ManualRunner):
    """It also runs the card and the feeder, and so takes the place of the feeder's thread."""

    has_threads = True

    def __init__(self, card):
        super().__init__()
        self.card, self.feeder, self.feeder_due = card, None, math.inf
        self.stalled_until = 0
        """The feeder does not run before this."""

    def start(self, scheduler, outputs, frame_lock=None):
        self._scheduler, self._senders = scheduler, list(outputs.senders.values())
        self.wait(self._now)

    def play_sound(self, seconds):
        """Lets time pass with no frames, as between two shows."""
        until = self._now + seconds
        while (due := self._step_sound()) <= until:
            self._now = max(due, self._now)
        self._now = until

    def adopt(self, feeder, on_failure):
        self.feeder = feeder
        return self

    def wake(self):
        self.feeder_due = self._now

    def wait_for_device(self):
        while self.feeder.is_starting:
            self.play_sound(0.005)

    def close(self, after):
        self.play_sound(after)
        self.feeder.close()
        self.feeder_due = math.inf

    def _step(self):
        self._step_sound()
        return min(super()._step(), self._sound_due())

    def _step_sound(self):
        self.card.step(self._now)
        if max(self.feeder_due, self.stalled_until) <= self._now:
            self.feeder_due = math.inf
            due = self._now + self.feeder.service()
            self.feeder_due = min(self.feeder_due, due)
        return self._sound_due()

    def _sound_due(self):
        return min(self.card.due, max(self.feeder_due, self.stalled_until))


@contextmanager
def sound_runner(card):
    runner = SoundRunner(card)
    with (
        patch("luxcue.output.audio.output.FeederThread", runner.adopt),
        patch("luxcue.output.audio.feeder.is_available", lambda _: card.probe(runner.now())),
        patch("luxcue.output.audio.feeder.open_device", lambda name, *_, **__: card.open(runner.now, name)),
    ):
        yield runner


class SoundSimulation(Simulation):
    def play(self, seconds):
        self.runner.wait(self.runner.now() + seconds)

    def lag(self):
        """How far the light is behind the `position_song` that is being heard."""
        model = self.player._engine.model
        return self.runner.card.position_at(self.runner.now()) - model.within_pass(self.player.time)


@contextmanager
def simulate_sound(show, card, follows_others=False, **options):
    with ExitStack() as stack:
        runner = stack.enter_context(sound_runner(card))
        player = luxcue.Player(show, sim=True, _runner=runner, **options)
        object.__setattr__(player._engine.options, "follows_others", follows_others)
        yield SoundSimulation(stack.enter_context(player), runner)
