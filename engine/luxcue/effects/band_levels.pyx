"""The levels of a song's bands at one moment."""

from libc.string cimport memset

from luxcue.effects.kernel cimport address_of, between


cdef class BandLevels:
    """`values` has the named bands and then those of the spectrum, each from 0 to 1. Outside the song they are 0."""

    def __init__(self, analysis=None):
        if analysis is not None:
            self.array, self.rows_per_s = analysis
            assert self.array.shape[1] == BANDS
            self.rows, self.row_count = <const uint16_t*>address_of(self.array), len(self.array)

    cpdef move_to(self, double seconds):
        cdef double place = seconds * self.rows_per_s
        cdef int band
        if not 0 <= place < self.row_count - 1:
            memset(self.values, 0, sizeof(self.values))
            return
        cdef const uint16_t* row = self.rows + <Py_ssize_t>place * BANDS
        for band in range(BANDS):
            self.values[band] = between(row[band], row[band + BANDS], place - <Py_ssize_t>place) / 65535
