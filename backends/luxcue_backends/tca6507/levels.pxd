from libc.stdint cimport uint16_t

cdef enum:
    OUTPUTS = 7
    FULL = 15  # intensity code n is n/15 duty

# A set of intensity codes, as bits.
ctypedef uint16_t Codes

cdef Codes best_codes(const float* light, int count, Codes given, int free) noexcept nogil
cdef int nearest_code(float light, Codes codes) noexcept nogil
