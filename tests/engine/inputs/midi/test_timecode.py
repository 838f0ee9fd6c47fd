import random

import pytest
from pytest import approx

from tests.support.live_shows import live_show, solid
from tests.support.midi_bench import full_frame, midi_bench, quarter_frames


@pytest.fixture
def bench():
    with midi_bench(live_show(timeline=[solid()])) as bench:
        yield bench


def run(bench, since, position, seconds, *, speed=1, jitter=0):
    """Sends 25 fps code from `position`. Returns the time at which it has run for `seconds`."""
    chance = random.Random(1)
    for pair in range(round(seconds * 12.5)):
        whole, frames = divmod(round(25 * position) + 2 * pair, 25)
        for piece, message in enumerate(
            quarter_frames(whole // 3600, whole // 60 % 60, whole % 60, frames, 1)
        ):
            bench.send(message, at=since + (8 * pair + piece) / 100 / speed + chance.uniform(-jitter, jitter))
    bench.wait_until(since + seconds / speed)
    return since + seconds / speed


@pytest.mark.parametrize(
    ("rate", "label", "frames", "frame_s"),
    [
        (0, (1, 2, 3, 12), 3723 * 24 + 12, 1 / 24),
        (1, (0, 0, 10, 20), 270, 1 / 25),
        (3, (23, 59, 59, 28), 24 * 3600 * 30 - 2, 1 / 30),
        (2, (0, 1, 0, 2), 1800, 1001 / 30000),  # the label that follows 00:00:59;29
        (2, (0, 10, 0, 0), 17_982, 1001 / 30000),
        (2, (1, 0, 0, 0), 107_892, 1001 / 30000),
    ],
)
def test_quarter_frames_and_full_frames_at_every_rate(bench, rate, label, frames, frame_s):
    for piece, message in enumerate(quarter_frames(*label, rate)):
        bench.send(message, at=1 + piece * frame_s / 4)
    bench.wait_until(1 + 2 * frame_s)
    assert bench.player.time == approx((frames + 2) * frame_s, abs=1e-6)
    bench.send(full_frame(0, 0, 0, 0, rate), full_frame(*label, rate))
    bench.wait_until(5)
    assert bench.player.time == approx(frames * frame_s, abs=1e-6)


@pytest.mark.parametrize("speed", [1, 1.001, 0.9, 1.25])
def test_a_sender_that_jitters_and_runs_off_speed_is_followed_with_no_further_seek(bench, speed):
    run(bench, 1, 100, 20, speed=speed, jitter=0.002)
    assert bench.player.time == approx(120, abs=0.004)
    assert [action.name for action in bench.actions].count("seek") == 1


@pytest.mark.parametrize("place", [10, 101.2, 500])
def test_jumps_are_chased_and_the_beat_goes_with_them(bench, place):
    run(bench, run(bench, 0, 100, 2), place, 0.24)
    assert (bench.player.time, bench.beat) == approx((place + 0.24, 2 * (place + 0.24)))


def test_one_wrong_reading_is_ignored(bench):
    run(bench, run(bench, run(bench, 0, 100, 2), 162, 0.08), 102.08, 0.08)
    assert [action.arguments["time"] for action in bench.actions if action.name == "seek"] == [approx(100.07)]


def test_a_dropout_is_freewheeled_through_and_a_long_one_holds(bench):
    run(bench, 0, 100, 2)
    bench.wait_until(2.8)
    assert bench.player.time == approx(102.8)
    run(bench, 2.8, 102.8, 0.4)
    bench.wait_until(4.2)
    bench.wait_until(60)
    assert (bench.player.time, bench.beat) == approx((104.2, 208.4))
    run(bench, 60, 103.2, 0.4)
    assert bench.player.time == approx(103.6)


def test_the_timeline_waits_for_the_offset():
    with midi_bench(live_show(timeline=[solid()], midi={"offset": "1:00:00"})) as bench:
        now = run(bench, 3, 3598, 1.6)
        assert bench.player.time == 0
        run(bench, now, 3599.6, 1.6)
        assert bench.player.time == approx(1.2)


def test_an_impossible_label_and_pieces_out_of_order_are_ignored(bench):
    bench.send(
        *quarter_frames(0, 0, 0, 25, 1), *reversed(quarter_frames(0, 0, 1, 0, 1)), full_frame(24, 0, 0, 0, 0)
    )
    assert bench.actions == []


def test_with_both_the_clock_gives_the_beat_and_time_code_the_seconds(bench):
    bench.send(full_frame(0, 0, 50, 0, 1), "fa", "f8")
    bench.send(full_frame(0, 1, 0, 0, 1), at=0.25)
    bench.wait_until(0.5)
    assert (bench.player.time, bench.beat) == approx((60, 1))
