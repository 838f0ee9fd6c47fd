"""The kernel's side of /dev/i2c-N, after <linux/i2c-dev.h> and <linux/i2c.h>."""

import errno
import struct

from luxcue_backends.buses.i2c.wire import MAX_MESSAGES, Adapter, Message
from tests.support.fake_nodes_calls import OpenFile, Refusal, require

I2C_SLAVE, I2C_FUNCS, I2C_SLAVE_FORCE, I2C_RDWR, I2C_SMBUS = 0x0703, 0x0705, 0x0706, 0x0707, 0x0720
I2C_M_RD = 1
FUNC_I2C = 0x0000_0001
FUNC_SMBUS = 0x0C1E_0000  # reads and writes of a byte, byte data and an I2C block
SMBUS_BYTE, SMBUS_BYTE_DATA, SMBUS_I2C_BLOCK_DATA = 1, 2, 8
MAX_MESSAGE_BYTES = 8192
MAX_BLOCK_BYTES = 32
I2C_MSG = struct.Struct("HHHP")


class I2cNode:
    major = 89

    def __init__(self, wire, busy):
        self.wire = wire
        self.busy = busy

    def open(self):
        return I2cFile(self)


class I2cFile(OpenFile):
    address = 0

    def ioctl(self, call, request, argument):
        if request == I2C_FUNCS:
            return call.poke(argument, struct.pack("L", FUNC_SMBUS | (FUNC_I2C if self._plain_i2c else 0)))
        if request in (I2C_SLAVE, I2C_SLAVE_FORCE):
            require(0 <= argument <= 0x7F)
            require(request == I2C_SLAVE_FORCE or argument not in self.node.busy, errno.EBUSY)
            self.address = argument
            return 0
        if request == I2C_RDWR:
            return self._messages(call, *call.unpack("PI", argument))
        if request == I2C_SMBUS:
            return self._smbus(call, *call.unpack("BBIP", argument))
        raise Refusal(errno.ENOTTY)

    def read(self, call, address, size):
        return self._plain(call, [(self.address, I2C_M_RD, size, address)]) and size

    def write(self, call, address, size):
        return self._plain(call, [(self.address, 0, size, address)]) and size

    @property
    def _plain_i2c(self):
        return self.node.wire.adapter is not Adapter.SMBUS

    def _messages(self, call, table, count):
        require(table and 0 < count <= MAX_MESSAGES)
        return self._plain(call, list(I2C_MSG.iter_unpack(call.peek(table, count * I2C_MSG.size))))

    def _plain(self, call, headers):
        """Transfer `struct i2c_msg`s, and return how many. As in Linux, busy addresses go unchecked."""
        require(self._plain_i2c, errno.EOPNOTSUPP)
        messages = []
        for address, flags, size, buffer in headers:
            require(address <= 0x7F and size <= MAX_MESSAGE_BYTES)
            require(flags in (0, I2C_M_RD), errno.EOPNOTSUPP)
            messages.append(_read(address, size) if flags else Message(address, call.peek(buffer, size)))
        received = self._transfer(call, messages)
        for _, flags, size, buffer in headers:
            if flags:
                call.poke(buffer, received[:size])
                received = received[size:]
        return len(messages)

    def _smbus(self, call, reading, command, protocol, data):
        require(reading in (0, 1) and protocol <= SMBUS_I2C_BLOCK_DATA)
        require(protocol in (SMBUS_BYTE, SMBUS_BYTE_DATA, SMBUS_I2C_BLOCK_DATA), errno.EOPNOTSUPP)
        size = 0 if protocol == SMBUS_BYTE and not reading else 1
        require(data or not size)
        if protocol == SMBUS_I2C_BLOCK_DATA:
            (size,) = call.peek(data, 1)
            data += 1
            require(0 < size <= MAX_BLOCK_BYTES)
        if reading:
            select = [] if protocol == SMBUS_BYTE else [Message(self.address, bytes([command]))]
            call.poke(data, self._transfer(call, [*select, _read(self.address, size)]))
        else:
            self._transfer(call, [Message(self.address, bytes([command]) + call.peek(data, size))])

    def _transfer(self, call, messages):
        try:
            return self.node.wire.transfer(messages, call.t)
        except OSError as error:
            raise Refusal(error.errno) from error
        finally:
            call.returns_at = self.node.wire.free_at


def _read(address, size):
    return Message(address, bytes(size), read=True)
