"""What a TLC591xx needs in a compiled show, whose player may be called late, and may change track at any moment.

- A blink is armed only straight after the software reset, at the start of its track. So no track leaves the counter
  stalled for the next.
- That must happen within one call of the player, which cannot wait. So the 500 µs that a chip needs after waking are
  filled with writes that change nothing.
- After GRPPWM is lowered, a pause keeps a late player from attaching channels before the counter has wrapped.
"""

import math
from collections.abc import Sequence

from luxcue_backends.buses.i2c.address_allocator import AddressAllocator
from luxcue_backends.buses.i2c.port import Port
from luxcue_backends.tlc591xx import groups
from luxcue_backends.tlc591xx.driver import Tlc591xxDriver
from luxcue_backends.tlc591xx.registers import DIMMING_WRAP_S, LDR_OFF, MODE1, MODE1_AWAKE, MODE2, RESET_BYTES

# With no auto-increment, every byte goes to MODE1. With their addresses, two of these are 58 bytes of 9 bits, which
# take over 500 µs at the chips' top speed of 1 MHz.
_FILLERS = [bytes([MODE1, *[MODE1_AWAKE] * 27])] * 2


class CompiledDriver(Tlc591xxDriver):
    def wake(self, port: Port) -> None:
        """Does nothing, because all the chips are woken together, with one wait."""

    def poll(self, port: Port, now: float) -> bool:
        """Called after a frame that has changed the counter's settings."""
        port.pause(DIMMING_WRAP_S)
        self.poll_at = math.inf
        return False


def prepare_for_set_up(drivers: Sequence[Tlc591xxDriver], port: Port) -> None:
    """For chips that have just been woken. They may be blinking, and `set_up` would then stall their counters."""
    _wait_for_oscillators(drivers[0], port)
    for driver in drivers:
        driver.write(port, driver.part.ledout0, driver.part.ledout(driver.inverted, LDR_OFF))
        driver.write(port, MODE2, [0])


def start_track(drivers: Sequence[Tlc591xxDriver], allocator: AddressAllocator) -> None:
    """Resets each family whose first programs include a blink. Other chips keep their light meanwhile."""
    port = allocator.port
    for family in groups.families_of(drivers):
        part = family[0].part
        blinking = [driver for driver in family if driver.wants_blink(allocator.program(driver))]
        if blinking and groups.may_send_reset(part, allocator):
            port.transfer([(part.reset_address, RESET_BYTES)])
            for driver in family:
                driver.write(port, MODE1, [MODE1_AWAKE])
            _wait_for_oscillators(family[0], port)
            for driver in family:
                driver.arm_after_reset(port, allocator.program(driver))
            for driver in family:
                driver.set_up(port)
        else:
            allocator.unready += blinking
            for driver in family:
                driver.forget()


def _wait_for_oscillators(driver: Tlc591xxDriver, port: Port) -> None:
    for filler in _FILLERS:
        port.transfer([(driver.address, filler)])
