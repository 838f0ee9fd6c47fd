import errno
import random

import numpy as np
import pytest

import luxcue
from luxcue_backends.buses.i2c import host
from tests.support.simulation import fourteen, greys, i2c_rig, simulate


def two_looks(rig, first, second):
    show = luxcue.Show(rig, fps=10)
    show.add("solid", target="all", colors=greys(first), duration=1)
    show.add("solid", target="all", colors=greys(second), at=1, duration=1)
    return show


def test_only_what_changed_is_sent():
    show = two_looks(
        i2c_rig(("tlc59116", 0x60), ("tlc59116", 0x61)), [0.5] * 32, [0.5] * 19 + [0.25] + [0.5] * 12
    )
    with simulate(show) as simulation:
        heard = simulation.listen()
        simulation.at(1.9)
    [message] = heard[0].messages
    assert (message.address, message.data) == (0x61, bytes([0x85, 64]))  # PWM3 = 64/256
    assert heard[0].start == pytest.approx(simulation.epoch + 1)


@pytest.mark.parametrize(("adapter", "stops"), [("mixed", 1), ("single-address", 2), ("smbus", 4)])
def test_each_kind_of_adapter_gets_transfers_that_it_can_make(adapter, stops):
    levels = [0.5, 0, 0, 0, 0, 0, 0, 0.25] + [0] * 8 + [0.125, 0, 0, 0, 0, 0.75] + [0] * 10
    show = two_looks(i2c_rig(("tlc59116", 0x60), ("tlc59116", 0x61), adapter=adapter), [0], levels)
    with simulate(show) as simulation:
        heard = simulation.listen()
        assert simulation.at(1).tolist() == levels
        assert len(heard) == stops


@pytest.mark.parametrize("seed", range(5))
def test_any_change_on_fourteen_chips_takes_one_stop(seed):
    chance = random.Random(seed)
    levels = [chance.randrange(1, 257) / 256 if n % 4 == seed % 4 else 0 for n in range(224)]
    with simulate(two_looks(i2c_rig(*fourteen()), [0], levels)) as simulation:
        heard = simulation.listen()
        assert simulation.at(1).tolist() == levels
        assert len(heard) == 1


def test_after_a_failed_transfer_all_that_it_carried_is_sent_again():
    with simulate(two_looks(i2c_rig(("tlc59108", 0x40), ("tlc59108", 0x41)), [0], [0])) as simulation:
        link, wire = simulation.player._engine._outputs.senders["main"].link, simulation.wire()
        unplugged = wire.chips.pop()
        with pytest.raises(OSError, match=rf"\[Errno {errno.EREMOTEIO}\]"):
            link.write(np.arange(16, dtype=np.float32) / 16, 1.0)
        wire.chips.append(unplugged)
        link.write(np.zeros(16, np.float32), 2.0)  # the same as the last frame that is known to have arrived
        assert link.simulated_light(2.0) == [0] * 16


def test_the_simulated_bus_is_like_the_hosts_own(tmp_path, monkeypatch):
    (tmp_path / "i2c-91/of_node").mkdir(parents=True)
    (tmp_path / "i2c-91/name").write_text("Synopsys DesignWare I2C adapter\n")
    (tmp_path / "i2c-91/of_node/clock-frequency").write_bytes(bytes.fromhex("00061a80"))
    monkeypatch.setattr(host, "SYSFS", tmp_path)
    with simulate(
        two_looks(i2c_rig(*fourteen()[:2], speed=None), [0], [n / 32 for n in range(32)])
    ) as simulation:
        heard = simulation.listen()
        simulation.at(1)
        assert (simulation.wire().speed_hz, len(heard)) == (400_000, 2)


def test_a_real_bus_that_runs_too_fast_for_a_chip_is_refused(tmp_path, monkeypatch):
    (tmp_path / "i2c-91/of_node").mkdir(parents=True)
    (tmp_path / "i2c-91/of_node/clock-frequency").write_bytes((1_000_000).to_bytes(4, "big"))
    monkeypatch.setattr(host, "SYSFS", tmp_path)
    show = two_looks(i2c_rig(("tca6507", 0x45)), [0], [0])
    with pytest.raises(luxcue.DeviceError, match=r"1000 kHz is too fast for 'd0'.*i2c_arm_baudrate"):
        luxcue.Player(show).__enter__()
