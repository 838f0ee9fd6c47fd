"""`seed: auto`, and the `noise` wave."""

import numpy as np
import pytest
from pytest import approx

import luxcue
from tests.support.live_shows import perform, solid
from tests.support.shows import YEAR, rig_of, strip

RIG = rig_of(2, a={}, b={"channel": 1})
CANDLE = {"target": "a", "effect": "candle", "depth": 1}
NOISE = solid({"wave": "noise", "period": 0.3}, "a")
RANDOM_CLIPS = pytest.mark.parametrize(
    "clip", [CANDLE, NOISE, {"target": "a", "effect": "twinkle", "seed": "auto", "density": 1, "period": 0.7}]
)


def played(*clips, seconds=6, **keys):
    return perform(luxcue.Show(RIG, timeline=list(clips), **keys), duration=seconds)


def differ(one, other):
    return np.abs(one - other).mean() > 0.01


@RANDOM_CLIPS
def test_two_clips_differ_and_each_run_is_the_same(clip):
    light = played(clip, clip | {"target": "b"})
    assert differ(*light.T)
    assert np.array_equal(light, played(clip, clip | {"target": "b"}))


def test_two_clips_on_one_target_differ():
    assert differ(played(CANDLE), played(CANDLE, CANDLE))


def test_a_fixed_seed_repeats():
    light = played(CANDLE | {"seed": 7}, CANDLE | {"seed": 7, "target": "b"}, loop=True, duration=3)
    assert np.array_equal(*light.T)
    assert light[:300] == approx(light[300:], abs=1e-5)


def test_other_clips_do_not_change_a_seed():
    assert np.array_equal(
        played(CANDLE)[:, 0], played(CANDLE | {"target": "b"}, solid(target="b"), CANDLE)[:, 0]
    )


@RANDOM_CLIPS
def test_a_clip_that_spans_a_loop_runs_on_as_if_there_were_no_loop(clip):
    assert played(clip, loop=True, duration=1.5) == approx(played(clip), abs=1e-5)


@RANDOM_CLIPS
def test_that_holds_for_a_repeated_sequence_in_a_loop(clip):
    keys = {"sequences": {"s": {"duration": 0.7, "clips": [clip]}}}
    looped = played({"sequence": "s", "repeat": "forever"}, loop=True, duration=2, **keys)
    assert looped == approx(played({"sequence": "s", "duration": 6}, sequences={"s": [clip]}), abs=1e-5)


@RANDOM_CLIPS
@pytest.mark.parametrize("part", [{"duration": 2.9}, {"at": 0.1}])
def test_any_other_clip_differs_from_pass_to_pass(clip, part):
    light = played(clip | part, loop=True, duration=3)
    assert differ(light[:300], light[300:])


def test_a_clip_spans_a_loop_if_it_fills_the_part_of_its_sequence_that_plays():
    sequences = {"s": {"duration": 5, "clips": [CANDLE | {"duration": 3}]}}
    looped = played({"sequence": "s"}, loop=True, duration=2, sequences=sequences)
    assert looped == approx(played({"sequence": "s"}, sequences={"s": [CANDLE | {"duration": 6}]}), abs=1e-5)


def test_a_clip_that_starts_late_does_not_span_a_loop_however_long_it_is():
    late = CANDLE | {"at": 1, "duration": 5}
    assert played(late, loop=True, duration=3)[:300] == approx(played(late)[:300], abs=1e-5)


def test_a_seek_gives_the_light_that_playing_would():
    show = luxcue.Show(RIG, timeline=[CANDLE, CANDLE | {"target": "b", "at": 1}], loop=True, duration=3)
    assert perform(show, (0, "seek", {"time": 7}), duration=1) == approx(
        perform(show, duration=8)[700:], abs=1e-5
    )


def test_each_start_of_a_cue_differs_whenever_it_comes_and_so_does_each_cue():
    show = luxcue.Show(RIG, cues={"x": CANDLE, "y": CANDLE})

    def starts(*times, cue="x"):
        light = perform(show, *((at, "start", {"cue": cue}) for at in times))[:, 0]
        return np.array([light[100 * at :][:200] for at in times])

    assert differ(*starts(0, 3))
    assert starts(0, 3) == approx(starts(2, 7), abs=1e-5)
    assert differ(starts(0), starts(0, cue="y"))


@pytest.mark.parametrize("clip", [CANDLE, NOISE])
def test_fixtures_of_a_stagger_differ(clip):
    assert differ(*played(clip | {"target": ["a", "b"], "stagger": {"each": 0, "by": "fixture"}}).T)


@pytest.mark.parametrize("start", [0, YEAR])
def test_noise_starts_at_the_first_stop_and_moves_smoothly_through_its_range(start):
    show = luxcue.Show(RIG, timeline=[solid({"wave": "noise", "period": 1, "range": [0.75, 0.25]}, "a")])
    assert show.render(0)[0] == 0.75
    quarters = np.array([show.render(start + step / 4)[0] for step in range(801)])
    knots = quarters[::4]
    assert 0.25 <= knots.min() < 0.27 < 0.73 < knots.max() <= 0.75
    assert quarters[1::4] == approx(knots[:-1] + np.diff(knots) * (3 / 16 - 2 / 64), abs=1e-6)


def test_each_pixel_of_a_stagger_has_the_same_noise_at_its_own_time():
    noise = {"wave": "noise", "period": 0.4, "range": [0, 1, 0.25, 0.5]}
    light = perform(strip(200, timeline=solid(noise, stagger=0.01)), duration=3)
    assert light[299] == approx(light[299:99:-1, 0], abs=1e-5)
    assert np.ptp(light[299]) > 0.2


def test_two_noises_of_one_clip_differ():
    noise = {"wave": "noise", "period": 0.3}
    light = played({"target": ["a", "b"], "effect": "solid", "colors": [noise, noise]})
    assert differ(*light.T)


def test_a_wave_in_beats_follows_the_tempo_while_its_effect_keeps_to_seconds():
    clip = {
        "target": "a",
        "effect": "blink",
        "period": 4,
        "at": 1,
        "level": {"wave": "saw", "period": "8 beats"},
    }
    light = perform(luxcue.Show(RIG, timeline=[clip]), (0, "tempo", {"bpm": 60}), (2, "tempo", {"bpm": 240}))
    assert light[[200, 250, 299, 300], 0] == approx([1 / 8, 3 / 8, 4.96 / 8, 0])
