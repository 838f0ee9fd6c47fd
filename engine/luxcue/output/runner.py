"""What drives the conductor and the senders, and its plainest form: one loop in injected time."""

import math
from contextlib import AbstractContextManager, nullcontext
from typing import Protocol

from luxcue.output.outputs import Outputs
from luxcue.output.scheduler import FrameScheduler
from luxcue.playback.commands import Command


class Runner(Protocol):
    def now(self) -> float: ...

    def start(self, scheduler: FrameScheduler, outputs: Outputs) -> None: ...

    def frame_lock(self) -> AbstractContextManager[object]:
        """Keeps the conductor from rendering meanwhile."""

    def act(self, command: Command) -> float | None:
        """Has the conductor act now."""

    def wait(self, until: float) -> None:
        """Lets the show run to the time `until`, or to its end. Raises any failure that stopped it."""

    def wake(self) -> None:
        """Cuts one `wait` short."""

    def is_alive(self) -> bool:
        """Whether frames are being rendered when they should be."""

    def set_priority(self, priority: int) -> None:
        """Gives the buses' threads a real-time priority from now on, or warns that it cannot."""

    def fail(self, error: Exception) -> None:
        """Ends the show with this failure."""

    def suspend(self) -> list[str]:
        """Like `stop`, but `start` follows, so whoever waits goes on waiting."""

    def stop(self) -> list[str]:
        """Returns the buses that are stuck in a transfer, which nothing else may touch."""


class ManualRunner:
    """Time moves only in `wait`, from one piece of work straight to the next, so an hour takes a moment."""

    def __init__(self) -> None:
        self._now = 0.0

    def now(self) -> float:
        return self._now

    def start(self, scheduler: FrameScheduler, outputs: Outputs) -> None:
        self._scheduler = scheduler
        self._senders = list(outputs.senders.values())
        self._now = max(self._now, scheduler.epoch)
        self.wait(self._now)

    def frame_lock(self) -> AbstractContextManager[object]:
        return nullcontext()

    def act(self, command: Command) -> float | None:
        done_at = self._scheduler.act(self._now, command)
        self.wait(self._now)
        return done_at

    def wait(self, until: float) -> None:
        while self.skip(until):
            pass

    def skip(self, until: float) -> bool:
        """Does what is due, then moves to the next piece of work. Returns False if that lies beyond `until`."""
        due, until = self._step(), min(until, self._scheduler.ends_at)
        if until == self._scheduler.wake_at == math.inf:
            return False  # nothing will ever happen again but the tending of buses
        self._now = max(self._now, min(due, until))
        return due <= until

    def wake(self) -> None:
        pass

    def is_alive(self) -> bool:
        return True

    def set_priority(self, priority: int) -> None:
        pass

    def fail(self, error: Exception) -> None:
        raise error

    def suspend(self) -> list[str]:
        return []

    def stop(self) -> list[str]:
        return []

    def _step(self) -> float:
        if self._scheduler.wake_at <= self._now:
            self._scheduler.step(self._now)
        for sender in self._senders:
            sender.step(self._now, self._forget)
        return min([self._scheduler.wake_at, *(sender.due for sender in self._senders)])

    def _forget(self, devices: list[str]) -> None:
        self._scheduler.forget(self._now, devices)
