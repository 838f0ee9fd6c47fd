"""`random`, `candle` and `lightning` do what their parameters promise."""

import math

import numpy as np
import pytest

from luxcue.effects.seeds import AUTO
from luxcue.effects.shapes import Steady
from luxcue.values.duration_range import DurationRange
from tests.support.effect_bench import arguments_of, grid, kernel_of
from tests.support.live_shows import live_show, perform
from tests.support.shows import YEAR, strip


def switches(kernel, pixels, start, count):
    """The times at which the picture changes, and which pixels are lit from each."""
    times = [start]
    for _ in range(count):
        times.append(kernel.steady_until(times[-1], math.inf))
    return np.array(times), np.array([kernel.values(pixels, t)[:, 0] > 0 for t in times])


@pytest.mark.parametrize("start", [0, YEAR])
@pytest.mark.parametrize(
    ("lit", "dark"), [((20, 120), (5, 10)), ((1, 1), (0, 600)), ((0.1, 0.2), (3, 3)), ((0, 2), (0, 2))]
)
def test_every_lit_and_dark_time_is_in_its_range_and_the_range_is_used(lit, dark, start):
    times, pictures = switches(kernel_of("random", grid(3), lit=lit, dark=dark, seed=4), 3, start, 4000)
    for is_lit in pictures.T:
        changes = np.flatnonzero(np.diff(is_lit)) + 1
        lengths, states = np.diff(times[changes]), is_lit[changes[:-1]]
        for found, (shortest, longest) in ((lengths[states], lit), (lengths[~states], dark)):
            margin = 0.1 * (longest - shortest) + 1e-6
            assert shortest - 1e-6 <= found.min() <= shortest + margin
            assert longest - margin <= found.max() <= longest + 1e-6


@pytest.mark.parametrize("times", [{"lit": 1, "dark": 3}, {"lit": "0.5s..1.5s", "dark": "1s..5s"}])
def test_random_pixels_are_never_in_step(times):
    kernel = kernel_of("random", grid(5000), **times)
    for t in np.arange(0, 8, 0.3):
        is_lit = kernel.values(5000, t)[:, 0]
        assert is_lit.mean() == pytest.approx(0.25, abs=0.03)
        assert abs(np.corrcoef(is_lit[1:], is_lit[:-1])[0, 1]) < 0.06


