"""The TCA6507's driver.

The chip has no duty register for each output. An output is off, fully on, runs with one of two banks, or is steady
at one of three shared intensities, called sources here: bank 0's, bank 1's or the master's. A bank that runs a
pulse or a fade has a fixed intensity. For the other sources, each frame chooses the codes that best fit its light.
"""

from libc.stdint cimport uint8_t, uint32_t
from libc.string cimport memcpy

from luxcue.hal.link cimport Program
from luxcue_backends.buses.i2c.bursts cimport Registers, count_bits, lowest_bit
from luxcue_backends.buses.i2c.chip cimport Chip
from luxcue_backends.tca6507.levels cimport FULL, OUTPUTS, Codes, best_codes, nearest_code

from luxcue_backends.tca6507 import registers

cdef enum:  # positions in registers.WRITE_ORDER
    TIMES = 5  # the five time registers come first
    INTENSITY = 5
    MASTER = 6
    INITIALIZATION = 7
    SELECT0 = 8
    SELECTS = 0b111 << SELECT0

cdef enum:  # an output's state: its bits in Select2, Select1 and Select0
    OFF = 0b000
    ON = 0b100
    RUNNING = 0b110  # plus the bank

cdef enum:
    BANKS = 2
    SOURCES = 3
    ONE_SHOT = 0x40  # in MASTER, for bank 0
    RESTART = 0x08  # in a bank's half of INITIALIZATION

cdef int[SOURCES] STEADY_AT = [0b010, 0b011, 0b101]  # bank 0's intensity, bank 1's, the master's

# Half of a program, as offloader.py packs it.
cdef struct Bank:
    uint8_t outputs
    uint8_t intensity
    uint8_t times[TIMES]
    uint8_t region
    uint8_t is_one_shot
    uint32_t serial  # when this changes, the bank is restarted at `region`


cdef class Tca6507Driver(Chip):
    cdef int codes[SOURCES]
    cdef int sources[OUTPUTS]  # the source that each output last used
    cdef Bank banks[BANKS]
    cdef uint32_t serials[BANKS]  # the serial of each bank's last restart that is known to have arrived
    cdef bint selects_may_change  # the chip rewrites the Select registers when a one-shot ends

    def __init__(self):
        super().__init__(registers.ADDRESS, OUTPUTS, registers.LAYOUT)

    def set_up(self, port):
        # Outputs off first, so that resetting the intensities cannot flash them.
        port.transfer([(self.address, bytes([registers.AUTO_INCREMENT | registers.SELECT0, 0, 0, 0]))])
        banks = registers.POWER_ON_IMAGE[:INITIALIZATION]
        port.transfer([(self.address, bytes([registers.AUTO_INCREMENT | registers.FADE_ON]) + banks)])
        self.assume(registers.POWER_ON_IMAGE)
        self.codes, self.serials, self.selects_may_change = [FULL, FULL, FULL], [0, 0], False

    def is_intact(self, port):
        """Detects a power cycle by reading the registers that should differ from their defaults.

        If no register should differ, a power cycle has done no harm.
        """
        cdef Registers checkable = self.known & ~(1 << INITIALIZATION | (SELECTS if self.selects_may_change else 0))
        changed = [
            position
            for position, default in enumerate(registers.POWER_ON_IMAGE)
            if checkable >> position & 1 and self.held[position] != default
        ]
        if not changed:
            port.read(self.address, registers.SELECT0)
        return all([port.read(self.address, registers.WRITE_ORDER[each]) == self.held[each] for each in changed])

    cdef int compose(self, const float* light, const Program* program, double now) except -1 nogil:
        cdef int bank, free = (1 << SOURCES) - 1
        cdef Codes fixed = 0
        memcpy(self.banks, program, sizeof(self.banks))
        self.needed = self.layout.everything & ~(1 << INITIALIZATION)
        self.want[MASTER] = self.want[INITIALIZATION] = 0
        for bank in range(BANKS):
            if self.banks[bank].outputs:
                self.run(bank)
                fixed |= 1 << self.codes[bank]
                free &= ~(1 << bank)
        self.stream(light, fixed, free)
        self.want[INTENSITY] = self.codes[1] << 4 | self.codes[0]
        self.want[MASTER] |= self.codes[2]
        if self.selects_may_change and self.dirty() & (SELECTS | 1 << MASTER | 1 << INITIALIZATION):
            self.known &= ~<Registers>SELECTS
        return 0

    cdef void finish_frame(self, bint delivered, double now) noexcept nogil:
        cdef int bank
        Chip.finish_frame(self, delivered, now)
        self.selects_may_change &= not delivered
        for bank in range(BANKS):
            self.selects_may_change |= self.banks[bank].is_one_shot
            if delivered:
                self.serials[bank] = self.banks[bank].serial

    cdef void run(self, int bank) noexcept nogil:
        cdef Bank* task = &self.banks[bank]
        cdef int index, shift = 4 * bank
        self.codes[bank] = task.intensity
        for index in range(TIMES):
            self.want[index] = self.want[index] & ~(0xF << shift) | task.times[index] << shift
        if task.is_one_shot:
            self.want[MASTER] |= ONE_SHOT << bank
        if task.serial != self.serials[bank]:
            self.want[INITIALIZATION] |= (RESTART | task.region) << shift
            self.needed |= 1 << INITIALIZATION
            self.known &= ~(1 << INITIALIZATION)
        for index in range(OUTPUTS):
            if task.outputs >> index & 1:
                self.select(index, RUNNING + bank)

    cdef void stream(self, const float* light, Codes fixed, int free) noexcept nogil:
        """Sets the steady level of each output that no bank runs, and chooses the codes of the `free` sources."""
        cdef int output, running = self.banks[0].outputs | self.banks[1].outputs
        cdef float streamed[OUTPUTS]
        cdef int wanted[OUTPUTS]
        for output in range(OUTPUTS):
            streamed[output] = 0 if running >> output & 1 else light[output]
        cdef Codes chosen = best_codes(streamed, OUTPUTS, fixed, count_bits(free))
        for output in range(OUTPUTS):
            wanted[output] = nearest_code(streamed[output], chosen)
        self.assign_sources(wanted, fixed, free)
        for output in range(OUTPUTS):
            if not running >> output & 1:
                self.select(output, self.state(output, wanted[output]))

    cdef void assign_sources(self, const int* wanted, Codes fixed, int free) noexcept nogil:
        """Assigns a source to each code. Outputs keep their sources if possible, so a fade changes one register."""
        cdef int output, source
        cdef Codes placed = fixed | 1 | 1 << FULL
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
