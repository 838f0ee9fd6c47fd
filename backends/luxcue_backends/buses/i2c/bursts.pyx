"""Finds the auto-increment bursts that write a set of registers in the least wire time.

A new message costs 19 bit times and a byte costs 9, so it is faster to rewrite up to two clean registers between
dirty ones. Some chips can also loop from one register back to an earlier one, which may join the last burst to the
first. A second looping burst never helps, because it would only rewrite what the first has written.
"""

cdef struct Cover:
    Registers straight  # a burst for each run
    Registers tail      # one more burst: it writes these, then loops back and writes `head`
    Registers head
    int loop
    int bits


cdef class Layout:
    """The registers that frames write, in the order in which the chip steps through them."""

    def __init__(self, controls, loops=()):
        """`controls` has the control byte that starts a burst at each position.

        Each of `loops` is (first position, last position, the control byte's top bits).
        """
        if not 0 < len(controls) <= MAX_REGISTERS or len(loops) > 2:
            raise ValueError(f"a layout has 1 to {MAX_REGISTERS} registers, and two loops at most")
        self.size, self.loop_count = len(controls), len(loops)
        self.everything = between(0, self.size - 1)
        for position, control in enumerate(controls):
            self.controls[position] = control
        for index, (first, last, mode) in enumerate(loops):
            self.loops[index] = Loop(first, last, mode)

    def bursts(self, dirty, spare):
        """`plan`, for Python: each burst as its control byte and its length."""
        cdef Burst bursts[MAX_BURSTS]
        count = self.plan(sum(1 << n for n in set(dirty)), sum(1 << n for n in set(spare)), MESSAGE_BITS, bursts)
        return [(bursts[index].control, bursts[index].length) for index in range(count)]

    cdef int plan(self, Registers dirty, Registers spare, int message_bits, Burst* bursts) noexcept nogil:
        """Fills `bursts` to write the `dirty` registers, and returns the number of bursts.

        A burst also rewrites `spare` registers where that saves time.
        """
        cdef Cover cover = cheapest(self, dirty, spare, message_bits)
        cdef int count = self.add_runs(cover.straight, bursts)
        if not cover.tail:
            return count
        cdef Loop loop = self.loops[cover.loop]
        cdef int start = lowest_bit(cover.tail)
        bursts[count] = Burst(loop.mode | start, start, count_bits(cover.tail | cover.head), loop.first, loop.last)
        return count + 1

    cdef int cost(self, Registers dirty, Registers spare, int message_bits) noexcept nogil:
        """The bit times that `plan`'s bursts would take."""
        return cheapest(self, dirty, spare, message_bits).bits

    cdef int add_runs(self, Registers runs, Burst* bursts) noexcept nogil:
        cdef int count = 0, start
        while runs:
            start = lowest_bit(runs)
            bursts[count] = Burst(self.controls[start], start, count_bits(first_run(runs)), -1, -1)
            runs -= first_run(runs)
            count += 1
        return count


cdef Cover cheapest(Layout layout, Registers dirty, Registers spare, int message_bits) noexcept nogil:
    cdef Cover best = Cover(bridged(dirty, spare, message_bits), 0, 0, -1, 0), looped
    cdef int index
    best.bits = bits_of(best, message_bits)
    for index in range(layout.loop_count):
        looped = round_the_loop(layout.loops[index], dirty, spare, message_bits)
        looped.loop, looped.bits = index, bits_of(looped, message_bits)
        if looped.tail and looped.bits < best.bits:
            best = looped
    return best


cdef Cover round_the_loop(Loop loop, Registers dirty, Registers spare, int message_bits) noexcept nogil:
    """The cheapest cover in which one burst uses `loop`. If there is no such cover, `tail` is 0."""
    cdef Registers ring = between(loop.first, loop.last), inside = dirty & ring
    if count_bits(inside) < 2:
        return Cover(0, 0, 0, 0, 0)
    cdef Registers ends = ring & ~between(lowest_bit(inside), highest_bit(inside))
    cdef Registers covered = bridged(inside, spare, message_bits) | ends
    if covered == ring:  # the burst cannot write the whole ring, so it skips the widest gap
        covered -= longest_run(covered & ~inside & ~ends)
    if ends & ~spare or covered == ring:
        return Cover(0, 0, 0, 0, 0)
    cdef Registers head = first_run(covered)
    cdef Registers tail = between(highest_bit(ring & ~covered) + 1, loop.last)
    cdef Registers outside = bridged(dirty & ~ring, spare & ~ring, message_bits)
    return Cover(covered - head - tail | outside, tail, head, 0, 0)


cdef Registers bridged(Registers dirty, Registers spare, int message_bits) noexcept nogil:
    """`dirty`, plus the gaps of `spare` registers that cost less to rewrite than to skip."""
    if not dirty:
        return 0
    cdef Registers gaps = between(lowest_bit(dirty), highest_bit(dirty)) & ~dirty, gap
    while gaps:
        gap = first_run(gaps)
        gaps -= gap
        if BYTE_BITS * count_bits(gap) < message_bits and not gap & ~spare:
            dirty |= gap
    return dirty


cdef int bits_of(Cover cover, int message_bits) noexcept nogil:
    cdef int messages = count_bits(cover.straight & ~(cover.straight << 1)) + (cover.tail != 0)
    return message_bits * messages + BYTE_BITS * count_bits(cover.straight | cover.tail | cover.head)


cdef Registers longest_run(Registers runs) noexcept nogil:
    cdef Registers longest = 0
    while runs:
        if count_bits(first_run(runs)) > count_bits(longest):
            longest = first_run(runs)
        runs -= first_run(runs)
    return longest


cdef inline Registers first_run(Registers runs) noexcept nogil:
    return runs & ~(runs + (runs & -runs))  # adding the lowest bit carries through its run and clears it


cdef inline int highest_bit(Registers registers) noexcept nogil:
    return 31 - leading_zeros(registers)
