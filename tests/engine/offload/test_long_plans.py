"""Plans of clips that are dropped because they are covered, and of sequences that repeat very many times."""

import random

import pytest

import luxcue
from luxcue.offload.run_time import RunTime
from luxcue.output.plan import plan_timeline
from tests.support.simulation import i2c_rig

TLC = i2c_rig(("tlc59108", 0x40))
TCA = i2c_rig(("tca6507", 0x45, {"oscillator": "32kHz"}))
FADE = {"target": "f0[0]", "effect": "fade", "duration": 1}


def rows(rig, from_=0, **keys):
    """The mode, the seconds and the seconds in hardware of each clip."""
    _, clips = plan_timeline(luxcue.Show(rig, **keys)._model, from_)
    return [(row["mode"], row["seconds"], pytest.approx(row["hardware_seconds"], abs=1e-3)) for row in clips]


def nested(innermost, depth, beside=(), **keys):
    """Each sequence plays the one before it twice."""
    plays = [{"sequence": f"s{n}", "repeat": 2, **keys} for n in range(depth)]
    sequences = {"s0": innermost} | {f"s{n + 1}": [play, *beside] for n, play in enumerate(plays[:-1])}
    return {"sequences": sequences, "timeline": [plays[-1]]}


def test_a_covered_clip_plays_to_the_end_of_the_show():
    timeline = [{"target": "f0", "effect": "solid", "at": 5 * n, "fade_in": 1} for n in range(6)]
    later = [("streamed", 25 - 5 * n, 0) for n in range(5)]
    assert rows(TLC, duration=30, timeline=timeline) == [("partly", 30, 1), *later]
    assert [seconds for _, seconds, _ in rows(TLC, 18, duration=30, timeline=timeline)] == [12] * 4 + [10, 5]


def test_a_plan_from_part_way_counts_parts_of_passes():
    sequences = {"s": {"duration": 4, "clips": [FADE, FADE | {"at": 2, "duration": 9}]}}
    timeline = [{"sequence": "s", "repeat": 10, "at": 1, "duration": 38.5}]
    assert [seconds for _, seconds, _ in rows(TLC, 5.5, sequences=sequences, timeline=timeline)] == [
        8.5,
        16.5,
    ]


@pytest.mark.parametrize("rig", [TLC, TCA])
@pytest.mark.parametrize("keys", [{}, {"at": 0.5}])
def test_nested_sequences_are_planned_to_their_end(rig, keys):
    assert rows(rig, **nested([FADE], 30, **keys)) == [("hardware", 2**30, 2**30)]


def test_each_level_of_nesting_can_take_time_from_the_chip():
    """Each of the 2^19 playings of the second sequence starts with a clip over one of its two fades."""
    cover = {"target": "f0[0]", "effect": "solid", "duration": 1}
    assert rows(TLC, **nested([FADE], 20, [cover]))[0] == ("partly", 2**20, 2**19)


def test_clips_during_and_after_a_long_repeat_are_planned():
    blink = {"target": "f0[1]", "effect": "blink", "period": 0.5, "duration": 100, "offload": "prefer"}
    cover = {"target": "f0[0]", "effect": "solid", "at": 300_000, "duration": 50_000}
    timeline = [{"sequence": "s", "repeat": 10**6}, cover, blink | {"at": 10**6 + 20}]
    assert rows(TLC, sequences={"s": [FADE]}, timeline=timeline) == [
        ("partly", 10**6, 950_000),
        ("steady", 50_000, 0),
        ("hardware", 100, 100),
    ]


def test_sequences_with_different_periods_repeat_together():
    """In each 58 s, the cover hides the first of 29 fades and no part of the others."""
    cover = {"target": "f0[0]", "effect": "solid", "duration": 1}
    sequences = {"a": {"duration": 2, "clips": [FADE]}, "b": {"duration": 29, "clips": [cover]}}
    timeline = [{"sequence": "a", "repeat": 29 * 10**5}, {"sequence": "b", "repeat": 2 * 10**5}]
    assert rows(TLC, sequences=sequences, timeline=timeline)[0] == ("partly", 29 * 10**5, 28 * 10**5)


def test_a_blink_whose_first_flashes_are_streamed_is_still_in_hardware():
    blink = {"target": "f0[0]", "effect": "blink", "period": 1, "duration": 10}
    keys = {"sequences": {"s": {"duration": 12, "clips": [blink]}}}
    timeline = [{"sequence": "s", "repeat": 10**5, "at": 20}]
    # The first playing starts as the counter becomes ready, and is on the chip from its start.
    assert rows(TLC, **keys, timeline=timeline) == [("hardware", 10**6, 10 + 9.5 * (10**5 - 1))]


def test_a_fade_goes_on_beside_passes_that_are_skipped():
    flicker = [{"target": "f0[1]", "effect": "solid", "duration": 0.005, "at": 0.005}]
    timeline = [FADE | {"duration": 16}, {"sequence": "s", "repeat": 1600}]
    assert rows(TCA, sequences={"s": flicker}, timeline=timeline)[0] == ("hardware", 16, 16)


def test_the_fade_in_of_a_clip_beside_a_repeat_is_not_copied_beyond_its_end():
    step = {"target": "f0[1]", "effect": "solid", "duration": 1}
    timeline = [{"target": "f0[0]", "effect": "solid", "fade_in": 5000}, {"sequence": "s", "repeat": 10**5}]
    assert rows(TLC, sequences={"s": [step]}, timeline=timeline, duration=10**5)[0] == ("partly", 10**5, 5000)


def test_the_wait_for_a_blink_to_be_armed_is_not_copied():
    blink = {"target": "f0[0]", "effect": "blink", "offload": "prefer"}
    step = {"target": "f0[1]", "effect": "solid", "duration": 0.1}
    timeline = [
        blink | {"period": 1, "duration": 5},
        blink | {"period": 0.5, "at": 5, "duration": 10**4},
        {"sequence": "s", "repeat": 10**5, "at": 5},
    ]
    _, clips = plan_timeline(luxcue.Show(TLC, sequences={"s": [step]}, timeline=timeline)._model)
    assert 11 < clips[1]["seconds"] - clips[1]["hardware_seconds"] < 12


@pytest.mark.parametrize("seed", range(10))
def test_run_time_is_that_of_copying_each_second(seed):
    rng, run_time, seconds = random.Random(seed), RunTime(), []
    for _ in range(30):
        now = len(seconds)
        if now and rng.random() < 0.3:
            period, length = rng.randint(1, now), rng.randint(1, 50)
            run_time.repeat(now, now + length, period)
            for _ in range(length):
                seconds.append(seconds[-period])
        else:
            running = rng.randint(1, 3)
            run_time.add(now, now + running)
            seconds += [1] * running + [0] * rng.randint(0, 3)
    assert run_time.total == sum(seconds)
