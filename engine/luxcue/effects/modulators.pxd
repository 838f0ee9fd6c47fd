from libc.stdint cimport uint32_t

from luxcue.effects.band_levels cimport BandLevels
from luxcue.effects.spaces cimport Triple
from luxcue.effects.uniform_kernel cimport UniformKernel

# Each array has a time in seconds, and then a musical time.
cdef struct ClipTime:
    double elapsed[2]  # since the clip began
    double earlier[2]  # for which it played in earlier passes of a loop that it spans
    uint32_t seed

cdef enum ValueType:
    FLOAT, INT, COLOR, MUSICAL


cdef class LiveValue:
    cdef readonly object value
    cdef readonly double start, end
    cdef Triple old, new
    cdef Triple read(self, double now) noexcept


cdef class LiveValues:
    cdef readonly list values
    cdef readonly BandLevels bands
    cdef public double now, tempo_factor


cdef class Modulator:
    cdef readonly str name
    cdef readonly tuple variables
    cdef readonly bint follows_time, keeps_phase, is_random, in_beats, reads_audio
    cdef ValueType value_type
    cdef Triple read_triple(self, const ClipTime* time, LiveValues live) noexcept
    cdef object read(self, const ClipTime* time, LiveValues live)
    cdef void bound(self, const ClipTime* time, double* remaining) noexcept


cdef class PathModulator(Modulator):
    cdef UniformKernel path, stops
    cdef double last_share
    cdef Triple last_value  # of `stops` at `last_share`, because a frame reads it twice and a mix can be slow
    cdef double time_on_path(self, const ClipTime* time) noexcept
