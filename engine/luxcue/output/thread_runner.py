"""Drives the conductor and the senders in real time."""

import logging
import math
import os
import threading
from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import partial

from luxcue.hal.link import real_time
from luxcue.output.outputs import Outputs
from luxcue.output.scheduler import FrameScheduler
from luxcue.output.sender import Sender
from luxcue.playback.commands import Command

# A frame for every action of a flood would take longer than the flood. So a handful, such as a chord, are each
# shown at once, and after that they share frames.
_ACTIONS_SHOWN_AT_ONCE, _SHARED_FRAME_S = 10, 0.004
_SHORTEST_WAIT_S, _LONGEST_WAIT_S = 2e-4, 3600.0
_HUNG_S = 2.5  # Linux gives up on an I2C transfer after one second
_OVERDUE_S = 1.0

_log = logging.getLogger("luxcue")


class ThreadRunner:
    """A thread for the conductor and one for each bus."""

    def __init__(self) -> None:
        self._lock = threading.Condition(threading.RLock())
        self._threads: dict[str, threading.Thread] = {}
        self._frames: threading.Thread | None = None
        self._senders: list[Sender] = []
        self._end_moved = threading.Condition()
        self._stopping = self._woken = False
        self._suspended = threading.Event()
        self._priority: int | None = None
        self._calm_at = -math.inf
        """When the frames that actions have had so far would be over, at one every `_SHARED_FRAME_S`."""
        self._failure: Exception | None = None

    def now(self) -> float:
        return real_time()

    def start(self, scheduler: FrameScheduler, outputs: Outputs) -> None:
        self._scheduler, self._suspended = scheduler, threading.Event()
        self._senders = list(outputs.senders.values())
        self._threads = {
            name: self._spawn(f"bus {name}", partial(self._send, sender, self._threads.get(name)))
            for name, sender in outputs.senders.items()
        }
        self._frames = self._spawn("frames", partial(self._conduct, self._suspended))
        if self._priority:
            self.set_priority(self._priority)
        with self._end_moved:
            self._end_moved.notify_all()

    def frame_lock(self) -> AbstractContextManager[object]:
        return self._lock

    def act(self, command: Command) -> float | None:
        with self._lock:
            scheduler = self._scheduler
            wake_at, ends_at = scheduler.wake_at, scheduler.ends_at
            now = real_time()
            calm_at = max(self._calm_at, now) + _SHARED_FRAME_S
            if calm_at - now <= _ACTIONS_SHOWN_AT_ONCE * _SHARED_FRAME_S:
                self._calm_at, done_at = calm_at, scheduler.act(now, command)
            else:
                done_at = scheduler.act(now, command, show_by=now + _SHARED_FRAME_S)
            if scheduler.wake_at < wake_at:
                self._lock.notify()
        self._tell_if_moved(ends_at)
        return done_at

    def _tell_if_moved(self, ends_at: float) -> None:
        if self._scheduler.ends_at != ends_at:
            with self._end_moved:
                self._end_moved.notify_all()

    def wait(self, until: float) -> None:
        with self._end_moved:
            while not (self._stopping or self._woken):
                # While one show gives way to another, the end of the old one means nothing.
                ends_at = math.inf if self._suspended.is_set() else self._scheduler.ends_at
                if (wait := min(until, ends_at) - real_time()) <= 0:
                    break
                self._end_moved.wait(min(wait, _LONGEST_WAIT_S))
            self._woken = False
        if self._failure:
            failure, self._failure = self._failure, None
            raise failure

    def wake(self) -> None:
        with self._end_moved:
            self._woken = True
            self._end_moved.notify_all()

    def is_alive(self) -> bool:
        if not self._lock.acquire(timeout=_OVERDUE_S):
            return False
        try:
            return not self._stopping and real_time() < self._scheduler.wake_at + _OVERDUE_S
        finally:
            self._lock.release()

    def set_priority(self, priority: int) -> None:
        self._priority = priority
        try:
            for thread in self._threads.values():
                os.sched_setscheduler(thread.native_id or 0, os.SCHED_FIFO, os.sched_param(priority))
        except (OSError, AttributeError):  # not every system has the call
            self._priority = None
            _log.warning(
                "real-time priority %d is not allowed, so the show plays without it; "
                "set LimitRTPRIO in the service, or rtprio in /etc/security/limits.conf",
                priority,
            )

    def fail(self, error: Exception) -> None:
        self._failure = self._failure or error
        self._stopping = True
        self._halt()

    def stop(self) -> list[str]:
        self._stopping = True
        return self.suspend()

    def suspend(self) -> list[str]:
        self._halt()
        deadline = real_time() + _HUNG_S
        for thread in [*self._threads.values(), *filter(None, [self._frames])]:
            thread.join(max(deadline - real_time(), 0))
        return [name for name, thread in self._threads.items() if thread.is_alive()]

    def _forget(self, devices: list[str]) -> None:
        with self._lock:
            self._scheduler.forget(real_time(), devices)
            self._lock.notify()

    def _halt(self) -> None:
        self._suspended.set()
        for sender in self._senders:
            sender.stop()
        for condition in (self._end_moved, self._lock):
            if condition.acquire(timeout=_HUNG_S):  # an effect that never returns must not keep the lights on
                condition.notify_all()
                condition.release()

    def _send(self, sender: Sender, before: threading.Thread | None) -> None:
        if before:
            before.join()  # it may be stuck in a transfer on the same link
        sender.run(self._forget)

    def _conduct(self, suspended: threading.Event) -> None:
        with self._lock:
            while not suspended.is_set():
                if self._scheduler.wake_at <= real_time():
                    ends_at = self._scheduler.ends_at
                    self._scheduler.step(real_time())
                    self._tell_if_moved(ends_at)
                # Even when rendering cannot keep up, actions get their turn.
                self._lock.wait(
                    min(max(self._scheduler.wake_at - real_time(), _SHORTEST_WAIT_S), _LONGEST_WAIT_S)
                )

    def _spawn(self, name: str, work: Callable[[], None]) -> threading.Thread:
        def guarded() -> None:
            try:
                work()
            except Exception as error:
                self.fail(error)

        thread = threading.Thread(target=guarded, name=f"luxcue {name}", daemon=True)
        thread.start()
        return thread
