from libc.stdint cimport uint16_t

# As in luxcue.audio.bands.
cdef enum:
    NAMED_BANDS = 4
    SPECTRUM_BANDS = 16
    BANDS = 20


cdef class BandLevels:
    cdef float values[BANDS]
    cdef object array
    cdef const uint16_t* rows
    cdef Py_ssize_t row_count
    cdef double rows_per_s
    cpdef move_to(self, double seconds)
