# `random` and `lightning` need a series of random lengths, each within a range, without adding up all the earlier ones.
# So length k is the range's middle plus its spread times (u[k + 1] - u[k]), where each u is a hash from 0 to 1 and the
# spread is half of the range. In a sum of such lengths, every u but the first and the last cancels.

cdef struct Lengths:
    double mean
    double spread  # half of the range


cdef inline Lengths lengths_in(duration_range):
    cdef double shortest = duration_range[0], longest = duration_range[1]
    return Lengths((shortest + longest) / 2, (longest - shortest) / 2)
