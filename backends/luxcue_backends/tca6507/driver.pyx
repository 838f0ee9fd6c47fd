"""The TCA6507's driver.

The chip has no duty register for each output. An output is off, fully on, or follows one of three shared
intensities: bank 0's, bank 1's or the master's. So each frame takes the three codes that fit it best.
"""

from luxcue_backends.buses.i2c.bursts cimport lowest_bit
from luxcue_backends.buses.i2c.chip cimport Chip
from luxcue_backends.tca6507.levels cimport FULL, OUTPUTS, Codes, best_codes, nearest_code

from luxcue_backends.tca6507 import registers

cdef enum:  # positions in registers.WRITE_ORDER
    INTENSITY = 5
    MASTER = 6
    INITIALIZATION = 7
    SELECT0 = 8

cdef enum:  # an output's state: its bits in Select2, Select1 and Select0
    OFF = 0b000
    ON = 0b100

cdef enum:
    SOURCES = 3

cdef int[SOURCES] STEADY_AT = [0b010, 0b011, 0b101]  # bank 0's intensity, bank 1's, the master's


cdef class Driver(Chip):
    cdef int codes[SOURCES]
    cdef int sources[OUTPUTS]  # what each output followed when it last had need of a source

    def __init__(self):
        super().__init__(registers.ADDRESS, OUTPUTS, registers.LAYOUT)
        self.needed = self.layout.everything & ~(1 << INITIALIZATION)
        self.codes = [FULL, FULL, FULL]

    def set_up(self, port):
        # Outputs off first, so that resetting the intensities cannot flash them.
        port.transfer([(self.address, bytes([registers.AUTO_INCREMENT | registers.SELECT0, 0, 0, 0]))])
        banks = registers.POWER_ON_IMAGE[:INITIALIZATION]
        port.transfer([(self.address, bytes([registers.AUTO_INCREMENT | registers.FADE_ON]) + banks)])
        self.assume(registers.POWER_ON_IMAGE)

    cdef int compose(self, const float* light, double now) except -1 nogil:
        cdef Codes chosen = best_codes(light, OUTPUTS, 0, SOURCES)
        cdef int wanted[OUTPUTS]
        cdef int output
        for output in range(OUTPUTS):
            wanted[output] = nearest_code(light[output], chosen)
        self.assign_sources(wanted)
        self.want[INTENSITY] = self.codes[1] << 4 | self.codes[0]
        self.want[MASTER] = self.codes[2]
        for output in range(OUTPUTS):
            self.select(output, self.state(output, wanted[output]))
        return 0

    cdef void assign_sources(self, const int* wanted) noexcept nogil:
        """Gives each code a source, moving as few outputs as it can: a fade then changes one register."""
        cdef int output, source, free = (1 << SOURCES) - 1
        cdef Codes placed = 1 | 1 << FULL
        for output in range(OUTPUTS):
            for source in range(SOURCES):
                if self.codes[source] == wanted[output] and not placed >> wanted[output] & 1:
                    placed |= 1 << wanted[output]
                    free &= ~(1 << source)
        for output in range(OUTPUTS):
            if not placed >> wanted[output] & 1:
                source = self.sources[output] if free >> self.sources[output] & 1 else lowest_bit(free)
                self.codes[source] = wanted[output]
                placed |= 1 << wanted[output]
                free &= ~(1 << source)

    cdef int state(self, int output, int code) noexcept nogil:
        if code == 0 or code == FULL:
            return ON if code else OFF
        while self.codes[self.sources[output]] != code:
            self.sources[output] = (self.sources[output] + 1) % SOURCES
        return STEADY_AT[self.sources[output]]

    cdef void select(self, int output, int state) noexcept nogil:
        cdef int bit
        for bit in range(3):
            self.want[SELECT0 + bit] = self.want[SELECT0 + bit] & ~(1 << output) | (state >> bit & 1) << output
