from luxcue.effects.kernel cimport Kernel
from luxcue.effects.modulators cimport ClipTime, LiveValues, Modulator


cdef class ClipParameters:
    cdef Kernel kernel
    cdef Modulator level
    cdef bint follows_time
    cdef list factors
    cdef object clip
    cdef LiveValues live
    cdef dict arguments, overrides
    cdef list modulators
    cdef bint owns_kernel
    cdef unsigned int seed
    cdef int group_modulators(self) except -1
    cdef int build(self, dict arguments) except -1
    cdef int apply(self, const ClipTime* time) except -1
    cdef int override(self, dict values) except -1
    cdef double retime(self, double t, const ClipTime* time) except -1
    cdef double scale_period(self, double t, double factor) except? -1
    cdef void bound(self, const ClipTime* time, double* remaining) noexcept
