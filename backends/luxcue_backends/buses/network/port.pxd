from libc.stdint cimport uint8_t

cdef struct Datagram:
    uint8_t* data
    Py_ssize_t size


cdef class NetworkPort:
    cdef Datagram* datagrams
    cdef list buffers
    cdef bint ready
    cdef int error

    cdef int send(self, const int* chosen, int count) except -1 nogil
