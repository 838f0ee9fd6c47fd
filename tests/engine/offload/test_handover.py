"""The stream takes over from the level that the chip is at, and hands back."""

import numpy as np
import pytest

import luxcue
from tests.support.simulation import i2c_rig, simulate

# The chip runs this 2.4% slow, so after 40 s it is a quarter of a cycle behind the show.
BREATHE = {"target": "f0[0]", "effect": "breathe", "period": 4}
# A streamed step is 1/15, and one frame of a 2 s ramp at up to 1.5 times its pace adds 0.017.
LARGEST_STEP = 1 / 15 + 0.02


def status(*clips):
    return luxcue.Show(i2c_rig(("tca6507", 0x45), gamma=2.2), timeline=list(clips))


def largest_step(*lights):
    return np.abs(np.diff(np.concatenate([light[:, 0] for light in lights]))).max()


def is_in_hardware(simulation, start):
    simulation.at(start)
    heard, frames = simulation.listen(), simulation.frames
    _, light = simulation.record(start, start + 5)
    return (heard, simulation.frames) == ([], frames) and len(set(light[:, 0])) > 100


@pytest.mark.parametrize("at", [40.3, 41.1, 42.0, 43.7])
def test_a_clip_above(at):
    veil = {"target": "f0[0]", "effect": "solid", "at": at, "duration": 2, "fade_in": 1, "fade_out": 1}
    with simulate(status(BREATHE, veil)) as simulation:
        _, light = simulation.record(39, 52)
        assert is_in_hardware(simulation, 52)
    assert largest_step(light) < LARGEST_STEP + 0.02  # and the veil's own ramp


def test_a_cut_above_shows_in_its_first_frame():
    cut = {"target": "f0[0]", "effect": "solid", "color": "black", "at": 42, "duration": 1}
    with simulate(status(BREATHE, cut)) as simulation:
        assert simulation.at(41.99)[0] > 0.3
        assert simulation.at(42)[0] == 0


@pytest.mark.parametrize("at", [40.3, 41.1, 42.0, 43.7])
@pytest.mark.parametrize(
    "act",
    [lambda player: setattr(player, "master", 0.995), lambda player: player.seek(7)],
    ids=["master", "seek"],
)
def test_an_action(act, at):
    with simulate(status(BREATHE)) as simulation:
        _, before = simulation.record(39, at)
        act(simulation.player)
        _, after = simulation.record(at, 52)
        assert is_in_hardware(simulation, 52)
    assert largest_step(before, after) < LARGEST_STEP


def test_the_master_dims_at_once_and_the_chip_then_runs_at_that_level():
    with simulate(status({**BREATHE, "period": 4.096})) as simulation:
        assert simulation.at(2.04)[0] > 0.99
        simulation.player.master = "50%"
        assert simulation.player.light()[0] == pytest.approx(3 / 15)  # 0.5 ^ 2.2 is 0.218
        _, light = simulation.record(10, 15)
        assert is_in_hardware(simulation, 15)
    assert light.max() == pytest.approx(3 / 15, abs=0.002)


@pytest.mark.parametrize("ends", [{"from": "black", "to": "white"}, {"from": "white", "to": "black"}])
def test_a_fade_that_is_interrupted_glides_from_the_chips_level(ends):
    with simulate(status({"target": "f0[0]", "effect": "fade", "duration": 4.096, **ends})) as simulation:
        _, before = simulation.record(0, 2)
        simulation.player.master = 0.995
        _, after = simulation.record(2, 4)
    assert before[-1, 0] == pytest.approx(0.5, abs=0.03)  # where the show's own ramp is at 0.22
    assert largest_step(before, after) < LARGEST_STEP


def test_an_action_elsewhere_leaves_the_chip_alone():
    with simulate(status(BREATHE)) as simulation:
        simulation.at(41)
        heard = simulation.listen()
        simulation.player.master = 1
        simulation.at(60)
        assert heard == []


def test_a_pulse_runs_on_undisturbed_through_a_long_busy_timeline():
    busy = [{"target": "f0[6]", "effect": "solid", "at": n / 5, "duration": 0.1} for n in range(700)]
    with simulate(status({**BREATHE, "period": 4.096}, *busy)) as simulation:
        times, light = simulation.record(0, 140)
    assert light[:, 0] == pytest.approx(1 - np.abs(times / 2.048 % 2 - 1), abs=2 / 255)


def test_a_takeover_on_one_chip_does_not_touch_the_clip_on_another():
    rig = i2c_rig(("tca6507", 0x45), ("tlc59108", 0x40), gamma=2.2)
    fade = {"target": "all", "effect": "fade", "from": "white", "to": "black", "duration": 4}
    show = luxcue.Show(rig, timeline=[fade, {"target": "f0[6]", "effect": "solid", "at": 2, "duration": 1}])
    with simulate(show) as simulation:
        times, light = simulation.record(0, 4)
    assert largest_step(light) < LARGEST_STEP
    assert light[:, 7] == pytest.approx((1 - times / 4) ** 2.2, abs=0.5 / 256 + 1e-6)


@pytest.mark.parametrize(
    "others",
    [
        [{**BREATHE, "at": 40}],
        [
            BREATHE,
            {"target": "f0[0]", "effect": "solid", "at": 40, "duration": 2, "fade_in": 1, "fade_out": 1},
        ],
    ],
    ids=["a new clip", "after a clip above"],
)
def test_a_pulse_joins_a_bank_that_has_drifted_with_no_jump(others):
    with simulate(status({**BREATHE, "target": "f0[1]"}, *others)) as simulation:
        _, light = simulation.record(39, 52)
        assert is_in_hardware(simulation, 52)
    assert largest_step(light) < LARGEST_STEP + 0.02
    assert largest_step(light[:, 1:]) < 0.01


@pytest.mark.parametrize("start", [0, 0.25, 0.5, 0.75])
def test_a_fader_dims_a_group_blink_and_adds_no_edge_to_it(start):
    blink = {"target": "f0[0]", "effect": "blink", "period": 1}
    with simulate(luxcue.Show(i2c_rig(("tlc59116", 0x60)), timeline=[blink]), from_=start) as simulation:
        light = []
        for move in range(100):
            light.append(simulation.at(move / 50)[0])
            simulation.player.master = 1 - move / 200
            light.append(simulation.at(move / 50 + 0.005)[0])
        assert simulation.wire().hazards == []
    lit = np.array(light) > 0
    assert np.count_nonzero(np.diff(lit)) <= 4
    assert np.array(light)[lit][-1] < 0.7


@pytest.mark.parametrize("hide", ["master", "solid"])
def test_a_pulse_that_cannot_be_seen_costs_no_frames(hide):
    cover = [{"target": "f0", "effect": "solid"}] if hide == "solid" else []
    with simulate(status(BREATHE, *cover)) as simulation:
        simulation.player.master = 0 if hide == "master" else 1
        simulation.at(100)
        assert simulation.frames < 10
