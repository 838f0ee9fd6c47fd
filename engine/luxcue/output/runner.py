"""A runner calls the frame scheduler and the senders at the right times. This one uses an injected clock."""

import math
import time
from collections.abc import Callable
from typing import Protocol

from luxcue.output.frame_lock import FrameLock
from luxcue.output.outputs import Outputs
from luxcue.output.scheduler import FrameScheduler
from luxcue.playback.playback import Change


class Runner(Protocol):
    has_threads: bool

    def now(self) -> float: ...

    def unix_time(self, moment: float) -> float:
        """The wall clock's reading when `now` gives `moment`."""

    def start(self, scheduler: FrameScheduler, outputs: Outputs, frame_lock: FrameLock) -> None:
        """Starts, or continues after `suspend`. The runner holds `frame_lock` whenever it calls the scheduler."""

    def act(self, change: Change) -> float | None:
        """Calls `FrameScheduler.act` with the present time. The caller holds the frame lock."""

    def call_soon(self, call: Callable[[], None]) -> None:
        """Calls a function under the frame lock, without making the caller wait for that."""

    def wait(self, until: float) -> None:
        """Lets the show run to the time `until`, or to its end. Raises any failure that stopped it."""

    def raise_failure(self) -> None:
        """Raises a failure that stopped the show, unless it has been raised already."""

    def wake(self) -> None:
        """Makes one `wait` return early."""

    def is_alive(self) -> bool:
        """Whether frames are being rendered on time."""

    def set_priority(self, priority: int) -> None:
        """Gives the buses' threads a real-time priority from now on, or warns that it cannot."""

    def fail(self, error: BaseException) -> None:
        """Ends the show with this failure."""

    def suspend(self) -> list[str]:
        """Stops the senders until the next `start`. The caller holds the frame lock. Returns the hung buses."""

    def stop(self) -> list[str]:
        """Stops for good, without waiting for the frame lock. Returns the hung buses, which must not be touched."""

    def join(self) -> None:
        """Waits for the frame thread to end. Call this after `stop`, when the frame lock is free."""


class ManualRunner:
    """Runs everything on the caller's thread. Time moves only in `wait`, straight to the next piece of work."""

    has_threads = False

    def __init__(self) -> None:
        self._now = 0.0
        self._began = time.time()

    def unix_time(self, moment: float) -> float:
        return self._began + moment

    def now(self) -> float:
        return self._now

    def start(self, scheduler: FrameScheduler, outputs: Outputs, frame_lock: object = None) -> None:
        self._scheduler = scheduler
        self._senders = list(outputs.senders.values())
        self._now = max(self._now, scheduler.epoch)
        self.wait(self._now)

    def act(self, change: Change) -> float | None:
        done_at = self._scheduler.act(self._now, change)
        self.wait(self._now)
        return done_at

    def call_soon(self, call: Callable[[], None]) -> None:
        call()

    def wait(self, until: float) -> None:
        while self.skip(until):
            pass

    def skip(self, until: float) -> bool:
        """Does what is due, then moves to the next piece of work. Returns False if that lies beyond `until`."""
        due, until = self._step(), min(until, self._scheduler.ends_at)
        if until == self._scheduler.wake_at == math.inf:
            return False  # only the servicing of buses is left, and that never ends
        self._now = max(self._now, min(due, until))
        return due <= until

    def raise_failure(self) -> None:
        pass

    def wake(self) -> None:
        pass

    def is_alive(self) -> bool:
        return True

    def set_priority(self, priority: int) -> None:
        pass

    def fail(self, error: BaseException) -> None:
        raise error

    def suspend(self) -> list[str]:
        return []

    def stop(self) -> list[str]:
        return []

    def join(self) -> None:
        pass

    def _step(self) -> float:
        if self._scheduler.wake_at <= self._now:
            self._scheduler.step(self._now)
        for sender in self._senders:
            sender.step(self._now, self._follow_devices)
        return min([self._scheduler.wake_at, *(sender.due for sender in self._senders)])

    def _follow_devices(self, lost: list[str]) -> None:
        self._scheduler.follow_devices(self._now, lost)
