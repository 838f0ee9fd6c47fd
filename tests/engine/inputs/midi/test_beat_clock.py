import random

import numpy as np
import pytest
from mido import Message
from pytest import approx

from luxcue.inputs.midi.interpreter import Interpreter
from luxcue.playback.command_cache import CommandCache
from luxcue.playback.playback import Playback
from tests.support.live_shows import live_show, solid
from tests.support.midi_bench import midi_bench

TICK = 1 / 24
CLOCK, START, CONTINUE, STOP = "f8", "fa", "fb", "fc"


def follow(times, lateness, *, start=True):
    """The beat's error at each tick's true time, its greatest step, and how many actions it took."""
    model, tick = live_show(timeline=[solid()])._model, Message("clock")
    interpreter, playback = Interpreter(model), Playback(model)
    commands = CommandCache(model)
    beat, errors, steps = playback.transport.beat, [], []
    for action in interpreter.handle(Message("start"), 0) if start else ():
        playback.act(0, commands.resolve(action).apply)
    arrivals = np.maximum.accumulate(times + lateness).tolist()
    for count, (time, now) in enumerate(zip(times.tolist(), arrivals, strict=True)):
        for action in interpreter.handle(tick, now):
            before = beat(now)
            playback.act(now, commands.resolve(action).apply)
            steps.append(abs(beat(now) - before) if count else 0)
        errors.append(beat(time) - count * TICK)
    return np.array(errors), max(steps), len(steps)


def jitter(count, seconds):
    chance = random.Random(1)
    return np.array([chance.uniform(-seconds, seconds) for _ in range(count)])


def test_an_hour_of_jittered_clock_keeps_its_phase_smoothly():
    ticks = 3600 * 48
    errors, step, actions = follow(0.01 + np.arange(ticks) / 48, jitter(ticks, 0.002))
    assert np.abs(errors).max() < TICK / 2
    assert np.abs(errors[500:]).max() / 2 < 0.002  # in seconds: steadier than the ticks themselves
    assert step < 1e-9
    assert actions < ticks / 30


@pytest.mark.parametrize("bpm", [30, 97, 174, 300])
@pytest.mark.parametrize("start", [True, False])
def test_any_tempo_is_locked_to_with_or_without_a_start(bpm, start):
    errors, _, _ = follow(0.002 + np.arange(3000) * 2.5 / bpm, jitter(3000, 0.002), start=start)
    phase = 0 if start else errors[1000]  # with no start, any phase is right so long as it is kept
    assert np.abs(errors[1000:] - phase).max() < TICK / 2


def test_a_change_of_tempo_is_followed_without_a_step():
    periods = np.concatenate(
        [np.full(500, 2.5 / 120), np.full(500, 2.5 / 140), 2.5 / np.linspace(140, 90, 900)]
    )
    errors, step, _ = follow(np.cumsum(periods), jitter(len(periods), 0.002))
    assert np.abs(errors).max() < 1.5 * TICK
    assert step < 1e-9


def test_ticks_that_are_held_up_and_come_together_hardly_move_the_beat():
    lateness = np.zeros(1000)
    lateness[500] = 0.15
    errors, _, _ = follow(np.arange(1000) / 48, lateness)
    assert np.abs(errors).max() < TICK / 4


def run(bench, since, beats, bpm=120, port=0):
    for count in range(24 * beats):
        bench.send(CLOCK, at=since + count * 2.5 / bpm, port=port)


def test_start_stop_song_position_and_continue():
    with midi_bench(live_show(timeline=[solid()])) as bench:
        bench.send(START, at=5)
        run(bench, 5.01, 2)
        bench.send(STOP, at=6.01)
        run(bench, 6.01, 2)
        assert (bench.beat, bench.player.time) == approx((2, 1))
        bench.send(CONTINUE, at=7.01)
        run(bench, 7.01, 1)
        bench.send(STOP, at=7.51)
        assert (bench.beat, bench.player.time) == approx((3, 1.5))
        bench.send("f2 00 01", at=8)  # 128 sixteenths
        bench.send(CONTINUE, at=9)
        assert (bench.beat, bench.player.time) == approx((32, 16))
        run(bench, 9.02, 1)
        bench.wait_until(9.52)
        assert (bench.beat, bench.player.time) == approx((33, 16.5))


def test_a_second_ports_clock_is_ignored():
    with midi_bench(live_show(timeline=[solid()])) as bench:
        bench.send(START)
        for count in range(49):
            bench.send(CLOCK, at=count / 48)
            bench.send(CLOCK, port=1)
        assert bench.beat == approx(2)


def test_clock_can_be_turned_off():
    with midi_bench(live_show(timeline=[solid()], midi={"clock": False})) as bench:
        bench.send(START, CLOCK, STOP)
        assert bench.actions == []
