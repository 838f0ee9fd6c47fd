import re
import shutil
import subprocess

import numpy as np
import pytest

from luxcue import InputError, Show
from luxcue_backends.buses.i2c.trace import trace_of
from luxcue_backends.buses.i2c.wire import Message

needs_sigrok = pytest.mark.skipif(not shutil.which("sigrok-cli"), reason="sigrok-cli is not installed")

I2C = {"type": "i2c", "speed": "400kHz"}
GPIO = {"type": "gpio", "lat": 1, "sclk": 2, "sin": 3}
SPI = {**GPIO, "type": "spi", "device": "/dev/spidev0.0", "speed": "5MHz"}


def decoded(path, decoder, annotations):
    command = ["sigrok-cli", "-I", "vcd:compress=2000", "-i", path, "-P", decoder, "-A", annotations]
    output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    return [line.partition(": ")[2] for line in output.splitlines()]


def changes(path, signal):
    """Each time, in seconds, and level of a signal."""
    text = path.read_text()
    code = re.search(rf"\$var wire 1 (\S+) {signal} \$end", text)[1]
    tick_s, found = int(re.search(r"\$timescale (\d+) ns", text)[1]) * 1e-9, []
    for line in text.partition("$enddefinitions")[2].splitlines():
        if line.startswith("#"):
            t = int(line[1:]) * tick_s
        elif line[1:] == code:
            found.append((t, int(line[0])))
    return found


def rises(path, signal):
    return np.array([t for t, level in changes(path, signal)[1:] if level])


def show_on(buses, devices, **clip):
    fixtures = {name: {"device": name, "count": 7, "gamma": 1} for name in devices}
    show = Show({"buses": buses, "devices": devices, "fixtures": fixtures}, duration="50ms")
    show.add(target=list(fixtures), **clip or {"effect": "chase", "step": "10ms"})
    return show


def as_sigrok_words_it(transaction):
    for number, message in enumerate(transaction.messages):
        way = "read" if message.read else "write"
        yield from ["Start repeat" if number else "Start", f"Address {way}: {message.address:02X}"]
        for byte in message.data:
            yield from ["ACK", f"Data {way}: {byte:02X}"]
        is_last = number == len(transaction.messages) - 1
        yield "NACK" if message.read or (is_last and transaction.nacked) else "ACK"
    yield "Stop"


@needs_sigrok
def test_sigrok_reads_back_every_i2c_byte_sent_with_reads_and_nacks(tmp_path, monkeypatch):
    sent = []

    def overheard(wire):
        trace, observer = trace_of(wire), wire.observer
        wire.observer = lambda transaction: (sent.append(transaction), observer(transaction))
        with pytest.raises(OSError, match="Remote I/O"):
            wire.transfer([Message(0x21, b"\1")], 0)
        return trace

    monkeypatch.setattr("luxcue_backends.buses.i2c.link.trace_of", overheard)
    devices = {
        "a": {"type": "tlc59116", "bus": "main", "address": 0x60},
        "b": {"type": "tca6507", "bus": "main"},
        "c": {"type": "tlc59482", "bus": "wall"},
    }
    show_on({"main": I2C, "wall": SPI}, devices).export(path := tmp_path / "a.vcd")

    heard = decoded(path, "i2c:scl=main_scl:sda=main_sda", "i2c=addr-data")
    heard = [words for words in heard if words not in ("Read", "Write")]
    assert heard == [words for transaction in sent for words in as_sigrok_words_it(transaction)]
    assert heard[:4] == ["Start", "Address write: 21", "NACK", "Stop"]
    assert {"Address read: 60", "Address write: 45", "Start repeat", "Data write: FF"} <= set(heard)


