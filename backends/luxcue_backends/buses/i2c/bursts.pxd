from libc.stdint cimport uint8_t, uint32_t

cdef extern from *:
    int count_bits "__builtin_popcount"(unsigned int) nogil
    int lowest_bit "__builtin_ctz"(unsigned int) nogil
    int leading_zeros "__builtin_clz"(unsigned int) nogil

cdef enum:
    MAX_REGISTERS = 31
    MAX_BURSTS = 17
    BYTE_BITS = 9       # with its acknowledge
    MESSAGE_BITS = 19   # a repeated START, the address and the control byte

# A set of registers, as bits by position in the layout.
ctypedef uint32_t Registers

cdef struct Loop:
    int first
    int last
    uint8_t mode

cdef struct Burst:
    uint8_t control
    int start
    int length
    int loop_first  # the position that follows loop_last
    int loop_last


cdef class Layout:
    cdef readonly int size
    cdef Registers everything
    cdef uint8_t controls[MAX_REGISTERS]
    cdef int loop_count
    cdef Loop loops[2]
    cdef int plan(self, Registers dirty, Registers spare, int message_bits, Burst* bursts) noexcept nogil
    cdef int cost(self, Registers dirty, Registers spare, int message_bits) noexcept nogil
    cdef int add_runs(self, Registers runs, Burst* bursts) noexcept nogil


cdef inline Registers between(int first, int last) noexcept nogil:
    return (<Registers>2 << last) - (<Registers>1 << first) if first <= last else 0


cdef inline int after(const Burst* burst, int position) noexcept nogil:
    return burst.loop_first if position == burst.loop_last else position + 1
