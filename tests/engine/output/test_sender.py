import threading

import numpy as np
import pytest

import luxcue
from luxcue.hal.link import Link, real_time
from luxcue.output.sender import QUEUE_LENGTH, Sender
from tests.support.simulation import fourteen, i2c_rig, simulate


def step(sender, now):
    sender.step(now, pytest.fail)
    return sender.due


DARK = np.zeros(4, np.float32)
NO_PROGRAM = bytes(32)


def test_of_the_frames_that_are_due_only_the_newest_is_sent():
    sender = Sender(Link(), [range(4)], [0], 0.01)
    for due in (1, 2, 3, 4):
        sender.post(due, DARK, NO_PROGRAM)
    assert step(sender, 0.5) == 1
    assert step(sender, 3.5) == 4
    assert (sender.sent, sender.skipped) == (1, 2)


def test_a_frame_is_late_once_half_an_interval_has_passed():
    sender = Sender(Link(), [range(4)], [0], 0.01)
    for due, delay in enumerate((0, 0.004, 0.006)):
        sender.post(due, DARK, NO_PROGRAM)
        step(sender, due + delay)
    assert (sender.sent, sender.late) == (3, 1)


def test_a_frame_replaces_those_queued_for_its_time_or_later():
    sender = Sender(Link(), [range(4)], [0], 0.01)
    for due in (1, 2, 3, 2):
        sender.post(due, DARK, NO_PROGRAM)
    assert [step(sender, now) for now in (1, 2)] == [2, np.inf]


def test_a_bus_that_takes_nothing_loses_its_oldest_frames():
    sender = Sender(Link(), [range(4)], [0], 0.01)
    for due in range(100):
        sender.post(due, DARK, NO_PROGRAM)
    assert step(sender, -1) == 100 - QUEUE_LENGTH


def test_a_sleeping_sender_is_woken_by_an_earlier_frame_and_by_stop():
    sender = Sender(Link(), [range(4)], [0], 0.01)
    thread = threading.Thread(target=sender.run, args=[pytest.fail], daemon=True)
    thread.start()
    for count in range(1, 200):
        sender.post(real_time() + 1000, DARK, NO_PROGRAM)
        sender.post(real_time(), DARK, NO_PROGRAM)
        while sender.sent < count:
            thread.join(1e-4)
    sender.stop()
    thread.join()
    assert sender.sent == 199


def test_a_slow_bus_skips_frames_and_never_falls_behind_or_delays_another():
    rig = i2c_rig(*fourteen(), speed="100kHz")
    rig["buses"]["quick"] = {"type": "i2c", "device": "/dev/i2c-92", "speed": "1MHz"}
    rig["devices"]["spare"] = {"type": "tlc59108", "bus": "quick"}
    rig["fixtures"] = {
        "slow": {"device": [f"d{n}" for n in range(14)], "order": "rgb", "count": 74},
        "quick": {"device": "spare", "order": "rgb", "count": 2},
    }
    show = luxcue.Show(rig | {"groups": {}})
    show.add("rainbow", target=["slow", "quick"], period=0.7)
    with simulate(show) as simulation:
        slow, quick = simulation.player._engine._outputs.senders.values()
        heard = simulation.listen()
        light = simulation.at(5)
        started = heard[-1].start - simulation.epoch
        assert (quick.sent, quick.skipped) == (501, 0)
        assert slow.skipped > 200
    newest_then = np.floor(started * 100 + 1e-6) / 100
    assert started > 4.95
    assert light[:224] == pytest.approx(show.render(newest_then)[:224], abs=0.5 / 256 + 1e-6)
