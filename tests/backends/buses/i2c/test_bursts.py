import heapq

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from luxcue_backends.tlc591xx.registers import TLC59108, TLC59116

# From the datasheets' auto-increment tables: for each mode, the last register and the one that follows it.
ROLL_OVER = {
    8: {0x80: (0x11, 0x00), 0xA0: (0x09, 0x02), 0xC0: (0x0B, 0x0A), 0xE0: (0x0B, 0x02)},
    16: {0x80: (0x1B, 0x00), 0xA0: (0x11, 0x02), 0xC0: (0x13, 0x12), 0xE0: (0x13, 0x02)},
}


def written_by(part, control, length):
    last, first = ROLL_OVER[part.channels][control & 0xE0]
    registers = [control & 0x1F]
    while len(registers) < length:
        registers.append(first if registers[-1] == last else registers[-1] + 1)
    return registers


def bit_times(length):
    return 1 + 9 * (2 + length)  # START, then the address, the control byte and the data


def least_bit_times(part, dirty, writable):
    """Dijkstra over what is left to write, where a move is any burst at all."""
    moves = {}
    for control in (mode | start for mode in ROLL_OVER[part.channels] for start in writable):
        for length in range(1, part.layout.size + 1):
            registers = set(written_by(part, control, length))
            if registers <= writable:
                covered = frozenset(registers & dirty)
                moves[covered] = min(moves.get(covered, 9999), bit_times(length))
    queue, seen = [(0, sorted(dirty))], set()
    while True:
        cost, left = heapq.heappop(queue)
        if not left:
            return cost
        if tuple(left) not in seen:
            seen.add(tuple(left))
            for covered, price in moves.items():
                if left[0] in covered:
                    heapq.heappush(queue, (cost + price, [each for each in left if each not in covered]))


@settings(derandomize=True, deadline=None, max_examples=400)
@given(st.data(), st.sampled_from([TLC59108, TLC59116]))
def test_wire_time_equals_the_brute_force_optimum(data, part):
    registers = st.sampled_from(range(1, part.layout.size))
    dirty = data.draw(st.sets(registers, max_size=10))
    writable = set(range(1, part.layout.size)) - data.draw(st.sets(registers, max_size=2)) | dirty

    bursts = part.layout.bursts(dirty, writable)

    written = {register for burst in bursts for register in written_by(part, *burst)}
    assert dirty <= written <= writable
    assert sum(bit_times(length) for _, length in bursts) == least_bit_times(part, dirty, writable)


@pytest.mark.parametrize(
    ("dirty", "bursts"),
    [
        ([], []),
        ([0x02, 0x05], [(0x82, 4)]),  # two clean registers are cheaper than a new message
        ([0x02, 0x06], [(0x82, 1), (0x86, 1)]),  # three are not
        ([0x02, 0x11], [(0xB1, 2)]),  # PWM15 rolls over to PWM0
        ([0x02, 0x12], [(0xF2, 3)]),  # and GRPPWM does, through GRPFREQ
    ],
)
def test_worked_cases(dirty, bursts):
    assert TLC59116.layout.bursts(dirty, range(24)) == bursts
