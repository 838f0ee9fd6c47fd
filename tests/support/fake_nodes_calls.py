"""What every fake device shares: a system call in progress, and the open file that answers it."""

import errno
import os
import struct
import time
from enum import IntEnum

PACKET = struct.Struct("qqq")
Kind = IntEnum("Kind", "OPEN STAT ADOPT FSTAT IOCTL READ WRITE FLOCK PEEK POKE RETURN READABLE", start=0)


class Refusal(Exception):
    """The system call fails with this errno."""

    def __init__(self, code):
        super().__init__(os.strerror(code))
        self.code = code


def require(condition, code=errno.EINVAL):
    if not condition:
        raise Refusal(code)


def ioctl_number(direction, magic, number, size):
    """The _IOR, _IOW and _IOWR macros, for a direction of "r", "w" or "rw"."""
    return {"w": 1, "r": 2, "rw": 3}[direction] << 30 | size << 16 | magic << 8 | number


class Call:
    """One system call, made at time `t`, with access to the caller's memory."""

    def __init__(self, connection, epoch):
        self._connection = connection
        self._epoch = epoch
        self.t = self.returns_at = time.monotonic() - epoch

    def peek(self, address, size):
        if not size:
            return b""
        require(address, errno.EFAULT)
        self._connection.send(PACKET.pack(Kind.PEEK, address, size))
        data = self._connection.recv(size)
        require(len(data) == size, errno.EFAULT)
        return data

    def unpack(self, layout, address):
        return struct.unpack(layout, self.peek(address, struct.calcsize(layout)))

    def poke(self, address, data):
        if data:
            require(address, errno.EFAULT)
            self._connection.send(PACKET.pack(Kind.POKE, address, len(data)))
            self._connection.send(data)

    def finish(self, result):
        deadline_ns = round((self._epoch + self.returns_at) * 1e9) if self.returns_at > self.t else 0
        self._connection.send(PACKET.pack(Kind.RETURN, result, deadline_ns))


class OpenFile:
    """An open descriptor of `node`. Its methods return the call's result (None is 0) or raise Refusal."""

    def __init__(self, node):
        self.node = node

    is_readable = False

    def ioctl(self, call, request, argument):
        raise Refusal(errno.ENOTTY)

    def read(self, call, address, size):
        raise Refusal(errno.EINVAL)

    def write(self, call, address, size):
        raise Refusal(errno.EINVAL)

    def close(self):
        """The last descriptor of this file has gone."""
