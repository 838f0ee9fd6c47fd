"""The buffer between the mixer and the sound device. The device reads it without the GIL."""

from cpython.mem cimport PyMem_Calloc, PyMem_Free
from cpython.pythread cimport (
    WAIT_LOCK,
    PyThread_acquire_lock,
    PyThread_allocate_lock,
    PyThread_free_lock,
    PyThread_release_lock,
    PyThread_type_lock,
)
from libc.stdint cimport uintptr_t

from luxcue.effects.kernel cimport address_of, between
from luxcue.hal.link cimport monotonic

from collections import namedtuple

# The same as PortAudio's PaStreamCallbackTimeInfo.
cdef struct CallbackTimes:
    double input_at
    double now
    double output_at

cdef struct Ring:
    PyThread_type_lock mutex  # guards what follows
    float* samples  # left and right in turn
    long long size, fade, read, written
    int device_channels
    long long last_start
    double first_at, last_at, last_delay

RingReading = namedtuple("RingReading", "start stop at delay first_at")


cdef class SampleRing:
    """Samples are numbered from the first that the device takes, and it takes them whether or not they are written.

    So a sample's number tells its time, even after the mixer has been late. Sound never starts or stops with a click:
    the last `fade` samples that were written fade out, and a `write` that does not follow on fades in.
    """

    cdef Ring ring

    def __cinit__(self, int size, int fade, int device_channels):
        """The device has one channel or two."""
        self.ring.mutex = PyThread_allocate_lock()
        self.ring.samples = <float*>PyMem_Calloc(2 * size, sizeof(float))
        if not (self.ring.mutex and self.ring.samples):
            raise MemoryError
        self.ring.size, self.ring.fade, self.ring.device_channels = size, fade, device_channels

    def __dealloc__(self):
        PyMem_Free(self.ring.samples)
        if self.ring.mutex:
            PyThread_free_lock(self.ring.mutex)

    @property
    def callback(self):
        """The addresses of a PortAudio stream callback and of its data. They are valid while this object exists."""
        return <uintptr_t>&portaudio_callback, <uintptr_t>&self.ring

    @property
    def written(self):
        return self.ring.written

    def reading(self):
        """The device's last request: its range of samples, its time, and the delay until they reach the DAC."""
        PyThread_acquire_lock(self.ring.mutex, WAIT_LOCK)
        cdef Ring copy = self.ring
        PyThread_release_lock(self.ring.mutex)
        return RingReading(copy.last_start, copy.read, copy.last_at, copy.last_delay, copy.first_at)

    def write(self, long long start, samples):
        """Puts stereo samples at `start`, and drops all that come after. Those that are too late are left out."""
        cdef Ring* ring = &self.ring
        cdef const float* new = <const float*>address_of(samples)
        cdef long long number, stop = start + len(samples)
        cdef float share
        cdef float* stored
        PyThread_acquire_lock(ring.mutex, WAIT_LOCK)
        cdef long long first = max(start, ring.read)
        cdef bint follows_on = start == ring.written and start >= ring.read + ring.fade
        for number in range(first, stop):
            stored = ring.samples + 2 * (number % ring.size)
            share = 1 if follows_on else min((number - first + 1) / <float>ring.fade, 1)
            stored[0] = between(stored[0] * gain(ring, number), new[2 * (number - start)], share)
            stored[1] = between(stored[1] * gain(ring, number), new[2 * (number - start) + 1], share)
        ring.written = stop
        PyThread_release_lock(ring.mutex)

    def take(self, out, double now, double delay):
        """Does the work of the callback for an injected clock. `out` has a column for each of the device's channels."""
        take_samples(&self.ring, <float*>address_of(out), len(out), now, delay)


cdef inline float gain(const Ring* ring, long long number) noexcept nogil:
    return max(min(ring.written - number, ring.fade), 0) / <float>ring.fade


cdef void take_samples(Ring* ring, float* out, long long count, double now, double delay) noexcept nogil:
    cdef long long index
    cdef const float* stored
    cdef float level
    PyThread_acquire_lock(ring.mutex, WAIT_LOCK)
    for index in range(count):
        stored, level = ring.samples + 2 * ((ring.read + index) % ring.size), gain(ring, ring.read + index)
        if ring.device_channels == 1:
            out[index] = level * (stored[0] + stored[1]) / 2
        else:
            out[2 * index], out[2 * index + 1] = level * stored[0], level * stored[1]
    if ring.read == 0:
        ring.first_at = now
    ring.last_start, ring.last_at, ring.last_delay = ring.read, now, delay
    ring.read += count
    PyThread_release_lock(ring.mutex)


cdef int portaudio_callback(
    const void* recorded, void* out, unsigned long count, const CallbackTimes* times, unsigned long flags, void* ring
) noexcept nogil:
    # PortAudio's own clock may be the wall clock, so only the difference of its two times is used.
    take_samples(<Ring*>ring, <float*>out, count, monotonic(), times.output_at - times.now)
    return 0  # paContinue
