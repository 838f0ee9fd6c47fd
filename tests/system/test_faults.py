"""Loose cables and brown-outs do not stop the show."""

import errno
import logging
import random
import threading
import time
from contextlib import suppress

import numpy as np
import pytest

import luxcue
from luxcue_backends.buses.i2c.bus import I2cBus
from luxcue_backends.i2c import Chip, Layout
from tests.support.faults import FaultyI2c, FaultyShiftRegisters, report_nacks_as
from tests.support.simulation import i2c_rig, simulate

FRAME = 0.128  # the TCA6507's times are multiples of this
LOWERED = {"rext": 470, "current": "10mA"}
CHIPS = [
    ("tca6507", 0x45),
    ("tlc59108", 0x40, LOWERED),
    ("tlc59108f", 0x41),
    ("tlc59116", 0x60, LOWERED),
    ("tlc59116", 0x61),
]
PULSING, BLINKING = [0, 1], [23, 24]


def all_five(*, lines=False, **bus):
    rig = i2c_rig(*CHIPS, **bus)
    for name, key, line in [("d0", "enable", 4), ("d1", "reset", 4), ("d3", "reset", 5)] if lines else []:
        rig["devices"][name][key] = line
    rig["buses"]["wall"] = {"type": "spi", "device": "/dev/spidev91.0", "lat": 1, "sclk": 2, "sin": 3}
    rig["devices"]["panel"] = {"type": "tlc59482", "bus": "wall"}
    rig["fixtures"]["panel"] = {"device": "panel", "count": 16, "gamma": 1}
    show = luxcue.Show(rig, fps=1 / FRAME)
    show.add("pulse", target="f0[:2]", rise=1.024, hold=0.256, fall=1.024, rest=0.512)
    show.add("solid", target="f0[2:4]", level=0.4)
    show.add("blink", target="f3[:2]", period=0.5)
    show.add("breathe", target=["f1", "f2", "f3[2:]", "f4"], period=7)
    show.add("chase", target="panel", step=0.7, tail=3)
    return show


def assert_right(simulation, show, start):
    """For four frames from the first after `start`."""
    times = (np.ceil(start / FRAME) + np.arange(4)) * FRAME
    light = np.array([simulation.at(frame / show.fps) for frame in np.round(times / FRAME)])
    error = np.abs(light - [show.render(t) for t in times])
    allowed = np.repeat([0.5 / 15, 0.5 / 256, 0.5 / 65535], [7, 48, 16]) + 1e-5
    allowed[PULSING] = FRAME / 1.024 + 0.5 / 15  # a chip can be restarted up to a frame late
    allowed[BLINKING] = 1  # in hardware, a blink has a phase of its own
    assert (error <= allowed).all(), (start, np.flatnonzero((error > allowed).any(axis=0)))
    assert (light[:, BLINKING].min(), light[:, BLINKING].max()) == pytest.approx((0, 1), abs=1 / 256)
    assert simulation.player.faults == {}


@pytest.mark.parametrize("lines", [False, True], ids=["no lines", "reset lines"])
@pytest.mark.parametrize(("seed", "adapter"), [*enumerate(["mixed", "mixed", "single-address", "smbus"])])
def test_ten_thousand_faults_each_mended_within_two_seconds(seed, adapter, lines):
    chance, show, faults = random.Random(seed), all_five(adapter=adapter, lines=lines), 0
    with simulate(show) as simulation:
        wire, wall = simulation.wire(), simulation.player._engine._outputs.senders["wall"].link.wire
        chips, i2c, serial = list(wire.chips), FaultyI2c(wire, chance), FaultyShiftRegisters(wall, chance)
        t = 0.0
        while faults < 2500:
            count = chance.choice([1, 1, 2, 5, 40, 60])  # alone, or in a storm
            end = t + 0.03 * count + chance.uniform(0, 0.6)
            i2c.until = simulation.epoch + end
            for _ in range(count):
                simulation.at(t := t + chance.uniform(0, 0.03))
                faults += 1
                match chance.choice(["reset", "unplug", "plug", "bus", "chain reset", "chain calls"]):
                    case "reset":
                        chance.choice(chips).power_cycle(max(simulation.runner.now(), wire.free_at))
                    case "unplug" | "plug":
                        wire.chips[:] = [chip for chip in chips if chance.random() < 0.7]
                    case "bus":
                        i2c.failing, i2c.odds = chance.choice(i2c.KINDS), chance.choice([0.2, 1])
                    case "chain reset":
                        wall.chain.power_cycle(t)
                    case "chain calls":
                        serial.odds = chance.choice([0.01, 1])
            simulation.at(t := end)
            wire.chips[:], i2c.failing, serial.odds = chips, None, 0
            assert_right(simulation, show, t + 2 - FRAME)
            t += (
                2 + 4 * FRAME + chance.choice([0, 0, 0, 0, 0, 0, 0, 10])
            )  # at times, long enough to arm the blink
        assert wire.hazards == []


def test_a_silent_chip_is_set_aside_told_of_once_and_taken_back(caplog):
    caplog.set_level(logging.INFO, "luxcue")
    show = all_five()
    with simulate(show) as simulation:
        simulation.at(1)
        wire, heard = simulation.wire(), []
        wire.observer = heard.append
        silent = wire.chips.pop(1)
        times, light = simulation.record(3, 30)
        assert list(simulation.player.faults) == ["d1"]
        assert np.abs(light - [show.render(t) for t in times])[:, 15:23].max() <= 0.5 / 256 + 1e-6
        assert sum(transaction.nacked for transaction in heard) < 2.2 * 30
        wire.chips.insert(1, silent)
        assert_right(simulation, show, 31)
    broke, healed = caplog.messages
    assert "'d1' at 0x40 on /dev/i2c-91 does not answer" in broke
    assert "'d1' is set up again" in healed


