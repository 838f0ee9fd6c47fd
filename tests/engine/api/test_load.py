"""`Player.load`."""

import os
import threading
import time

import pytest
from pytest import approx

import luxcue
from luxcue_backends.buses.i2c.bus import I2cBus
from luxcue_backends.buses.i2c.link import I2cLink
from tests.support.simulation import i2c_rig, simulate

CHIP = ("tlc59108", 0x40)
STEP = 1 / 256


def solid(level, rig=None, **keys):
    clip = {"target": "all", "effect": "solid", "level": level}
    return luxcue.Show(rig or i2c_rig(CHIP), timeline=[clip], **keys)


def ramp(seconds=10, **keys):
    clip = {"target": "all", "effect": "fade", "duration": seconds}
    return luxcue.Show(i2c_rig(CHIP), timeline=[clip], **keys)


def two_buses(address):
    rig = i2c_rig(CHIP)
    rig["buses"]["other"] = {"type": "i2c", "device": "/dev/i2c-92"}
    rig["devices"]["far"] = {"type": "tlc59108", "bus": "other", "address": address}
    rig["fixtures"]["far"] = {"device": "far", "count": 8, "gamma": 1}
    rig["groups"]["all"].append("far")
    return rig


def sample_each_transfer(wire):
    levels = []
    wire.observer = lambda _: levels.append(wire.chips[0].light(wire.free_at)[0])
    return levels


def test_only_a_changed_bus_is_opened_again_and_the_other_never_dips():
    with simulate(solid(0.5, two_buses(0x40))) as simulation:
        simulation.at(1)
        before, levels = simulation.player._engine._outputs.links, sample_each_transfer(simulation.wire())
        simulation.player.load(solid(0.75, two_buses(0x41)))
        assert simulation.at(3) == approx([0.75] * 16, abs=STEP)
        after = simulation.player._engine._outputs.links
        assert (after["main"] is before["main"], after["other"] is before["other"]) == (True, False)
        assert min(levels) >= 0.5
        assert not any(before["other"].simulated_light(simulation.runner.now()))


@pytest.mark.parametrize("failing", [(I2cBus, "open"), (I2cLink, "start")])
@pytest.mark.parametrize("node", ["/dev/i2c-92", "/dev/i2c-93"])
def test_a_rig_that_cannot_be_opened_leaves_the_old_show_playing(monkeypatch, failing, node):
    old, rig, works = solid(0.5, two_buses(0x40)), two_buses(0x41), getattr(*failing)
    rig["buses"]["other"]["device"] = node

    def fail_once(*_, **__):
        monkeypatch.setattr(*failing, works)
        raise luxcue.DeviceError("not there")

    with simulate(old) as simulation:
        simulation.at(1)
        monkeypatch.setattr(*failing, fail_once)
        with pytest.raises(luxcue.DeviceError, match="not there"):
            simulation.player.load(solid(1, rig))
        assert simulation.at(2) == approx([0.5] * 16, abs=STEP)
        simulation.player.master = 0.5
        assert simulation.at(3) == approx([0.25] * 16, abs=STEP)
        assert (simulation.player.show, simulation.player.time) == (old, approx(3))


@pytest.mark.parametrize(("seconds", "from_", "place"), [(20, None, 4), (3, None, 0), (20, "7s", 7)])
def test_the_place_in_the_pass_is_kept_if_there_is_one(seconds, from_, place):
    with simulate(ramp(loop=True)) as simulation:
        simulation.at(24)
        simulation.player.load(ramp(seconds), from_=from_)
        assert simulation.at(25)[0] == approx((place + 1) / seconds, abs=2 * STEP)


def test_the_duration_runs_on_through_a_reload_and_starts_again_with_from():
    with simulate(solid(1), duration=5) as simulation:
        for from_, end in [(None, 5), (0, 10)]:
            simulation.at(2)
            simulation.player.load(solid(0.5), from_=from_)
            assert simulation.player.wait()
            assert simulation.runner.now() - simulation.epoch == approx(end, abs=0.01)


def cue_show(cues, steps):
    show = luxcue.Show(i2c_rig(CHIP))
    for name in cues:
        show.add_cue(name, [{"target": f"f0[{'abc'.index(name)}]", "effect": "fade", "duration": 10}])
    show.add_cuelist("main", [{"cue": "c", "number": number} for number in steps])
    return show


