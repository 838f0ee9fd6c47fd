cimport cython


@cython.final
cdef class Transition:
    cdef readonly double start, end, old, new
    cpdef bint is_moving(self, double t) noexcept
    cpdef double read(self, double t) noexcept
