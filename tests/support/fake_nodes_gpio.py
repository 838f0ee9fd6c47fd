"""The kernel's side of /dev/gpiochipN, after version 2 of the interface in <linux/gpio.h>."""

import errno
import struct
import time
from dataclasses import dataclass

from luxcue_backends.simulation import Violation
from tests.support.fake_nodes_calls import OpenFile, Refusal, ioctl_number, require

LINE_COUNT = 54
CHIP_INFO = struct.Struct("32s32sI")
LINE_INFO = struct.Struct("32s32sIIQ176s")  # name, consumer, offset, num_attrs, flags, the rest
CONFIG = struct.Struct("QI20s240s")  # flags, num_attrs, padding, attrs
ATTRIBUTE = struct.Struct("I4xQQ")  # id, value, mask
REQUEST = struct.Struct(f"256s32s{CONFIG.size}sI4x20s4x")  # offsets, consumer, config, num_lines, padding
EVENT = struct.Struct("QIIII24x")  # timestamp_ns, id, offset, seqno, line_seqno

GET_CHIPINFO = ioctl_number("r", 0xB4, 0x01, CHIP_INFO.size)
GET_LINEINFO = ioctl_number("rw", 0xB4, 0x05, LINE_INFO.size)
GET_LINE = ioctl_number("rw", 0xB4, 0x07, REQUEST.size)
SET_CONFIG = ioctl_number("rw", 0xB4, 0x0D, CONFIG.size)
GET_VALUES = ioctl_number("rw", 0xB4, 0x0E, 16)
SET_VALUES = ioctl_number("rw", 0xB4, 0x0F, 16)

USED, ACTIVE_LOW, INPUT, OUTPUT, RISING, FALLING = 0x1, 0x2, 0x4, 0x8, 0x10, 0x20
PULL_UP, PULL_DOWN, NO_BIAS = 0x100, 0x200, 0x400
# Any other flag (open drain, one edge alone) is refused, as luxcue has no use for it.
WAYS = INPUT, OUTPUT, INPUT | RISING | FALLING, INPUT | RISING | FALLING | ACTIVE_LOW
VALID_FLAGS = {0} | {way | bias for way in WAYS for bias in (0, PULL_UP, PULL_DOWN, NO_BIAS)}
ATTR_FLAGS, ATTR_OUTPUT_VALUES, ATTR_DEBOUNCE = 1, 2, 3
RISING_EVENT, FALLING_EVENT = 1, 2


@dataclass(eq=False)
class Line:
    """A line keeps its direction and level when it is released, as on many real controllers."""

    consumer: bytes | None = None
    output: bool = False
    high: bool = False
    flags: int = 0
    debounce_s: float = 0.0
    driven: bool | None = None
    """The level that a switch or a sensor gives an input. With None, it follows its bias."""
    request: "RequestFile | None" = None

    @property
    def is_active(self):
        return self.high != bool(self.flags & ACTIVE_LOW)

    @property
    def input_level(self):
        return bool(self.flags & PULL_UP) if self.driven is None else self.driven

    def settle(self, offset):
        """The level has been still for the debounce period. As in Linux, a rising edge is one to the active level."""
        if self.request and self.flags & RISING and self.high != self.input_level:
            self.high = self.input_level
            kind = RISING_EVENT if self.is_active else FALLING_EVENT
            self.request.events.append(EVENT.pack(time.monotonic_ns(), kind, offset, 0, 0))


class SyncPeer:
    """Turns the state of three lines into operations on a SerialWire."""

    def __init__(self, wire, lat, sclk, sin):
        self.wire = wire
        self.lines = (lat, sclk, sin)
        self._driving = False

    def update(self, t, *, written):
        lat, sclk, sin = self.lines
        if sclk.high and not sin.output:
            raise Violation("SCLK is high while the sin GPIO is an input")
        if self.wire.lines.sclk and not sclk.output:
            raise Violation("the sclk GPIO was released while SCLK was high")
        driving = sclk.output or sin.output
        if driving != self._driving:
            self.wire.drive(driving, t)
            self._driving = driving
        if written or self.wire.lines != (lat.high, sclk.high, sin.high):
            self.wire.set_lines(t, lat=lat.high, sclk=sclk.high, sin=sin.high)


