"""The installed `luxcue scan`, through the real smbus2 and in real time, against a fake node."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

from luxcue_backends.buses.i2c.wire import Adapter, I2cWire
from luxcue_backends.tca6507.simulator import Tca6507Simulator
from luxcue_backends.tlc591xx.simulator import Tlc591xxSimulator
from tests.support.fake_nodes import FakeNodes

LUXCUE = Path(sys.executable).with_name("luxcue")


def test_a_bus_is_scanned_calibrated_and_tested_around_a_kernel_drivers_address(tmp_path):
    chips = [Tca6507Simulator(40e3), Tlc591xxSimulator("tlc59116", 0x60)]
    chips[1].open_outputs.add(9)
    wire, rig = I2cWire(chips, 100e3, Adapter.SMBUS, frozenset([0x68])), tmp_path / "rig.yaml"

    with FakeNodes(tmp_path) as nodes:
        nodes.add_i2c("/dev/i2c-91", wire, busy=[0x68])

        def scan(*words):
            return subprocess.run([LUXCUE, "scan", *words], env=nodes.env, capture_output=True, text=True)

        rig.write_text(scan("/dev/i2c-91").stdout)
        calibrated, tested = scan("--calibrate", rig), scan("--test", "--step", "20ms", rig)

    assert "reserved: [0x68]" in rig.read_text()
    assert calibrated.returncode == 0, calibrated.stderr
    assert float(re.match(r"oscillator: (.*)kHz", calibrated.stdout)[1]) == pytest.approx(40, rel=0.02)
    assert (tested.returncode, tested.stderr.split(";")[0]) == (1, "1 faulty channel: chip_60.9")
    assert not any(duty for chip in chips for duty in chip.light(nodes.now()))
