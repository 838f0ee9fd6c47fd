"""The kernel for effects whose pixels are computed in Python."""

from luxcue.effects.kernel cimport Kernel, const_floats, floats, hot, saturate


cdef class CallbackKernel(Kernel):
    """`picture(t)` gives (n, 3) float32 values. It reads the parameters from its dict `arguments`."""

    cdef object picture, periods
    cdef dict arguments
    cdef const float[:, ::1] rows

    def __init__(self, picture, periods=(), bint has_state=False):
        """`periods` names the parameters that set the effect's pace."""
        self.picture, self.arguments, self.periods = picture, picture.arguments, periods
        self.has_state = has_state
        self.rows = None

    cpdef set(self, str name, value):
        self.arguments[name] = value

    cpdef double retime(self, double t, str name, value) except -1:
        old, self.arguments[name] = self.arguments[name], value
        return t * value / old if name in self.periods and is_positive(old) and is_positive(value) else t

    cdef int advance(self, double t, double duration) except -1:
        self.rows = self.picture(t)
        if has_nan(3 * self.rows.shape[0], &self.rows[0, 0]):
            raise self.picture.failure(f"returned NaN at t = {t:g} s; look for 0 / 0, or a negative number's root")
        return 0

    cdef void paint(self, int first, int count, float* r, float* g, float* b) noexcept:
        split(count, &self.rows[first, 0], r, g, b)


cdef bint is_positive(value):
    return isinstance(value, (int, float)) and value > 0


cdef bint has_nan(int count, const_floats values) noexcept nogil:
    cdef int i, found = 0
    for i in range(count):
        found |= values[i] != values[i]
    return found


cdef hot split(int count, const_floats rows, floats r, floats g, floats b) noexcept nogil:
    cdef int i
    for i in range(count):
        r[i] = saturate(rows[3 * i])
        g[i] = saturate(rows[3 * i + 1])
        b[i] = saturate(rows[3 * i + 2])