def test_controls_cues_and_steps_that_still_exist_carry_on():
    with simulate(cue_show("abc", [1, 2])) as simulation:
        player = simulation.player
        player.start("a", level=0.5)
        player.start("b")
        player.go_to(2)
        simulation.at(4)
        player.master, player.speed, player.tempo, player.paused, player.blackout = 0.5, 2, 90, True, True
        player.load(cue_show("ac", [1, 1.5, 2]))
        assert (player.master, player.speed, player.tempo) == (0.5, 2, 90)
        assert (player.paused, player.blackout, player.cues, player.steps) == (
            True,
            True,
            ("a",),
            {"main": 2},
        )
        player.blackout = player.paused = False
        assert simulation.at(6)[:3] == approx([0.8 * 0.25, 0, 0.8 * 0.5], abs=2 * STEP)


def test_an_edited_tempo_counts_unless_the_operator_has_set_one():
    with simulate(solid(1, tempo=100)) as simulation:
        simulation.player.load(solid(1, tempo=140))
        assert simulation.player.tempo == 140


def test_a_new_blink_on_a_kept_chip_is_armed_without_a_hazard():
    blink = luxcue.Show(i2c_rig(CHIP), timeline=[{"target": "all", "effect": "blink", "period": 0.5}])
    with simulate(solid(0.5)) as simulation:
        simulation.at(1)
        simulation.player.load(blink, from_=0)
        assert [round(simulation.at(t)[0]) for t in (1.1, 1.35, 1.6, 1.85)] == [1, 0, 1, 0]
        simulation.at(30)
        assert simulation.wire().hazards == []


def pass_time(simulation, seconds):
    """The runner's `wait` stops at the show's end, but real time goes on."""
    simulation.runner._now += seconds
    simulation.player.wait(0)


def test_a_show_that_has_ended_goes_dark_while_its_player_is_open():
    with simulate(solid(0.5, duration=1)) as simulation:
        assert simulation.player.wait()
        pass_time(simulation, 0.04)
        assert simulation.player.light()[0] == 0.5
        pass_time(simulation, 0.02)
        assert simulation.player.light()[0] == 0


def test_a_show_follows_one_that_has_ended_with_no_dark_frame():
    with simulate(solid(0.5, duration=1)) as simulation:
        assert simulation.player.wait()
        levels = sample_each_transfer(simulation.wire())
        pass_time(simulation, 0.04)
        simulation.player.load(solid(0.75), from_=0)
        assert (simulation.at(2)[0], min(levels)) == (0.75, 0.75)


def test_a_wait_in_another_thread_outlasts_a_load():
    with luxcue.Player(solid(0.5), sim=True) as player:
        waiter = threading.Thread(target=player.wait)
        waiter.start()
        player.load(solid(1))
        waiter.join(0.1)
        assert waiter.is_alive()
        player.load(ramp(0.05), from_=0)
        waiter.join(10)
        assert not waiter.is_alive()


def test_a_hung_bus_does_not_stop_a_load_and_catches_up_when_it_is_freed(monkeypatch):
    monkeypatch.setattr("luxcue.output.thread_runner._HUNG_S", 0.1)
    hung, freed = threading.Event(), threading.Event()
    with luxcue.Player(solid(0.5, two_buses(0x40)), sim=True) as player:
        links = player._engine._outputs.links
        works = links["main"].port.transfer
        links["main"].port.transfer = lambda messages: (hung.set(), freed.wait(), works(messages))[-1]
        player.master = 0.5
        hung.wait()
        player.load(solid(0.75, two_buses(0x40)), from_=0)
        for link in (links["other"], links["main"]):
            while link.simulated_light(time.monotonic())[0] != 0.75:
                time.sleep(0.005)
            freed.set()


def test_a_midi_port_stays_open_and_follows_the_new_triggers(tmp_path):
    def pads(note):
        show = cue_show("ac", [1])
        show.add_trigger(note=note, cue="a", mode="hold")
        return show

    def play(message, cues):
        cable.write(bytes.fromhex(message))
        deadline = time.monotonic() + 5
        while player.cues != cues:
            assert time.monotonic() < deadline
            time.sleep(0.005)

    os.mkfifo(fifo := tmp_path / "midi")
    with luxcue.Player(pads(60), sim=True, midi=fifo) as player, fifo.open("wb", buffering=0) as cable:
        play("90 3c 7f", ("a",))
        player.load(pads(61))
        assert player.cues == ("a",)
        play("80 3c 00", ())
        play("90 3d 7f", ("a",))