def test_random_is_steady_until_the_first_switch_in_any_block():
    kernel = kernel_of("random", grid(2000), lit="1h..2h", dark="1h..2h")
    times, pictures = switches(kernel, 2000, 0, 40)
    changed = np.argwhere(pictures[1:] != pictures[:-1])
    assert changed[:, 0].tolist() == list(range(40))
    assert set(changed[:, 1] // 512) == {0, 1, 2, 3}
    assert np.array_equal(kernel.values(2000, times[-1] - 1e-6)[:, 0], pictures[-2])


def test_a_switch_starts_a_linear_fade_and_the_pixel_is_steady_after_it():
    times, is_lit = switches(kernel_of("random", grid(1), lit=4, dark=6), 1, 0, 2)
    on = times[1 if is_lit[1, 0] else 2]
    kernel = kernel_of("random", grid(1), lit=4, dark=6, fade=2)
    levels = {0.5: 0.25, 2: 1, 3: 1, 4.5: 0.75, 7: 0}
    assert {t: kernel.values(1, on + t)[0, 0] for t in levels} == pytest.approx(levels, abs=1e-6)
    until = {1: 1, 2.001: 4, 5: 5, 6.001: 10}
    assert {t: kernel.steady_until(on + t, math.inf) - on for t in until} == pytest.approx(until)


def test_a_fade_that_is_longer_than_a_lit_or_dark_time_makes_no_jump():
    kernel = kernel_of("random", grid(20), lit="1s..2s", dark="1s..2s", fade=5)
    levels = np.array([kernel.values(20, t)[:, 0] for t in np.arange(0, 10, 0.01)])
    assert np.abs(np.diff(levels, axis=0)).max() <= 0.01 + 1e-6
    assert np.ptp(levels, axis=0).min() > 0.98


def test_a_new_range_keeps_the_number_of_cycles():
    kernel = kernel_of("random", grid(1), lit=1, dark=3)
    assert kernel.retime(10, "lit", DurationRange(4, 6)) == 20
    assert kernel.retime(20, "fade", 1) == 20


def test_the_set_action_takes_a_range():
    clip = {"target": "bar", "effect": "random", "lit": 1, "dark": "1s..2s", "seed": 1}
    change = (0, "set", {"cue": "town", "parameter": "lit", "value": "100ms..300ms"})
    start = (0, "start", {"cue": "town"})
    changed = perform(live_show(cues={"town": [clip]}), start, change)
    assert np.array_equal(changed, perform(live_show(cues={"town": [clip | {"lit": [0.1, 0.3]}]}), start))
    assert changed.max() == 1


def test_a_candle_on_a_single_led_is_mostly_calm_with_some_deep_dips():
    show = strip(2)
    show.add("candle", target="bar", seed=1)
    light = np.array([show.render(t).copy() for t in np.arange(0, 300, 0.04)])
    for flame in light.T:
        assert 1 - 0.6 <= flame.min() < 0.55
        assert (flame > 0.8).mean() > 0.75
        assert 0.01 < (flame < 0.7).mean() < 0.15
        assert flame.reshape(-1, 50).std(axis=1).min() > 0.005  # it never stands still for two seconds
    assert abs(np.corrcoef(light.T)[0, 1]) < 0.15


def test_a_candle_with_no_depth_is_steady():
    kernel = kernel_of("candle", grid(3), color="white", depth=0)
    assert kernel.values(3, 1.5).min() == 1
    assert (kernel.shape, kernel.steady_until(0, math.inf)) == (Steady(), math.inf)


def bursts(kernel, t, count):
    """The start of each burst after time `t`, and its levels at intervals of 2 ms."""
    found = []
    while len(found) <= count:
        start, levels = t, []
        while (until := kernel.steady_until(t, math.inf)) == t:
            levels.append(kernel.values(1, t)[0, 0])
            t += 0.002
        found.append((start, np.array(levels)))
        t = until
    return found[1:]


@pytest.mark.parametrize("start", [0, YEAR])
def test_bursts_come_within_every_and_last_up_to_burst(start):
    found = bursts(kernel_of("lightning", grid(1), every="2s..10s", burst="400ms", seed=3), start, 300)
    intervals = np.diff([start for start, _ in found])
    assert 2 <= intervals.min() < 3
    assert 9 < intervals.max() <= 10
    lengths = 0.002 * np.array([len(levels) for _, levels in found])
    assert (lengths.min(), lengths.max()) == pytest.approx((0.2, 0.4), abs=0.006)


def test_a_burst_is_a_few_flashes_that_rise_at_once_and_decay():
    for _, levels in bursts(kernel_of("lightning", grid(1)), 0, 30):
        changes = np.diff(levels)
        assert levels[0] == pytest.approx(1)
        assert 3 <= (changes > 0).sum() <= 6
        assert changes[changes > 0].min() > 0.25
        assert levels[-1] < 0.02


@pytest.mark.parametrize("seed", range(5))
def test_the_first_flash_is_at_the_start(seed):
    assert kernel_of("lightning", grid(1), seed=seed).values(1, 0).min() == 1


def test_retime_keeps_lightning_in_its_burst_or_in_the_dark_after_it():
    kernel = kernel_of("lightning", grid(1), every=4, seed=2)
    assert kernel.retime(8.1, "every", DurationRange(10, 10)) == pytest.approx(20.1)
    assert kernel.retime(20.1, "burst", 1) == pytest.approx(20.2)
    later = kernel.retime(29, "every", DurationRange(2, 2))
    assert 5 < later < 6
    assert kernel.steady_until(later, math.inf) == pytest.approx(6)


@pytest.mark.parametrize("name", ["random", "candle", "lightning"])
def test_the_seed_is_auto_unless_given_and_changes_the_picture(name):
    assert arguments_of(name)["seed"] is AUTO
    first, second = (kernel_of(name, grid(50), seed=seed).values(50, 0.15) for seed in (1, 2))
    assert np.abs(first - second).max() > 0.05