@needs_sigrok
@pytest.mark.parametrize("bus", [SPI, GPIO], ids=["spi", "gpio"])
def test_sigrok_reads_back_a_chains_data(tmp_path, monkeypatch, bus):
    bits = []
    monkeypatch.setattr("luxcue_backends.tlc59482.device.Tlc59482.simulator", lambda _: Recorder(bits))
    devices = {"panel": {"type": "tlc59482", "bus": "wall", "count": 2}}
    show = show_on({"wall": bus}, devices, effect="solid", colors=["white", "#333333", "black"])
    show.export(path := tmp_path / "a.vcd")

    words = [
        int(word, 16)
        for word in decoded(path, "spi:clk=wall_sclk:mosi=wall_sin:wordsize=16", "spi=mosi-data")
    ]
    assert words == np.packbits(bits).view(">u2").tolist()
    # OUT15 goes first, and the far chip's word before the near chip's.
    near = [0xFFFF, 0x3333, 0, 0xFFFF, 0x3333, 0, 0xFFFF] + [0] * 9
    frame = [word for value in reversed(near) for word in (0, value)]
    assert any(words[start : start + 32] == frame for start in range(len(words)))


class Recorder:
    def __init__(self, bits):
        self.clock = bits.append
        self.clock_bytes = lambda data: bits.extend(np.unpackbits(np.frombuffer(data, np.uint8)))
        self.lat = lambda high: None


@pytest.mark.parametrize("bus", [SPI, GPIO], ids=["spi", "gpio"])
def test_lat_spans_as_many_clocks_as_each_command_takes(tmp_path, bus):
    show_on({"wall": bus}, {"panel": {"type": "tlc59482", "bus": "wall"}}).export(path := tmp_path / "a.vcd")
    lat = np.array([t for t, _ in changes(path, "wall_lat")[1:]]).reshape(-1, 2)
    clocks = np.diff(np.searchsorted(rises(path, "wall_sclk"), lat)).ravel().tolist()
    wrtgs = 0 if bus is SPI else 1
    assert clocks[:18] == [15, 11, *[wrtgs] * 15, 3]  # FCWRTEN, WRTFC, then a frame that ends in LATGS


def test_clocks_run_at_the_speed_of_their_bus_and_frames_at_the_shows(tmp_path):
    devices = {
        "a": {"type": "tlc59116", "bus": "main", "address": 0x60},
        "b": {"type": "tlc59482", "bus": "wall"},
    }
    show_on({"main": I2C, "wall": SPI}, devices).export(path := tmp_path / "a.vcd")
    assert np.median(np.diff(rises(path, "main_scl"))) == pytest.approx(1 / 400e3)
    sclk = rises(path, "wall_sclk")
    assert np.median(np.diff(sclk)) == pytest.approx(1 / 5e6)
    frame_starts = sclk[1:][np.diff(sclk) > 5e-3]
    assert np.diff(frame_starts)[-3:-1] == pytest.approx(0.01, abs=1e-6)


def test_chips_that_were_dark_throughout_are_shut_down_at_the_end(tmp_path):
    devices = {
        "a": {"type": "tlc59116", "bus": "main", "address": 0x60},
        "twin": {"type": "tlc59116", "bus": "main", "address": 0x61},
        "b": {"type": "tlc59482", "bus": "wall"},
    }
    show = show_on({"main": I2C, "wall": SPI}, devices, effect="solid", color="black")
    show.export(path := tmp_path / "a.vcd")
    assert min(rises(path, "main_scl")[-1], rises(path, "wall_lat")[-1]) > 0.05


def test_any_bus_name_gives_an_identifier_of_its_own(tmp_path):
    names = ["a $end", "a__end", "1é"]
    buses = {name: {**I2C, "device": f"/dev/i2c-{number}"} for number, name in enumerate(names)}
    devices = {f"d{number}": {"type": "tca6507", "bus": name} for number, name in enumerate(names)}
    show_on(buses, devices).export(path := tmp_path / "a.vcd")
    assert set(re.findall(r" (\S+)_scl \$end", path.read_text())) == {"a__end_", "a__end", "_1_"}


def test_a_rig_without_wires_is_refused(tmp_path):
    with pytest.raises(InputError, match="no wires"):
        show_on({}, {"a": {"type": "virtual", "channels": 7}}).export(tmp_path / "a.vcd")
    assert not list(tmp_path.iterdir())
