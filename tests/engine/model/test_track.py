import math
import random
from dataclasses import fields

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from luxcue.model.track import Clip, Pass, Repeat, Track
from luxcue.values.time import TIME_EPSILON

ONCE = Pass(0, math.inf, 0, math.inf)


def clip(at, duration):
    return Clip(**dict.fromkeys(field.name for field in fields(Clip)) | {"at": at, "duration": duration})


# Quarters are exact in floats, so that brute force needs no allowance for rounding.
starts = st.integers(0, 24).map(lambda quarters: quarters / 4)
lengths = st.sampled_from([0.25, 0.5, 1, 1.25, 4, 4.25, 16, math.inf])
clips = st.builds(clip, starts, lengths)


def tracks_of(items):
    return st.lists(items, min_size=1, max_size=5).map(Track)


def repeats_of(items):
    return st.builds(Repeat, tracks_of(items), starts, lengths, lengths)


def brute_force(track, t, offset=0, cut=math.inf):
    spans = []
    for item in track.items:
        start = offset + item.at
        end = min(start + item.duration, cut)
        if not start <= t < end:
            continue
        if isinstance(item, Clip):
            spans.append((item, start, end))
            continue
        while start + item.period <= t:
            start += item.period
        spans += brute_force(item.track, t, start, min(start + item.period, end))
    return spans


@settings(derandomize=True, database=None, deadline=None, max_examples=80)
@given(tracks_of(clips | repeats_of(clips | repeats_of(clips))))
def test_the_active_clips_are_those_that_brute_force_finds_for_as_long_as_is_said(track):
    expected = {eighths / 8: brute_force(track, eighths / 8) for eighths in range(120)}
    for t in expected:
        layers, since, until = track.layers(t + TIME_EPSILON, ONCE)
        spans = [span[:3] for _, span in layers]
        assert since <= t < until
        assert all(spans == active for other, active in expected.items() if since <= other < until)


def test_the_active_clips_last_from_edge_to_edge():
    track = Track([clip(1, 4), clip(2, 1)])
    assert [track.layers(t, ONCE)[1:] for t in (0, 1, 2.5, 4, 9)] == [
        (-math.inf, 1),
        (1, 2),
        (2, 3),
        (3, 5),
        (5, math.inf),
    ]


@pytest.mark.parametrize("seed", range(5))
def test_deeply_nested_tracks_give_the_same_clips_in_any_order_of_times(seed):
    rng, track = random.Random(seed), Track([clip(0, 0.25)])
    for _ in range(9):
        repeat = Repeat(track, rng.choice([0, 0.25]), 2 * track.end, track.end)
        track = Track(rng.sample([repeat, clip(rng.choice([0, 0.5]), rng.choice([0.25, track.end]))], 2))
    start = rng.randrange(100)
    for eighths in [*range(start, start + 200), *rng.sample(range(int(8 * track.end)), 100)]:
        layers, _, _ = track.layers(eighths / 8 + TIME_EPSILON, ONCE)
        assert [span[:3] for _, span in layers] == brute_force(track, eighths / 8)
