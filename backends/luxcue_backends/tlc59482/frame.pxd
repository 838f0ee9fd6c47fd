from libc.stdint cimport uint16_t

cdef enum:
    OUTPUTS = 16


cdef class ChainFrame:
    cdef Py_ssize_t chips, stride
    cdef bytearray storage
    cdef uint16_t* by_chip
    cdef uint16_t* by_output

    cdef bint encode(self, const float* light) noexcept nogil
    cdef const char* round(self, int output) noexcept nogil
