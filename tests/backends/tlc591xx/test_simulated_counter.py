from itertools import permutations

import pytest

from luxcue_backends.tlc591xx.simulator import HAZARDS_KEPT, Tlc591xxSimulator
from tests.support.i2c_bench import Bench

ATTACH, DETACH = "14 03", "14 02"
BLINK = ("01 20", "12 40", "13 17")  # on for a quarter of each second
ON = 0.5  # PWM0


def after_reset(*messages, phase=0.0):
    bench = Bench(Tlc591xxSimulator("tlc59116", 0x60, phase=phase))
    bench.send("a5 5a", to=0x6B)
    bench.send("00 01")
    for message in ("02 80", *messages):
        bench.send(message, at=0.001)
    return bench


def causes(bench):
    return [hazard.cause for hazard in bench.chip.hazards]


def second_from(bench, t):
    return [bench.light(t + eighths / 8)[0] for eighths in (1, 3, 5, 7)]


@pytest.mark.parametrize("order", list(permutations(BLINK)))
def test_a_blink_set_straight_after_a_reset_is_safe_in_any_order(order):
    bench = after_reset(*order, ATTACH)
    assert second_from(bench, 0) == second_from(bench, 1e7) == [ON, 0, 0, 0]
    assert causes(bench) == []


def test_phase_puts_a_chip_out_of_step():
    assert second_from(after_reset(*BLINK, ATTACH, phase=0.25), 0) == [0, 0, 0, ON]


def test_raising_and_rewriting_are_harmless():
    bench = after_reset(*BLINK, ATTACH)
    bench.send(*BLINK, at=1)
    bench.send("12 80", "13 2f", at=2)
    assert (second_from(bench, 2), second_from(bench, 3), causes(bench)) == ([ON] * 4, [0] * 4, [])


def test_lowering_grppwm_while_dimming_flashes_for_one_period():
    bench = after_reset(ATTACH)
    lowered = bench.send("12 40", at=1)
    assert [bench.light(lowered + ms / 1000)[0] for ms in (5.2, 5.3)] == [ON, ON / 4]
    [hazard] = bench.chip.hazards
    assert hazard.time == lowered
    assert "flash" in hazard.cause


@pytest.mark.parametrize(("wait_s", "hazards"), [(0.005, 1), (0.006, 0)])
def test_a_flash_hits_a_channel_attached_within_the_period(wait_s, hazards):
    bench = after_reset()
    bench.send(ATTACH, at=bench.send("12 40", at=1) + wait_s)
    assert len(causes(bench)) == hazards


@pytest.mark.parametrize("darken", [DETACH, "02 00"])
def test_lowering_is_safe_in_the_transaction_that_takes_the_last_lit_channel_away(darken):
    bench = after_reset(ATTACH)
    bench.send("12 00", darken, at=1)
    assert causes(bench) == []


def test_grppwm_zero_is_fully_on():
    bench = after_reset("12 00")
    bench.send(ATTACH, at=20)
    assert bench.light(99)[0] == ON
    [cause] = causes(bench)
    assert "GRPPWM is 0" in cause


@pytest.mark.parametrize(
    ("before", "change", "expected"),
    [
        (("12 40", "13 17"), "01 20", "blink mode was entered"),
        (("01 20", "12 40", "13 2f"), "13 17", "GRPFREQ was lowered"),
        (("01 20", "12 80", "13 17"), "12 40", "GRPPWM was lowered"),
    ],
)
def test_a_late_blink_change_stalls_for_a_wrap_and_is_reported_once(before, change, expected):
    bench = after_reset(*before)
    bench.send(ATTACH, at=0.05)
    bench.send(change, at=0.2)
    bench.send("03 01", at=1)
    assert (second_from(bench, 10), second_from(bench, 11)) == ([ON] * 4, [ON, 0, 0, 0])
    [cause] = causes(bench)
    assert expected in cause


@pytest.mark.parametrize(("wait_s", "hazards"), [(10.6, 1), (11, 0)])
def test_a_stall_hits_a_channel_attached_within_the_wrap(wait_s, hazards):
    bench = after_reset()
    bench.send(ATTACH, at=bench.send(*BLINK, at=1) + wait_s)
    assert len(causes(bench)) == hazards


def test_only_a_reset_cuts_a_stall_short():
    bench = after_reset()
    bench.send(*BLINK, at=1)
    bench.send("01 00", ATTACH, at=2)
    assert len(causes(bench)) == 1
    bench.send("a5 5a", to=0x6B, at=3)
    bench.send("00 01")
    bench.send("02 80", *BLINK, ATTACH, at=3.001)
    assert (second_from(bench, 3), len(causes(bench))) == ([ON, 0, 0, 0], 1)


def test_only_the_latest_hazards_are_kept():
    bench = after_reset(ATTACH)
    for grppwm in range(254, 0, -1):
        last = bench.send(f"12 {grppwm:02x}")
    assert (len(bench.chip.hazards), bench.chip.hazards[-1].time) == (HAZARDS_KEPT, last)
