cdef class Link:
    cdef public double free_at
    cdef int send(self, const float* light, double now) except -1 nogil