class GpioNode:
    major = 254  # Linux chooses one at boot; the shim's realpath() knows this number

    def __init__(self, name):
        self.name = name
        self.lines = [Line() for _ in range(LINE_COUNT)]
        self.boards = []

    def open(self):
        return ChipFile(self)

    def update_boards(self, call, lines, *, written):
        for board in self.boards:
            if any(line in board.lines for line in lines):
                board.update(call.t, written=written)


class ChipFile(OpenFile):
    def ioctl(self, call, request, argument):
        if request == GET_CHIPINFO:
            return call.poke(argument, CHIP_INFO.pack(self.node.name.encode(), b"fake", LINE_COUNT))
        if request == GET_LINEINFO:
            offset = call.unpack(LINE_INFO.format, argument)[2]
            require(offset < LINE_COUNT)
            line = self.node.lines[offset]
            flags = (OUTPUT if line.output else INPUT) | (0 if line.consumer is None else USED)
            return call.poke(argument, LINE_INFO.pack(b"", line.consumer or b"", offset, 0, flags, b""))
        if request == GET_LINE:
            return self._request(call, *call.unpack(REQUEST.format, argument))
        raise Refusal(errno.EINVAL)

    def _request(self, call, offsets, consumer, config, count, padding):
        require(0 < count <= 64 and not any(padding))
        offsets = struct.unpack_from(f"{count}I", offsets)
        require(max(offsets) < LINE_COUNT)
        lines = [self.node.lines[offset] for offset in offsets]
        require(len(set(lines)) == count and all(line.consumer is None for line in lines), errno.EBUSY)
        request = RequestFile(self.node, lines)
        request.configure(call, config)
        for line in lines:
            line.consumer, line.request = consumer, request
        return request


class RequestFile(OpenFile):
    """Bit n of each mask and value is the nth line requested, whatever its offset."""

    def __init__(self, node, lines):
        super().__init__(node)
        self.lines = lines
        self.events = []

    @property
    def is_readable(self):
        return bool(self.events)

    def read(self, call, address, size):
        require(size >= EVENT.size)
        if not self.events:
            raise Violation("a read of a line with no edge would block")
        taken, self.events = self.events[: size // EVENT.size], self.events[size // EVENT.size :]
        call.poke(address, b"".join(taken))
        return EVENT.size * len(taken)

    def ioctl(self, call, request, argument):
        if request == SET_CONFIG:
            return self.configure(call, call.peek(argument, CONFIG.size))
        require(request in (GET_VALUES, SET_VALUES))
        bits, mask = call.unpack("QQ", argument)
        chosen = {n: line for n, line in enumerate(self.lines) if mask >> n & 1}
        require(chosen)
        if request == GET_VALUES:
            return call.poke(
                argument,
                struct.pack(
                    "Q",
                    sum(
                        (line.high ^ bool(getattr(line, "flags", 0) & ACTIVE_LOW)) << n
                        for n, line in chosen.items()
                    ),
                ),
            )
        require(all(line.output for line in chosen.values()), errno.EPERM)
        for n, line in chosen.items():
            line.high = bool(bits >> n & 1)
        return self.node.update_boards(call, chosen.values(), written=True)

    def configure(self, call, config):
        default_flags, count, padding, table = CONFIG.unpack(config)
        require(count <= 10 and not any(padding))
        attributes = list(ATTRIBUTE.iter_unpack(table))[:count]

        def first(wanted, n, default):
            return next(
                (value for id_, value, mask in attributes if id_ == wanted and mask >> n & 1), default
            )

        flags = [first(ATTR_FLAGS, n, default_flags) for n in range(len(self.lines))]
        require(VALID_FLAGS.issuperset(flags))
        for n, line in enumerate(self.lines):
            if flags[n]:  # a line that is given no direction stays as it is
                line.output = bool(flags[n] & OUTPUT)
                line.high = line.output and bool(first(ATTR_OUTPUT_VALUES, n, 0) >> n & 1)
            if flags[n] & RISING:
                line.flags, line.debounce_s = flags[n], (first(ATTR_DEBOUNCE, n, 0) & 0xFFFF_FFFF) / 1e6
                line.high = line.input_level
        self.node.update_boards(call, self.lines, written=False)

    def close(self):
        for line in self.lines:
            line.consumer, line.request, line.flags = None, None, 0


class ResetPinBoard:
    """Connects a line to a simulated chip's RESET or EN pin. Until the line is an output, the pin keeps its level."""

    def __init__(self, pin, line):
        self.pin, self.lines = pin, (line,)

    def update(self, t, *, written):
        if self.lines[0].output:
            self.pin.set_pin(self.lines[0].high, t)
