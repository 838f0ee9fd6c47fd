import math

import pytest

from tests.support.shows import YEAR, levels, strip


def solid(level=1, **keys):
    return {"effect": "solid", "level": level, **keys}


def on_bar(*clips, **keys):
    return strip(timeline=[{"target": "bar", **clip} for clip in clips], **keys)


STEPS = {"steps": [solid(0.25, duration=1), solid(0.5, at=1, duration=1)]}


def test_a_clip_is_active_from_its_start_until_just_before_its_end():
    assert levels(on_bar(solid(at=1, duration=2)), 0.999, 1, 2.999, 3) == [0, 1, 1, 0]


@pytest.mark.parametrize("fps", [30, 100, 29.97])
@pytest.mark.parametrize("first", [0, 100_000_000])
def test_a_clip_one_frame_long_lights_exactly_that_frame(fps, first):
    show = on_bar(*(solid(at=(first + k) / fps, duration=1 / fps) for k in range(0, 200, 2)), fps=fps)
    assert levels(show, *((first + k) / fps for k in range(200))) == [1, 0] * 100


def test_edges_that_are_sums_of_tenths_fall_on_their_frames():
    show = on_bar(solid(duration=0.1), *[solid(at="+200ms", duration=0.1)] * 49)
    assert levels(show, *(k / 10 for k in range(100))) == [1, 0] * 50


def test_a_plus_counts_from_the_previous_clips_start():
    show = on_bar(solid(0.25, at="+1s"), solid(0.5, at="+2s"), solid(1, at="+2 beats"))
    assert levels(show, 0.9, 1, 2.9, 3, 3.9, 4) == [0, 0.25, 0.25, 0.5, 0.5, 1]


def test_beats_are_counted_at_the_shows_tempo():
    assert on_bar(solid(at="1 bar", duration="2 beats"), tempo=90).duration == pytest.approx(4)


def test_a_show_lasts_to_its_last_end_unless_it_says_otherwise():
    assert on_bar(solid(at=5, duration=2), solid(duration=1)).duration == 7
    assert on_bar(solid(duration=2), solid()).duration == math.inf
    assert on_bar(solid(), duration="30s").duration == 30
    assert on_bar().duration == 0


def test_a_shows_duration_cuts_a_clip_without_hurrying_it():
    assert levels(on_bar({"effect": "fade", "duration": 4}, duration=2), 1, 2) == [0.25, 0]


def test_a_clip_with_no_duration_lasts_to_the_shows_end():
    assert levels(on_bar({"effect": "fade", "at": 2}, duration=6), 3, 5) == [0.25, 0.75]


def test_a_clip_that_starts_after_the_shows_end_never_plays():
    assert levels(on_bar({"effect": "fade", "at": 3}, duration=2, loop=True), 1, 3.5) == [0, 0]


def test_a_loop_starts_again_at_the_shows_end():
    show = on_bar({"effect": "fade", "duration": 2}, duration=4, loop=True)
    assert levels(show, 1, 3, 4, 5, YEAR + 0.5, YEAR + 3) == [0.5, 0, 0, 0.5, 0.25, 0]


def test_a_loop_of_tenths_keeps_its_edges_for_a_year():
    show = on_bar(solid(duration=0.1), duration=0.3, loop=True)
    for first in (0, round(YEAR * 10)):
        assert levels(show, *((first + k) / 10 for k in range(300))) == [1, 0, 0] * 100


def test_a_loop_with_no_end_or_no_clips_does_no_harm():
    assert levels(on_bar(solid(at=1), loop=True), 0, YEAR) == [0, 1]
    assert levels(on_bar(loop=True), 0, 1) == [0, 0]


def test_a_sequence_repeats_and_then_ends():
    show = on_bar({"sequence": "steps", "at": 1, "repeat": 2}, sequences=STEPS)
    assert levels(show, 0, 1, 2, 3, 4, 5) == [0, 0.25, 0.5, 0.25, 0.5, 0]
    assert show.duration == 5


@pytest.mark.parametrize("forever", ["forever", math.inf])
def test_a_sequence_can_repeat_forever(forever):
    show = on_bar({"sequence": "steps", "repeat": forever}, sequences=STEPS)
    assert levels(show, YEAR, YEAR + 1) == [0.25, 0.5]
    assert show.duration == math.inf


def test_a_duration_cuts_a_sequence_where_it_is_played():
    show = on_bar({"sequence": "steps", "repeat": "forever", "duration": 2.5}, sequences=STEPS)
    assert levels(show, 2.4, 2.5) == [0.25, 0]


@pytest.mark.parametrize(("period", "expected"), [(1.5, [0.5, 0.25, 0.25, 0]), (3, [0.5, 0.5, 0, 0.25])])
def test_a_sequences_own_duration_is_its_period(period, expected):
    show = on_bar(
        {"sequence": "s", "repeat": 2}, sequences={"s": {"duration": period, "clips": STEPS["steps"]}}
    )
    assert levels(show, 1, 1.5, 2, 3) == expected


def test_an_effects_time_starts_again_with_each_playing():
    show = on_bar({"sequence": "s", "repeat": 3}, sequences={"s": [{"effect": "fade", "duration": 2}]})
    assert levels(show, 0.5, 2.5, 5) == [0.25, 0.25, 0.5]


def test_sequences_nest_in_any_order_of_definition():
    outer = [{"sequence": "steps", "repeat": 2}, solid(at="+4s", duration=1)]
    show = on_bar({"sequence": "outer", "repeat": 2}, sequences={"outer": outer, **STEPS})
    assert levels(show, *range(11)) == [0.25, 0.5, 0.25, 0.5, 1] * 2 + [0]


def test_a_target_given_at_use_serves_the_clips_that_name_none():
    show = strip(3, sequences={"s": [solid(0.5), solid(1, target="bar[2]")]})
    show.add(sequence="s", target="bar[0]")
    show.add(sequence="s", target="bar[1]", at=1)
    assert [show.render(t).tolist() for t in (0, 1)] == [[0.5, 0, 1], [0.5, 0.5, 1]]
