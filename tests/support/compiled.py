"""Runs a show's C header, built with gcc's sanitizers, against the simulated chips."""

import math
import re
import subprocess
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

import numpy as np

from luxcue_backends.buses.i2c.device import I2cDevice
from luxcue_backends.buses.i2c.wire import I2cWire, Message
from luxcue_backends.buses.shift_register.wire import ShiftRegisterWire

IDLE = 0xFFFFFFFF
_HOST = Path(__file__).with_name("compiled_host.c")


class Chips:
    """A rig's simulated chips, on wires that a microcontroller drives."""

    def __init__(self, show, speed_hz=400e3):
        self._rig = rig = show._model.rig
        self.simulators = {name: device.simulator() for name, device in rig.devices.items() if device.bus}
        on_i2c = [name for name in self.simulators if isinstance(rig.devices[name], I2cDevice)]
        reserved = frozenset(rig.buses[rig.devices[on_i2c[0]].bus].reserved if on_i2c else ())
        self.wire = I2cWire([self.simulators[name] for name in on_i2c], speed_hz, reserved=reserved)
        self.transactions = []
        self.wire.observer = self.transactions.append
        self._pins, self._messages = {}, []
        for name in self.simulators.keys() - on_i2c:
            bus, wire = (
                rig.buses[rig.devices[name].bus],
                ShiftRegisterWire(self.simulators[name], spi_hz=None),
            )
            self._pins |= {getattr(bus, line): (wire, line) for line in ("sin", "sclk", "lat")}

    def write(self, address, data, stop, t):
        assert 1 <= len(data) <= 32
        self._messages.append(Message(address, data))
        if stop:
            self.stop(t)

    def stop(self, t):
        messages, self._messages = self._messages, []
        if messages:
            self.wire.transfer(messages, t)

    @property
    def is_bus_free(self):
        return not self._messages

    def set_pin(self, pin, high, t):
        wire, line = self._pins[pin]
        wire.set_lines(t, **wire.lines._replace(**{line: high})._asdict())

    def light(self, t):
        """Once the wire has delivered all that it was given, as in `render --chips`."""
        light = np.zeros(self._rig.channel_count)
        for name, simulator in self.simulators.items():
            light[self._rig.channels[name]] = simulator.light(max(t, self.wire.free_at))
        return light


class WriteList:
    """Stands in for `Chips`. It takes no time, and keeps each write after its millisecond."""

    is_bus_free = True
    wire = SimpleNamespace(free_at=0.0)

    def __init__(self):
        self.writes = []

    def write(self, address, data, stop, t):
        self.writes.append((round(1000 * t), address, data, stop))

    def light(self, t):
        return None


class Board:
    """A microcontroller that sleeps for as long as the player says. Its time `t` is in seconds."""

    def __init__(self, process, header, chips, counter_ms):
        self.chips, self.t, self.polls, self.result = chips, 0.0, 0, None
        self.failures, self.began = 0, None
        self.tracks = re.findall(r"^    LUXCUE_(\w+), /\*", header, re.MULTILINE)
        self._process, self._counter_ms, self._wakes_ms = process, counter_ms, math.inf
        self.reset()

    def reset(self):
        self._call("init")

    def play(self, track):
        self._call(f"play {self.tracks.index(track) if isinstance(track, str) else track} {self._now_ms()}")
        self._wakes_ms, self.began = self._ms(), self._ms() / 1000

    def fail_after(self, writes):
        self._call(f"fail {writes}")

    def set_missing(self, address):
        self._call(f"missing {address}")

    def poll(self):
        began_ms, self.polls = self._ms(), self.polls + 1
        self.result = self._call(f"poll {self._now_ms()}")
        assert self.chips.is_bus_free
        assert self.result > 0
        self._wakes_ms = math.inf if self.result == IDLE else began_ms + self.result
        self.t = max(self.t, self.chips.wire.free_at)
        return self.result

    def at(self, t):
        """Plays on to `t`, and gives the light."""
        while self._wakes_ms <= 1000 * t + 1e-6:
            self.t = max(self.t, self._wakes_ms / 1000)
            self.poll()
        self.t = max(self.t, t)
        return self.chips.light(self.t)

    def record(self, times):
        return np.array([self.at(t) for t in times])

    def _ms(self):
        return math.floor(1000 * self.t + 1e-6)

    def _now_ms(self):
        return (self._counter_ms + self._ms()) % 2**32

    def _call(self, line):
        print(line, file=self._process.stdin, flush=True)
        answer = self._process.stdout.readline()
        assert answer, "the player has crashed"
        *events, result = answer.split()
        for event in events:
            kind, fields = event[0], event[1:].split(",")
            if kind == "p":
                self.chips.set_pin(int(fields[0]), fields[1] == "1", self.t)
            elif kind == "w":
                self.chips.write(int(fields[0]), bytes.fromhex(fields[1]), fields[2] == "1", self.t)
            else:  # nothing acknowledged the address, so Wire sends a STOP
                self.chips.stop(self.t)
                self.failures += 1
        return int(result[1:])


def board_with(show, folder, *, counter_ms=0, chips=None, **options):
    """`counter_ms` is what the millisecond counter reads at first. `options` are for `Show.export`."""
    show.export(folder / "show.h", **options)
    (folder / "host").unlink(missing_ok=True)
    return board_for_header(folder, chips or Chips(show), counter_ms)


@contextmanager
def board_for_header(folder, chips, counter_ms=0):
    sanitizers = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
    command = [
        "gcc",
        "-std=c99",
        "-Wall",
        "-Werror",
        *sanitizers,
        f"-I{folder}",
        _HOST,
        "-o",
        folder / "host",
    ]
    if not (folder / "host").exists():
        subprocess.run(command, check=True)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([folder / "host"], env={"ASAN_OPTIONS": "detect_leaks=0"}, **pipes) as process:
        try:
            yield Board(process, (folder / "show.h").read_text(), chips, counter_ms)
        finally:
            process.kill()  # it may be in an endless loop


def avr_sizes(folder):
    """The bytes of the player's code, of its RAM and of the tables, in a program for an Uno that calls all of it."""
    (folder / "player.c").write_text(
        '#define LUXCUE_IMPLEMENTATION\n#include "show.h"\nluxcue_player player;\n'
    )
    command = ["avr-gcc", "-mmcu=atmega328p", "-std=c99", "-Os", "-fno-common", "-c", "player.c"]
    subprocess.run(command, cwd=folder, check=True)

    def run(*words):
        return subprocess.run(
            [*words, "player.o"], cwd=folder, check=True, capture_output=True, text=True
        ).stdout

    # Nothing may come from a library, where it would not be counted.
    assert run("avr-nm", "--undefined-only", "--format=posix").split()[::2] == ["__do_clear_bss"]
    sizes = {
        name: int(size)
        for name, size in re.findall(r"^\.([\w.]+) +(\d+)", run("avr-size", "-A"), re.MULTILINE)
    }
    return sizes["text"], sizes["data"] + sizes["bss"] + sizes.get("rodata", 0), sizes["progmem.data"]
