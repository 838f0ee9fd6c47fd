"""The kernel's side of /dev/spidevB.C, after <linux/spi/spidev.h>."""

import errno
import struct

from luxcue_backends.simulation import Violation
from tests.support.fake_nodes_calls import OpenFile, Refusal, ioctl_number, require

MAGIC = ord("k")
TRANSFER = "QQIIHBBBBBB"
SPI_IOC_MESSAGE_1 = ioctl_number("w", MAGIC, 0, struct.calcsize(TRANSFER))
SETTINGS = {
    ioctl_number(direction, MAGIC, number, struct.calcsize(layout)): (direction, name, layout)
    for number, name, layout in [(1, "mode", "B"), (3, "bits", "B"), (4, "hz", "I"), (5, "mode", "I")]
    for direction in "rw"
}
CPHA_CPOL_LSB_FIRST = 0x0B


class SpiNode:
    """Settings outlive a descriptor, so they start as another program might have left them: all wrong."""

    major = 153

    def __init__(self, wire):
        self.wire = wire
        self.settings = {"mode": 3, "bits": 16, "hz": 125_000_000}

    def open(self):
        return SpiFile(self)


class SpiFile(OpenFile):
    def ioctl(self, call, request, argument):
        if request == SPI_IOC_MESSAGE_1:
            sent, received, size, hz, _, bits, *_ = call.unpack(TRANSFER, argument)
            self._transfer(call, sent, size, hz, bits)
            if received:
                call.poke(received, bytes(size))  # MISO is not wired
            return size
        if request not in SETTINGS:
            raise Refusal(errno.ENOTTY)
        direction, name, layout = SETTINGS[request]
        if direction == "r":
            return call.poke(argument, struct.pack(layout, self.node.settings[name]))
        (value,) = call.unpack(layout, argument)
        if name == "bits":
            value = value or 8
            require(4 <= value <= 32)
        require(value or name != "hz")
        self.node.settings[name] = value
        return 0

    def write(self, call, address, size):
        self._transfer(call, address, size)
        return size

    def _transfer(self, call, address, size, hz=0, bits=0):
        wire, settings = self.node.wire, self.node.settings
        hz, bits = hz or settings["hz"], bits or settings["bits"]
        require(size <= wire.spi_buffer, errno.EMSGSIZE)
        if settings["mode"] & CPHA_CPOL_LSB_FIRST or bits != 8 or hz > wire.spi_hz:
            raise Violation(
                f"SPI in mode {settings['mode']} with {bits} bits at {hz} Hz; "
                f"the wire takes mode 0 with 8 bits at up to {wire.spi_hz:.0f} Hz"
            )
        wire.spi(call.peek(address, size) if address else bytes(size), call.t)
        call.returns_at = wire.free_at
