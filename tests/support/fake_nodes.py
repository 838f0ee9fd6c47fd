"""Fake Linux device nodes, for running unmodified smbus2, spidev and gpiod against simulated wires.

    with FakeNodes(tmp_path) as nodes:
        nodes.add_i2c("/dev/i2c-91", wire)
        subprocess.run(command, env=nodes.env)

In the child, fake_nodes.c forwards each call on such a node to a thread here, which plays the kernel.
A node that was not added is missing. A Violation fails its call with EIO, and is raised on leaving the block.
"""

import contextlib
import errno
import fcntl
import os
import selectors
import socket
import subprocess
import threading
import time
from pathlib import Path

from tests.support.fake_nodes_calls import PACKET, Call, Kind, OpenFile, Refusal, require
from tests.support.fake_nodes_gpio import GpioNode, ResetPinBoard, SyncPeer
from tests.support.fake_nodes_i2c import I2cNode
from tests.support.fake_nodes_sout import SoutLine
from tests.support.fake_nodes_spi import SpiNode


class FakeNodes:
    """`watch(t)` runs after each call, while no other can change the chips: the place to sample their light.

    The wires' time is seconds since this object was made. Opening a path in `forbidden` gives EACCES.
    """

    def __init__(self, directory, *, watch=None):
        self.forbidden = set()
        self._watch = watch
        self._shim = directory / "fake_nodes.so"
        self._address = str(directory / "nodes")
        self._epoch = time.monotonic()
        self._nodes = {}
        self._files = {}  # by connection
        self._unadopted = {}  # line requests that await a descriptor of their own, by ticket
        self._lock_holders = {}  # by node
        self._failures = []
        self._unplugged = set()
        self._dead_files = set()
        self._lock = threading.Lock()  # held for each call, and for each change from outside
        self._told_readable = set()
        self._debounce_timers = {}

    @property
    def env(self):
        return {**os.environ, "LD_PRELOAD": str(self._shim), "FAKE_NODES_SOCKET": self._address}

    def now(self):
        return time.monotonic() - self._epoch

    def add_i2c(self, path, wire, *, busy=()):
        """An I2C adapter, on which kernel drivers own the addresses in `busy`."""
        self._nodes[path] = I2cNode(wire, busy)

    def add_shift_register(self, wire, *, gpio, lat, sclk, sin, sout=None, spi=None):
        """A serial bus on three lines of a GPIO chip, which other buses may share."""
        chip = self._nodes.setdefault(gpio, GpioNode(Path(gpio).name))
        chip.boards.append(SyncPeer(wire, chip.lines[lat], chip.lines[sclk], chip.lines[sin]))
        if sout is not None:
            chip.lines[sout] = SoutLine(wire)
        if spi is not None:
            self._nodes[spi] = SpiNode(wire)

    def add_reset_pin(self, pin, *, gpio):
        """A `ChipWithPin`, on its line of a GPIO chip. Returns the line."""
        chip = self._nodes.setdefault(gpio, GpioNode(Path(gpio).name))
        chip.boards.append(ResetPinBoard(pin, chip.lines[pin.line]))
        return chip.lines[pin.line]

    def input_line(self, gpio, offset):
        """A line of a GPIO chip, for `drive`."""
        return self._nodes.setdefault(gpio, GpioNode(Path(gpio).name)).lines[offset]

    def drive(self, gpio, offset, level):
        """Connects an input to high (True), to ground (False), or to nothing (None). The kernel debounces it."""
        line = self.input_line(gpio, offset)

        def settle():
            with self._lock:
                line.settle(offset)
                self._tell_readable()

        if earlier := self._debounce_timers.pop(line, None):
            earlier.cancel()
        line.driven = level
        if line.debounce_s:
            self._debounce_timers[line] = timer = threading.Timer(line.debounce_s, settle)
            timer.start()
        else:
            settle()

    def unplug(self, path):
        """The node goes missing. Files that were open on it give ENODEV for good, as the kernel's do."""
        node = self._nodes[path]
        self._unplugged.add(path)
        with self._lock:
            self._dead_files |= {file for file in list(self._files.values()) if file.node is node}
            self._tell_readable()

    def plug_in(self, path):
        self._unplugged.remove(path)

    def __enter__(self):
        source = Path(__file__).with_suffix(".c")
        subprocess.run(["cc", "-shared", "-fPIC", "-pthread", "-o", self._shim, source], check=True)
        self._listener = socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET)
        self._listener.bind(self._address)
        self._listener.listen()
        self._stop, self._stopped = socket.socketpair()
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._thread.start()
        return self

    def __exit__(self, *exception):
        for timer in self._debounce_timers.values():
            timer.cancel()
        self._stop.close()
        self._thread.join()
        for connection in (self._listener, self._stopped, *self._files):
            connection.close()
        Path(self._address).unlink()
        if self._failures:
            raise self._failures[0]

    def _serve(self):
        with selectors.DefaultSelector() as selector:
            selector.register(self._listener, selectors.EVENT_READ)
            selector.register(self._stopped, selectors.EVENT_READ)
            while self._stopped not in (ready := [key.fileobj for key, _ in selector.select()]):
                packets = {peer: _receive(peer) for peer in ready if peer is not self._listener}
                # Closes go first, so that what a program has let go is free for its next call.
                for peer in sorted(packets, key=lambda peer: bool(packets[peer])):
                    with self._lock:
                        self._told_readable.discard(peer)
                        if packets[peer]:
                            self._answer(peer, packets[peer])
                            self._tell_readable()
                        else:
                            selector.unregister(peer)
                            self._close(peer)
                if self._listener in ready:
                    peer, _ = self._listener.accept()
                    self._files[peer] = OpenFile(None)
                    selector.register(peer, selectors.EVENT_READ)

    def _tell_readable(self):
        for peer, file in list(self._files.items()):
            if peer not in self._told_readable and (file.is_readable or file in self._dead_files):
                self._told_readable.add(peer)
                with contextlib.suppress(OSError):
                    peer.send(PACKET.pack(Kind.READABLE, 0, 0))

    def _close(self, peer):
        self._files.pop(peer).close()
        peer.close()

    def _answer(self, peer, packet):
        call = Call(peer, self._epoch)
        try:
            result = self._dispatch(peer, call, *PACKET.unpack(packet)) or 0
            if self._watch is not None:
                self._watch(max(call.t, call.returns_at))
        except Refusal as refusal:
            result = -refusal.code
        except ConnectionError:  # the caller was killed
            return
        except Exception as failure:
            self._failures.append(failure)
            result = -errno.EIO
        with contextlib.suppress(ConnectionError):
            call.finish(result)

    def _dispatch(self, peer, call, kind, first, second):
        file = self._files[peer]
        require(file not in self._dead_files, errno.ENODEV)
        match kind:
            case Kind.OPEN | Kind.STAT:
                path = os.fsdecode(call.peek(first, second))
                require(path in self._nodes and path not in self._unplugged, errno.ENOENT)
                require(kind == Kind.STAT or path not in self.forbidden, errno.EACCES)
                self._files[peer] = self._nodes[path].open()
            case Kind.ADOPT:
                self._files[peer] = self._unadopted.pop(first)
            case Kind.FSTAT:
                return os.makedev(file.node.major, list(self._nodes.values()).index(file.node))
            case Kind.READ:
                return file.read(call, first, second)
            case Kind.WRITE:
                return file.write(call, first, second)
            case Kind.FLOCK:
                self._flock(file, first)
            case Kind.IOCTL:
                result = file.ioctl(call, first, second)
                if isinstance(result, OpenFile):
                    self._unadopted[id(result)] = result
                    return id(result)
                return result
        return 0

    def _flock(self, file, operation):
        """Every lock is taken as exclusive, and none waits."""
        holder = self._lock_holders.get(file.node)
        if not operation & fcntl.LOCK_UN:
            require(holder is file or holder not in self._files.values(), errno.EWOULDBLOCK)
            self._lock_holders[file.node] = file
        elif holder is file:
            del self._lock_holders[file.node]


def _receive(peer):
    try:
        return peer.recv(PACKET.size)
    except ConnectionError:
        return b""
