"""A daisy chain of TLC59482s as its pins see it, from the datasheet (SBVS218, December 2012).

Where the datasheet does not say, this assumes the worst case:
- The first GS latch holds junk at power-up, and a word written past OUT0 fills it with junk. That shows as wrong
  light and is not a Violation, because recovering from a broken frame also does it.
- FCWRTEN enables only the command that follows it.
- An FC word must leave its unused bits at 0.

GSCLK is assumed to run all the time and is not modelled. So a frame shows as soon as it is latched, although auto
refresh would delay it for up to one display period, and resetting the GS counter changes nothing.
"""

import struct

from luxcue_backends.simulation import Violation

_OUTPUTS = 16
_WORD_BITS = 16
_FULL_GS = 0xFFFF
_JUNK_GS = 0xA5C3

# The function control word (Table 5)
_FC_AT_POWER_UP = 0x0200
_FC_UNUSED = 0x700F
_FC_LATMODE = 0x8000
_BC_SHIFT = 4
_FULL_BC = 63


class Tlc59482Simulator:
    """`count` chips that share SCLK and LAT, each one's SOUT feeding the next one's SIN.

    The same register of every chip is kept in one integer, with the chip nearest the host in the low word.
    `words_written` starts the chain that far into a frame, as a host that died would leave it.
    """

    def __init__(self, count: int, *, words_written: int = 0) -> None:
        self.count = count
        self._bits = _WORD_BITS * count
        self._all_chips = (1 << self._bits) - 1
        self._junk = _join([_JUNK_GS] * count)
        self._lat = False
        self.power_cycle(0.0)
        self._words_written = words_written

    @property
    def function_control(self) -> list[int]:
        """Each chip's FC word, nearest the host first."""
        return self._split(self._function_control)

    @property
    def sout(self) -> bool:
        """The farthest chip's SOUT."""
        return bool(self._shift_register >> (self._bits - 1))

    def clock(self, sin: bool) -> None:
        """One rising edge of SCLK."""
        self._shift_in(sin, 1)

    def clock_bytes(self, data: bytes) -> None:
        """Eight rising edges a byte, most significant bit first."""
        self._shift_in(int.from_bytes(data), 8 * len(data))

    def lat(self, high: bool) -> None:
        """Set LAT. Its fall runs the command chosen by the number of edges since its rise."""
        was_high, self._lat = self._lat, high
        if high and not was_high:
            self._edges = 0
        elif was_high and not high:
            self._run_command()

    def light(self, t: float) -> list[float]:
        """Each output's duty cycle times its chip's BC ratio, from OUT0 of the chip nearest the host."""
        chips = zip(*map(self._split, self._shown), strict=True)
        ratios = [(word >> _BC_SHIFT & _FULL_BC) / _FULL_BC for word in self.function_control]
        return [gs / _FULL_GS * ratio for chip, ratio in zip(chips, ratios, strict=True) for gs in chip]

    def power_cycle(self, t: float) -> None:
        """The whole chain loses power and comes back dark, with the default FC word."""
        self._shift_register = 0
        self._function_control = _join([_FC_AT_POWER_UP] * self.count)
        self._first_latch = [self._junk] * _OUTPUTS
        self._shown = [0] * _OUTPUTS
        self._words_written = 0
        self._edges = 0
        self._fc_write_enabled = False

    def _shift_in(self, value: int, edges: int) -> None:
        self._shift_register = (self._shift_register << edges | value) & self._all_chips
        self._edges += edges

    def _run_command(self) -> None:
        fc_write_enabled, self._fc_write_enabled = self._fc_write_enabled, False
        match self._edges:  # Table 6
            case 0 | 1:  # WRTGS
                self._write_gs(self._all_chips)
            case 2 | 3:  # LATGS
                self._latch_gs()
            case 4 | 5:  # READFC
                self._shift_register = self._function_control
            case 10 | 11:  # WRTFC
                if not fc_write_enabled:
                    raise Violation("TLC59482: WRTFC must come straight after FCWRTEN")
                self._write_fc()
            case 12 | 13:  # TMGRST resets only the GS counter
                pass
            case 14 | 15:  # FCWRTEN
                self._fc_write_enabled = True
            case edges:
                raise Violation(f"TLC59482: no command has {edges} SCLK edges while LAT is high")

    def _write_gs(self, chips: int) -> None:
        """Store the shift register at the word counter, in the chips whose bits are set in `chips`."""
        latch = self._first_latch
        output = _OUTPUTS - 1 - self._words_written
        if output >= 0:
            latch[output] = latch[output] & ~chips | self._shift_register & chips
        else:
            latch[:] = [words & ~chips | self._junk & chips for words in latch]
        self._words_written += 1

    def _latch_gs(self) -> None:
        # With LATMODE = 0, LATGS also does the work of the sixteenth WRTGS.
        self._write_gs(_join([0 if word & _FC_LATMODE else _FULL_GS for word in self.function_control]))
        self._shown = self._first_latch.copy()
        self._words_written = 0

    def _write_fc(self) -> None:
        for chip, word in enumerate(self._split(self._shift_register)):
            if word & _FC_UNUSED:
                raise Violation(f"TLC59482: the FC word {word:#06x} for chip {chip} sets unused bits")
        self._function_control = self._shift_register

    def _split(self, register: int) -> list[int]:
        return list(struct.unpack(f"<{self.count}H", register.to_bytes(2 * self.count, "little")))


def _join(words: list[int]) -> int:
    return int.from_bytes(struct.pack(f"<{len(words)}H", *words), "little")
