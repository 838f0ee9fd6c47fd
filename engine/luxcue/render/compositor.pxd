cimport cython

from luxcue.effects.modulators cimport LiveValues
from luxcue.render.canvas cimport Canvas
from luxcue.render.clip_instance cimport ClipInstance


@cython.final
cdef class Compositor:
    cdef object timeline, convert, failures
    cdef LiveValues live
    cdef unsigned int salt
    cdef dict kernels, in_beats, overrides, failed
    cdef list instances, ended
    cdef double since[2]
    cdef double until[2]
    cdef int paint(self, Canvas canvas, double t, double m, double gain, adjustments) except -1
    cdef int fail(self, ClipInstance instance, error) except -1
    cdef int bound(self, double t, double m, ignored, double* until) except -1
    cdef int mark_covered(self, double t, double m, float* marks, float mark) except -1
    cpdef list instances_at(self, double t, double m)
    cdef ClipInstance new_instance(self, span, bint musical, double t, double m)
