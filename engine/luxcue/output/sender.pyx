"""A queue of timed frames for one bus, and the loop that sends each at its deadline without the GIL."""

from cpython.pythread cimport (
    WAIT_LOCK,
    PyThread_acquire_lock,
    PyThread_allocate_lock,
    PyThread_free_lock,
    PyThread_release_lock,
    PyThread_type_lock,
)
from libc.math cimport INFINITY, ceil
from libc.string cimport memcpy

from luxcue.hal.link cimport PROGRAM_BYTES, Link, Program, monotonic

import numpy as np

cdef extern from "pythread.h":
    int PyThread_acquire_lock_timed(PyThread_type_lock lock, long long microseconds, int interruptible) nogil

cdef enum:
    CAPACITY = 32

QUEUE_LENGTH = CAPACITY

LONGEST_INTERVAL_S = 0.05  # however slow the show, a repeat or a repair waits no longer

cdef struct Frame:
    double due
    float* light
    Program* programs


cdef class Sender:
    """Of the frames that are due, only the newest is sent: a slow bus skips frames and never falls behind."""

    cdef readonly Link link
    cdef readonly long long sent, skipped, late
    cdef readonly double busy_s
    cdef const Py_ssize_t[:, ::1] runs
    cdef const Py_ssize_t[::1] devices
    cdef float[:, ::1] storage
    cdef unsigned char[:, ::1] program_storage
    cdef double interval

    cdef PyThread_type_lock mutex  # guards what follows
    cdef Frame queue[CAPACITY]
    cdef Frame sending
    cdef int head, length
    cdef bint stopping
    cdef double asleep_until  # -INFINITY while awake, or once the alarm has been released
    cdef PyThread_type_lock alarm

    def __cinit__(self):
        self.mutex, self.alarm = PyThread_allocate_lock(), PyThread_allocate_lock()
        PyThread_acquire_lock(self.alarm, WAIT_LOCK)

    def __init__(self, Link link not None, channels, devices, double interval):
        """The link's devices have these ranges of the rig's `channels`, and these numbers among its `devices`."""
        self.link, self.interval = link, min(interval, LONGEST_INTERVAL_S)
        self.runs = np.array([(run.start, len(run)) for run in channels], np.intp)
        self.devices = np.array(devices, np.intp)
        self.storage = np.zeros((CAPACITY + 1, sum(map(len, channels))), np.float32)
        self.program_storage = np.zeros((CAPACITY + 1, PROGRAM_BYTES * len(devices)), np.uint8)
        for slot in range(CAPACITY):
            self.queue[slot] = Frame(0, &self.storage[slot, 0], <Program*>&self.program_storage[slot, 0])
        self.sending = Frame(0, &self.storage[CAPACITY, 0], <Program*>&self.program_storage[CAPACITY, 0])
        self.asleep_until = -INFINITY

    def __dealloc__(self):
        PyThread_free_lock(self.mutex)
        PyThread_free_lock(self.alarm)

    def take_last_frame(self, Sender previous not None):
        """Copies the frame that a stopped sender sent last on the same link, in case the link wants it repeated."""
        memcpy(self.sending.light, previous.sending.light, sizeof(float) * self.storage.shape[1])
        memcpy(self.sending.programs, previous.sending.programs, self.program_storage.shape[1])

    def post(self, double due, const float[::1] light, const unsigned char[::1] programs):
        """Queues a frame for the whole rig, in place of any that were queued for `due` or later."""
        PyThread_acquire_lock(self.mutex, WAIT_LOCK)
        while self.length and self.queued(self.length - 1).due >= due:
            self.length -= 1
        if self.length == CAPACITY:
            self.skip()
        cdef Frame* frame = self.queued(self.length)
        cdef Py_ssize_t run, filled = 0
        for run in range(self.runs.shape[0]):
            memcpy(frame.light + filled, &light[self.runs[run, 0]], sizeof(float) * self.runs[run, 1])
            filled += self.runs[run, 1]
            frame.programs[run] = (<const Program*>&programs[0])[self.devices[run]]
        frame.due = due
        self.length += 1
        self.wake_by(due)
        PyThread_release_lock(self.mutex)

    def run(self, on_change):
        """Sends frames in real time until `stop`.

        `on_change` is called when an oscillator has been measured, or devices may have lost their programs. It gets
        the names of those devices.
        """
        cdef bint running = True
        while running:
            failure = None
            try:
                with nogil:
                    while True:
                        running = self.sleep_until_due()
                        if not running or self.work(monotonic()):
                            break
            except OSError as error:
                failure = error
            if running:
                self.service(monotonic(), failure, on_change)

    def stop(self):
        PyThread_acquire_lock(self.mutex, WAIT_LOCK)
        self.stopping = True
        self.wake_by(0)
        PyThread_release_lock(self.mutex)

    def step(self, double now, on_change):
        """Does the work of `run` for one instant of an injected clock."""
        try:
            if self.next_due() <= now and self.work(now):
                self.service(now, None, on_change)
        except OSError as error:
            self.service(now, error, on_change)

    @property
    def due(self):
        """When there is next work to do."""
        return self.next_due()

    def flush(self, double now):
        """Sends the newest frame that is due, if a slow bus has not yet got to it."""
        self.send_newest(now)

    cdef service(self, double now, failure, on_change):
        if failure is None and self.link.poll_at <= now:
            try:
                if self.link.poll(now):
                    on_change([])
            except OSError as error:
                failure = error
        if failure is None and now < self.link.service_at:
            return
        self.link.health.failures += failure is not None
        if lost := self.link.service(now, failure):
            on_change(lost)

    cdef int work(self, double now) except -1 nogil:
        """Returns whether it is time to poll or service the link."""
        self.send_newest(now)
        return min(self.link.poll_at, self.link.service_at) <= now

    cdef int send_newest(self, double now) except -1 nogil:
        PyThread_acquire_lock(self.mutex, WAIT_LOCK)
        while self.length > 1 and self.queued(1).due <= now:
            self.skip()
        cdef bint due = True
        if self.length and self.queued(0).due <= now:
            # Swapping buffers lets `post` reuse the slot while this frame is on the wire.
            self.sending, self.queue[self.head] = self.queue[self.head], self.sending
            self.pop()
        elif self.repeat_at() <= now:
            self.sending.due = now
        else:
            due = False
        PyThread_release_lock(self.mutex)
        if due and not self.link.is_down:
            self.send(now)
        return 0

    cdef int send(self, double now) except -1 nogil:
        cdef double began = monotonic()
        self.link.send(self.sending.light, self.sending.programs, now)
        # A real bus has blocked for as long as it was busy. A simulated one says when it will be free.
        self.busy_s += self.link.free_at - now if self.link.free_at > now else monotonic() - began
        self.late += now - self.sending.due > self.interval / 2
        self.sent += 1
        return 0

    cdef bint sleep_until_due(self) noexcept nogil:
        """Returns False when it is time to stop. Each wait is worked out from the deadline, so none drifts."""
        cdef double wait
        cdef bint woken
        PyThread_acquire_lock(self.mutex, WAIT_LOCK)
        while not self.stopping:
            wait = self.next_due() - monotonic()
            if wait <= 0:
                break
            self.asleep_until = self.next_due()
            PyThread_release_lock(self.mutex)
            woken = PyThread_acquire_lock_timed(self.alarm, <long long>ceil(1e6 * min(wait, 3600)), False)
            PyThread_acquire_lock(self.mutex, WAIT_LOCK)
            if not woken and self.asleep_until == -INFINITY:  # released just as the wait ran out
                PyThread_acquire_lock(self.alarm, WAIT_LOCK)
            self.asleep_until = -INFINITY
        cdef bint running = not self.stopping
        PyThread_release_lock(self.mutex)
        return running

    cdef void wake_by(self, double time) noexcept nogil:
        if time < self.asleep_until:
            self.asleep_until = -INFINITY
            PyThread_release_lock(self.alarm)

    cdef double next_due(self) noexcept nogil:
        cdef double due = self.queued(0).due if self.length else INFINITY
        if self.repeat_at() < due - self.interval / 2:
            due = self.repeat_at()
        # If a frame is due soon, servicing waits until after it, so that the frame is not delayed.
        if due > self.link.service_at + self.interval:
            due = self.link.service_at
        return max(min(due, self.link.poll_at), self.link.free_at)

    cdef double repeat_at(self) noexcept nogil:
        return self.sending.due + self.interval if self.link.wants_repeat and not self.link.is_down else INFINITY

    cdef inline Frame* queued(self, int index) noexcept nogil:
        return &self.queue[(self.head + index) % CAPACITY]

    cdef void pop(self) noexcept nogil:
        self.head, self.length = (self.head + 1) % CAPACITY, self.length - 1

    cdef void skip(self) noexcept nogil:
        self.pop()
        self.skipped += 1
