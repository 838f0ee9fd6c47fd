import fcntl
import os
import pty
import struct

import pytest

from luxcue import InputError
from tests.support.jack import wait_until

TCGETS2 = 0x802C542A


@pytest.fixture
def terminal():
    cable, device = pty.openpty()
    yield cable, os.ttyname(device)
    os.close(cable)
    os.close(device)


def test_a_fifo_serves_one_writer_after_another(ear, tmp_path, caplog):
    os.mkfifo(fifo := tmp_path / "in@home")
    with ear.listen(fifo):
        fifo.write_bytes(bytes.fromhex("903cf864 3c00 3e"))
        ear.expect("F8", "90 3C 64", "80 3C 00", "lost")
        fifo.write_bytes(bytes.fromhex("64 c005"))
        ear.expect("C0 05", "lost")
    assert (ear.heard, caplog.messages) == ([], [])


def test_a_flood_loses_nothing(ear, tmp_path):
    os.mkfifo(fifo := tmp_path / "in")
    with ear.listen(fifo):
        fifo.write_bytes(bytes.fromhex("903c64 803c00") * 15_000)
        ear.expect(*["90 3C 64", "80 3C 00"] * 15_000, "lost")


def test_a_serial_port_changes_no_byte(ear, terminal):
    cable, path = terminal
    with ear.listen(path):
        os.write(cable, sysex := bytes([0xF0, *range(128), 0xF7]))
        os.write(cable, b"\xff")
        ear.expect(sysex.hex(" ").upper(), "FF")


@pytest.mark.parametrize(("suffix", "baud"), [("", 31250), ("@115200", 115200)])
def test_a_serial_port_runs_at_midis_rate_or_the_given_one(ear, terminal, suffix, baud):
    cable, path = terminal
    with ear.listen(path + suffix):
        assert struct.unpack("36x2I", fcntl.ioctl(cable, TCGETS2, bytes(44))) == (baud, baud)


def test_a_device_is_waited_for_and_reopened(ear, tmp_path, caplog):
    link = tmp_path / "serial"
    with ear.listen(link):
        for plugging in (1, 2):
            cable, device = pty.openpty()
            link.symlink_to(os.ttyname(device))
            wait_until(lambda count=plugging: caplog.text.count("is connected") == count)
            os.write(cable, b"\xfa")
            ear.expect("FA")
            link.unlink()
            os.close(device)
            os.close(cable)
            ear.expect("lost")
    assert [record.levelname for record in caplog.records] == ["WARNING", *["INFO", "WARNING"] * 2]


def test_other_kinds_of_file_are_refused(ear, tmp_path):
    (tmp_path / "text").touch()
    for path in (tmp_path, tmp_path / "text", os.devnull):
        with pytest.raises(InputError, match="is not a MIDI device"), ear.listen(path):
            pass


@pytest.mark.parametrize("baud", ["fast", "0", "-1", "9" * 12])
def test_a_wrong_baud_rate_is_refused(ear, terminal, baud):
    with pytest.raises(InputError, match="is not a baud rate"), ear.listen(f"{terminal[1]}@{baud}"):
        pass
