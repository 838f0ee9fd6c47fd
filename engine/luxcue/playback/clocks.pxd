cimport cython


@cython.final
cdef class LinearClock:
    cdef readonly double at, value, rate
    cpdef double read(self, double now) noexcept
    cpdef double when(self, double value) noexcept


@cython.final
cdef class ClockPair:
    cdef readonly LinearClock seconds, musical
    cpdef double first(self, double seconds, double musical) noexcept
