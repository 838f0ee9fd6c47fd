cimport cython

from luxcue.playback.clocks cimport ClockPair
from luxcue.render.canvas cimport Canvas


@cython.final
cdef class CueFrame:
    cdef Canvas canvas
    cdef Canvas beneath, before  # working space for crossfades
    cdef float[:, ::1] scratch  # two more values for each pixel
    cdef list order  # the running cues and lists, from the bottom up
    cdef ClockPair clocks
    cdef double now, seconds, musical  # the playback's time, and what the cues' clocks read then
    cdef void move_to(self, double now, ClockPair clocks, list order) noexcept


cdef class StackPainter:
    cdef int paint(self, CueFrame frame, adjustments) except -1
    cdef double steady_until(self, CueFrame frame, ignored) except? -1
