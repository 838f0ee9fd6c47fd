ctypedef double (*Easing)(double progress) noexcept nogil

cdef Easing easing(str curve) except NULL
