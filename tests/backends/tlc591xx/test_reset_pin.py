"""A chip with a reset line of its own starts a blink at once. The driver is given its programs directly."""

import struct

import numpy as np
import pytest

import luxcue
from luxcue.hal.link_setup import LinkSetup
from luxcue.output.sender import Sender
from tests.support.simulation import i2c_rig

LOWERED = {"rext": 470, "current": "10mA"}
LIGHT = np.array([0, 0.5, 1] + [0] * 13 + [0.25] * 16, np.float32)


def blink(period_s, channels=1):
    """Half on, at PWMx = 192."""
    return struct.pack("=BBB?H16s", 1, 128, round(24 * period_s) - 1, False, channels, bytes([192] * 16))


class Bench:
    """Two TLC59116s. Only the first is given programs."""

    def __init__(self, lines=(5, 6), programs=None, **bus):
        chips = [("tlc59116", 0x60 + n, {"reset": line, **LOWERED}) for n, line in enumerate(lines)]
        rig = luxcue.Show(i2c_rig(*chips, **bus))._model.rig
        self.link = rig.buses["main"].open("main", rig.devices, sim=True)
        self.wire, self.heard, self.lost = self.link.port.wire, [], []
        self.wire.observer = self.heard.append
        self.unready = self.link.start(0, LinkSetup(programs or {}))
        self.sender = Sender(self.link, [range(16), range(16, 32)], [0, 1], 0.05)

    def post(self, t, program):
        self.run(t)
        self.sender.post(t, LIGHT, program.ljust(64, b"\0"))

    def run(self, until):
        while (due := self.sender.due) <= until:
            self.sender.step(due, self.lost.extend)

    def light(self, t):
        self.run(t)
        return self.link.simulated_light(t)

    @property
    def pulses(self):
        return [pin.pulses for pin in self.wire.chips]

    def assert_blinks(self, start, period_s):
        light = np.array([self.light(start + (k + 0.5) * period_s / 20) for k in range(80)])
        lit = light[:, 0] > 0
        assert (set(light[:, 0]), lit.sum(), (lit[10:] != lit[:-10]).all()) == ({0, 0.75}, 40, True)
        assert (light[:, 1:] == LIGHT[1:]).all()
        assert (self.wire.hazards, round(self.wire.chips[0].chip.current_ma(470))) == ([], 10)


@pytest.mark.parametrize("adapter", ["mixed", "single-address", "smbus"])
def test_each_new_blink_runs_within_three_milliseconds_with_the_rest_of_the_frame(adapter):
    bench = Bench(adapter=adapter)
    bench.post(0.5, b"")
    for count, (t, period_s) in enumerate([(0.7, 1), (5.3, 0.25)], 1):
        bench.post(t, blink(period_s))
        bench.run(t + 0.003)
        assert (bench.wire.free_at < t + 0.003, bench.pulses) == (True, [count, 0])
        bench.heard.clear()
        bench.assert_blinks(t + 0.003, period_s)
        bench.post(t + 4.2, blink(period_s))
        bench.run(t + 4.3)
        assert ([each for each in bench.heard if not each.messages[-1].read], bench.lost) == ([], [])


def test_the_chip_is_still_in_its_group_after_the_reset():
    bench = Bench()
    bench.post(0.5, blink(1))
    bench.run(0.6)
    answering = [
        [each for each in range(0x62, 0x70) if pin.start(each, True, 0.6)] for pin in bench.wire.chips
    ]
    assert answering == [[0x6F], [0x6F]]


@pytest.mark.parametrize(("attached_at", "pulses"), [(5, 1), (12, 0)])
def test_a_blink_that_is_armed_ahead_causes_a_reset_only_if_it_is_needed_too_soon(attached_at, pulses):
    bench = Bench()
    bench.post(0.5, blink(1, channels=0))
    bench.post(attached_at, blink(1))
    bench.assert_blinks(attached_at + 0.01, 1)
    assert bench.pulses == [pulses, 0]


def test_a_shared_line_is_not_pulsed_for_a_blink():
    bench = Bench(lines=(5, 5))
    bench.post(0.5, blink(1))
    assert ([bench.light(t)[0] for t in (0.6, 0.9, 1.2)], bench.pulses) == ([0, 0, 0], [0, 0])


@pytest.mark.parametrize("reserved", [[], [0x6B]])
def test_at_the_start_the_line_is_used_in_place_of_the_software_reset(reserved):
    bench = Bench(programs={"d0": blink(1)}, reserved=reserved)
    bench.post(0.1, blink(1))
    bench.assert_blinks(0.11, 1)
    addresses = {message.address for each in bench.heard for message in each.messages}
    assert (bench.unready, bench.pulses, 0x6B in addresses) == ([], [1, 0], False)


@pytest.mark.parametrize("loses_power", [False, True])
@pytest.mark.parametrize("failing", range(8))
def test_a_failure_at_any_step_after_the_reset_is_mended(failing, loses_power):
    bench = Bench()
    transfer, after_the_reset = bench.wire.transfer, []

    def fail_once(messages, t):
        if bench.pulses[0]:
            after_the_reset.append(messages)
            if len(after_the_reset) == failing + 1:
                if loses_power:
                    bench.wire.chips[0].power_cycle(t)
                raise OSError(121, "no answer")
        return transfer(messages, t)

    bench.wire.transfer = fail_once
    bench.post(0.5, blink(1))
    bench.assert_blinks(0.7, 1)
    assert set(bench.lost) == {"d0"}