@pytest.mark.parametrize("number", range(4))
def test_a_brown_out_is_found_while_the_player_sleeps_and_its_neighbours_are_let_be(number):
    show = luxcue.Show(i2c_rig(*CHIPS), timeline=[{"target": "all", "effect": "solid", "level": 0.4}])
    with simulate(show) as simulation:
        before, heard = simulation.at(5.5), simulation.listen()
        simulation.wire().chips[number].power_cycle(simulation.runner.now())
        assert simulation.at(5.6).tolist() != before.tolist()
        assert simulation.at(6.7).tolist() == before.tolist()
        assert {message.address for each in heard for message in each.messages} == {CHIPS[number][1]}


def test_a_chip_that_keeps_failing_does_not_flood_the_log(caplog):
    caplog.set_level(logging.INFO, "luxcue")
    with simulate(all_five()) as simulation:
        for second in range(0, 200, 2):
            simulation.at(second)
            simulation.wire().chips[3].power_cycle(max(simulation.runner.now(), simulation.wire().free_at))
    assert len(caplog.messages) == 9
    assert "keeps failing" in caplog.messages[-1]


@pytest.mark.parametrize("code", [errno.EREMOTEIO, errno.ENXIO, errno.EIO], ids=errno.errorcode.get)
def test_with_allow_missing_a_show_starts_without_a_chip_and_takes_it_in_later(monkeypatch, code):
    open_port, show = I2cBus._simulate, all_five()

    def without_one(bus, devices):
        port = open_port(bus, devices)
        del port.wire.chips[4]
        report_nacks_as(port.wire, code)
        return port

    monkeypatch.setattr(I2cBus, "_simulate", without_one)
    with pytest.raises(luxcue.DeviceError, match=r"'d4' .* does not answer"), simulate(show):
        pass
    with simulate(show, allow_missing=True) as simulation:
        assert (simulation.at(3.584)[7] > 0.9, list(simulation.player.faults)) == (True, ["d4"])
        port = simulation.player._engine._outputs.senders["main"].link.port
        port.wire.chips.append(port.chips[4])
        assert_right(simulation, show, 5)


def test_a_chip_that_dies_at_the_last_moment_keeps_no_other_lit():
    show = luxcue.Show(i2c_rig(*CHIPS), timeline=[{"target": "all", "effect": "solid"}])
    with simulate(show) as simulation:
        del simulation.wire().chips[0]
    assert not simulation.player.light()[7:].any()


@pytest.mark.parametrize("error", [OSError(errno.EIO, "no answer"), RuntimeError("a bug")], ids=repr)
def test_a_driver_that_fails_to_shut_down_keeps_no_other_chip_awake(error):
    class Failing(Chip):
        def shut_down(self, port):
            raise error

    with suppress(RuntimeError), simulate(luxcue.Show(i2c_rig(*CHIPS))) as simulation:
        link = simulation.player._engine._outputs.links["main"]
        link._chips["d2"] = Failing(0x41, 8, Layout([0]))
    asleep = [bool(link.port.read(address, 0) & 0x10) for _, address, *_ in CHIPS[1:]]
    assert asleep == [True, False, True, True]


def test_a_hung_bus_holds_up_no_other_and_not_the_exit(monkeypatch, caplog):
    monkeypatch.setattr("luxcue.output.thread_runner._HUNG_S", 0.5)
    show, hung, released = all_five(), threading.Event(), threading.Event()
    show.add("rainbow", target="panel", period=0.3)
    with luxcue.Player(show, sim=True) as player:
        main, wall = player._engine._outputs.senders.values()
        main.link.port.transfer = lambda messages: (hung.set(), released.wait())
        hung.wait()
        sent = wall.sent
        while wall.sent < sent + 3:
            time.sleep(0.01)
    released.set()
    assert not any(wall.link.simulated_light(0))
    assert "bus 'main' is hung" in caplog.text


def test_an_effect_that_fails_is_dropped_with_one_line_and_the_rest_plays_on(caplog, monkeypatch):
    monkeypatch.setattr("luxcue.effects.registry._from_users", {})

    @luxcue.effect
    def flaky(t, pixels, *, fault: str):
        return (
            [1, 1, 1]
            if t < 1
            else {"nan": lambda: [np.nan] * 3, "shape": lambda: [1, 1], "raise": lambda: 1 / 0}[fault]()
        )

    show = luxcue.Show(
        i2c_rig(CHIPS[1]), loop=True, duration=2, timeline=[{"target": "f0", "effect": "solid", "level": 0.5}]
    )
    for pixel, fault in enumerate(["nan", "shape", "raise"]):
        show.add(flaky(fault=fault), target=f"f0[{pixel}]")
    with simulate(show) as simulation:
        assert [simulation.at(t)[:4].tolist() for t in (0.5, 1.5, 2.5, 9)] == [
            [1, 1, 1, 0.5],
            *[[0.5] * 4] * 3,
        ]
    assert len(caplog.messages) == 3
