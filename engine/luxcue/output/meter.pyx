"""A stand-in for a bus that sends whole frames, which only adds up what they would cost."""

from libc.string cimport memcmp, memcpy

from luxcue.hal.link cimport Link, Program

import numpy as np


cdef class WholeFrameMeter(Link):
    cdef float[::1] last
    cdef long long frames
    cdef object cost

    def __init__(self, int channel_count, cost):
        """`cost` is the bytes and the seconds of one frame."""
        self.last, self.cost = np.zeros(channel_count, np.float32), cost

    def spent(self):
        return self.frames * self.cost[0], self.frames * self.cost[1]

    cdef int send(self, const float* light, const Program* programs, double now) except -1 nogil:
        if memcmp(&self.last[0], light, sizeof(float) * self.last.shape[0]):
            memcpy(&self.last[0], light, sizeof(float) * self.last.shape[0])
            self.frames += 1
        return 0
