from cpython.buffer cimport PyBUF_SIMPLE, PyBuffer_Release, PyObject_GetBuffer
from libc.math cimport floor

cdef extern from *:
    """
    /* A function that returns luxcue_hot is compiled for each size of vector. The CPU picks a copy at load time. */
    #if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && __GNUC__ >= 12
    #define luxcue_hot __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default"))) void
    #elif defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
    #define luxcue_hot __attribute__((target_clones("avx2", "default"))) void
    #else
    #define luxcue_hot void
    #endif
    #define LUXCUE_TIME_EPSILON 1e-7
    /* Bounds that the optimiser cannot see through. With constants, GCC makes seven
       instructions of a clamp, not two. */
    __attribute__((used)) static float luxcue_floor = 0, luxcue_ceiling = 1;
    """
    ctypedef void hot "luxcue_hot"
    const double TIME_EPSILON "LUXCUE_TIME_EPSILON"  # see luxcue.values.time
    const float FLOOR "luxcue_floor"
    const float CEILING "luxcue_ceiling"

# Arrays that overlap no other argument, which lets loops vectorise without checks.
cdef extern from *:
    ctypedef float* floats "float *__restrict__"
    ctypedef const float* const_floats "const float *__restrict__"

cdef enum:
    BLOCK = 512  # pixels painted at a time, so that every pass over them stays in the first-level cache

cdef struct Rgb:
    float r
    float g
    float b


cdef class Kernel:
    cdef readonly bint is_uniform  # every pixel has the same colour, so that painting one is enough
    cdef readonly bint has_transparency  # `paint_opacity` must be asked too
    cdef readonly bint has_state  # the picture depends on earlier frames, so one playing alone may use the kernel
    cdef readonly bint reads_audio  # `take_spectrum` must be called before `advance`
    cdef object known_shape
    cdef bint knows_shape
    cpdef set(self, str name, value)
    cpdef double retime(self, double t, str name, value) except -1
    cdef int update(self) except -1
    cdef void take_spectrum(self, const float* levels) noexcept
    cdef int advance(self, double t, double duration) except -1
    cdef bint is_dark(self, int first, int count) noexcept
    cdef void paint(self, int first, int count, float* r, float* g, float* b) noexcept
    cdef void paint_opacity(self, int first, int count, float* opacity) noexcept
    cpdef double steady_until(self, double t, double duration) noexcept


cdef inline int blocks_in(int count) noexcept nogil:
    """For loops over blocks: Cython leaves `range(0, count, BLOCK)` to Python, as its step is no literal."""
    return (count + BLOCK - 1) // BLOCK


cdef inline Rgb rgb(object color):
    cdef tuple parts = <tuple>color if isinstance(color, tuple) else tuple(color)  # a tuple's items are read directly
    return Rgb(parts[0], parts[1], parts[2])


cdef inline double whole_cycles(double t, double period) noexcept nogil:
    return floor((t + TIME_EPSILON) / period)


cdef inline double phase(double t, double period) noexcept nogil:
    """How far `t` is into its cycle, from 0 to 1: the only form in which time may meet float32."""
    return max(t / period - whole_cycles(t, period), 0.0)


# Written as comparisons, these become single vector instructions; fminf and fmaxf do not.
cdef inline float lower(float a, float b) noexcept nogil:
    return a if a < b else b


cdef inline float higher(float a, float b) noexcept nogil:
    return a if a > b else b


cdef inline float saturate(float value) noexcept nogil:
    """Clamps to 0..1, and takes NaN to 0."""
    return lower(higher(value, FLOOR), CEILING)


cdef inline float between(float a, float b, float part) noexcept nogil:
    return a + (b - a) * part


cdef inline float sine(float angle) noexcept nogil:
    """Taylor's series, within 1e-7 for a quarter turn either way."""
    cdef float square = angle * angle
    cdef float series = <float>(1 / 362880.0) - square * <float>(1 / 39916800.0)
    series = <float>(1 / 5040.0) - square * series
    series = <float>(1 / 120.0) - square * series
    series = <float>(1 / 6.0) - square * series
    return angle * (<float>1 - square * series)


cdef inline double at_least_a_pixel(double fraction, int pixels) noexcept nogil:
    return max(fraction, 1.0 / pixels)


cdef inline const void* address_of(object array) except NULL:
    """Where a contiguous array's data lies, for as long as the caller holds the array.

    A typed memoryview would do, but adds seconds to the build of every module that has one.
    """
    cdef Py_buffer view
    PyObject_GetBuffer(array, &view, PyBUF_SIMPLE)
    cdef const void* data = view.buf
    PyBuffer_Release(&view)
    return data
