from luxcue.effects.kernel cimport Kernel


cdef class ChannelKernel(Kernel):
    cdef readonly object source
    cdef readonly double length_s
    cdef double step_s
    cdef object layout, spans
    cdef bytes data
    cdef const int* places
    cdef list runs      # the (start, stop) of the pixels that this frame covers; the others are left alone
    cdef int run_start  # the pixel that `paint` counts from
