"""Runs the frame scheduler and the senders in real time."""

import logging
import math
import os
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from queue import Empty, SimpleQueue

from luxcue.errors import Error
from luxcue.hal.link import real_time
from luxcue.output.frame_lock import FrameLock, Stopped
from luxcue.output.outputs import Outputs
from luxcue.output.scheduler import FrameScheduler
from luxcue.output.sender import Sender
from luxcue.playback.playback import Change

# Rendering a frame for every action of a flood would take longer than the flood. So the first few, such as a
# chord, are each shown at once, and later ones share frames.
_ACTIONS_SHOWN_AT_ONCE, _SHARED_FRAME_S = 10, 0.004
_SHORTEST_WAIT_S, _LONGEST_WAIT_S = 2e-4, 3600.0
_HUNG_S = 2.5  # Linux gives up on an I2C transfer after one second
_OVERDUE_S = 1.0
_NEW_FRAME_WAIT_S = 0.1

_log = logging.getLogger("luxcue")


class ThreadRunner:
    """One thread renders frames, and one thread for each bus sends them.

    A bus thread never takes the frame lock and never runs an effect. So the buses can be stopped and turned off
    even while an effect blocks.
    """

    has_threads = True

    def __init__(self) -> None:
        self._bus_threads: dict[str, threading.Thread] = {}
        self._frame_thread: threading.Thread | None = None
        self._senders: list[Sender] = []
        self._frame_calls: SimpleQueue[Callable[[], None] | None] = SimpleQueue()
        """The frame thread sleeps on this. It calls what it gets; None only wakes it."""
        self._waiters: set[SimpleQueue[None]] = set()
        """Each caller of `wait` sleeps on its own queue. Ctrl-C inside a `Condition` could leave its lock held."""
        self._is_stopping = self._is_suspended = self._is_woken = False
        self._priority: int | None = None
        self._busy_until = -math.inf
        """When the frames of recent actions would be over, if each took `_SHARED_FRAME_S`."""
        self._failure: BaseException | None = None

    def now(self) -> float:
        return real_time()

    def unix_time(self, moment: float) -> float:
        return time.time() + (moment - real_time())

    def start(self, scheduler: FrameScheduler, outputs: Outputs, frame_lock: FrameLock) -> None:
        self._scheduler, self._frame_lock = scheduler, frame_lock
        self._senders = list(outputs.senders.values())
        self._bus_threads = {
            name: self._spawn(f"bus {name}", partial(self._send, sender, self._bus_threads.get(name)))
            for name, sender in outputs.senders.items()
        }
        self._is_suspended = False
        self._frame_thread = self._frame_thread or self._spawn("frames", self._render)
        self._frame_calls.put(None)
        if self._priority:
            self.set_priority(self._priority)
        self._notify_waiters()

    def act(self, change: Change) -> float | None:
        scheduler, now = self._scheduler, real_time()
        wake_at, ends_at = scheduler.wake_at, scheduler.ends_at
        busy_until = max(self._busy_until, now) + _SHARED_FRAME_S
        if busy_until - now <= _ACTIONS_SHOWN_AT_ONCE * _SHARED_FRAME_S:
            self._busy_until, done_at = busy_until, scheduler.act(now, change)
        else:
            done_at = scheduler.act(now, change, show_by=now + _SHARED_FRAME_S)
        if scheduler.wake_at < wake_at:
            self._frame_calls.put(None)
        if scheduler.ends_at != ends_at:
            self._notify_waiters()
        return done_at

    def call_soon(self, call: Callable[[], None]) -> None:
        self._frame_calls.put(call)

    def wait(self, until: float) -> None:
        notices: SimpleQueue[None] = SimpleQueue()
        try:
            self._waiters.add(notices)
            while not (self._is_stopping or self._is_woken):
                # During a change of show, the end of the old show does not count.
                ends_at = math.inf if self._is_suspended else self._scheduler.ends_at
                if (wait := min(until, ends_at) - real_time()) <= 0:
                    break
                with suppress(Empty):
                    notices.get(timeout=min(wait, _LONGEST_WAIT_S))
            self._is_woken = False
        finally:
            self._waiters.discard(notices)
        self.raise_failure()

    def raise_failure(self) -> None:
        if self._failure:
            failure, self._failure = self._failure, None
            raise failure

    def wake(self) -> None:
        self._is_woken = True
        self._notify_waiters()

    def is_alive(self) -> bool:
        with self._frame_lock.unless_blocked() as is_locked:
            return is_locked and not self._is_stopping and real_time() < self._scheduler.wake_at + _OVERDUE_S

    def set_priority(self, priority: int) -> None:
        self._priority = priority
        try:
            for thread in self._bus_threads.values():
                os.sched_setscheduler(thread.native_id or 0, os.SCHED_FIFO, os.sched_param(priority))
        except (OSError, AttributeError):  # not every system has the call
            self._priority = None
            _log.warning(
                "real-time priority %d is not allowed, so the show plays without it; "
                "set LimitRTPRIO in the service, or rtprio in /etc/security/limits.conf",
                priority,
            )

    def fail(self, error: BaseException) -> None:
        if not isinstance(error, Exception):  # SystemExit from a driver must not look like a normal end
            error = Error(f"playing has stopped, because a driver raised {error!r}")
        self._failure = self._failure or error
        self._signal_stop()

    def suspend(self) -> list[str]:
        self._is_suspended = True
        for sender in self._senders:
            sender.stop()
        return self._join_buses()

    def stop(self) -> list[str]:
        self._signal_stop()
        return self._join_buses()

    def join(self) -> None:
        if self._frame_thread and self._frame_thread is not threading.current_thread():
            self._frame_thread.join(_OVERDUE_S)

    def _signal_stop(self) -> None:
        self._is_stopping = True
        for sender in self._senders:
            sender.stop()
        self._frame_calls.put(None)
        self._notify_waiters()

    def _join_buses(self) -> list[str]:
        deadline = real_time() + _HUNG_S
        for thread in self._bus_threads.values():
            thread.join(max(deadline - real_time(), 0))
        return [name for name, thread in self._bus_threads.items() if thread.is_alive()]

    def _notify_waiters(self) -> None:
        for notices in self._waiters.copy():
            if notices.empty():
                notices.put(None)

    def _send(self, sender: Sender, previous: threading.Thread | None) -> None:
        if previous:
            previous.join()  # it may be hung in a transfer on the same link
        sender.run(self._on_device_change)

    def _on_device_change(self, lost: list[str]) -> None:
        """Has the frame thread replace the queued frames. If programs were `lost`, it waits briefly for that."""
        replaced = threading.Event()

        def replace_frames() -> None:
            self._scheduler.follow_devices(real_time(), lost)
            replaced.set()

        self._frame_calls.put(replace_frames)
        if lost:
            replaced.wait(_NEW_FRAME_WAIT_S)

    def _render(self) -> None:
        call = None
        while True:
            with self._frame_lock:
                if self._is_stopping:
                    return
                scheduler, ends_at = self._scheduler, self._scheduler.ends_at
                if call:
                    call()
                if scheduler.wake_at <= real_time():
                    scheduler.step(real_time())
                if scheduler.ends_at != ends_at:
                    self._notify_waiters()
                # The shortest wait lets actions take the lock even when rendering cannot keep up.
                wait = min(max(scheduler.wake_at - real_time(), _SHORTEST_WAIT_S), _LONGEST_WAIT_S)
            call = None
            with suppress(Empty):
                call = self._frame_calls.get(timeout=wait)

    def _spawn(self, name: str, work: Callable[[], None]) -> threading.Thread:
        def run() -> None:
            try:
                with suppress(Stopped):
                    work()
            except BaseException as error:
                self.fail(error)

        thread = threading.Thread(target=run, name=f"luxcue {name}", daemon=True)
        thread.start()
        return thread
