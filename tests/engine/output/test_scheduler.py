from unittest.mock import Mock

import numpy as np
import pytest

import luxcue
from luxcue.offload.planner import Planner
from luxcue.output.frame_loop import FrameLoop
from luxcue.output.runner import ManualRunner
from luxcue.playback.commands import Master
from tests.support.shows import prepared
from tests.support.simulation import i2c_rig, simulate

RIG = i2c_rig(("tlc59108", 0x40))


def test_deadlines_do_not_drift_at_a_fractional_rate():
    show = luxcue.Show(RIG, fps=0.2997)
    show.add("chase", target="all", step=1 / 0.2997)
    with simulate(show) as simulation:
        heard = simulation.listen()
        simulation.at(3600)
        starts = np.array([transaction.start for transaction in heard]) - simulation.epoch
    assert starts == pytest.approx(np.arange(1, 1079) / 0.2997, abs=1e-9)


def test_nothing_is_rendered_while_nothing_changes():
    show = luxcue.Show(RIG)
    show.add("solid", target="all", color="gray")
    show.add("solid", target="f0[0]", at="1h", duration="1h")
    with simulate(show) as simulation:
        assert [simulation.at(t)[0] for t in (3599.99, 3600, 7199.99, 7200, 9000)] == [
            129 / 256,
            1,
            1,
            129 / 256,
            129 / 256,
        ]
        assert simulation.frames == 3


def test_a_looping_show_starts_again():
    show = luxcue.Show(RIG, loop=True, duration=0.3)
    show.add("solid", target="all", at=0.1, duration=0.1)
    with simulate(show) as simulation:
        _, light = simulation.record(0, 3)
        assert light[:, 0].tolist() == ([0] * 10 + [1] * 10 + [0] * 10) * 10
        assert not simulation.player.wait(100)


def test_actions_that_may_wait_share_one_frame():
    show, runner = luxcue.Show(RIG), ManualRunner()
    show.add("solid", target="all")
    with luxcue.Player(show, sim=True, _runner=runner) as player:
        player.wait(1)
        scheduler, now = player._engine._scheduler, runner.now()
        frames = scheduler.frames
        for level in (0.25, 0.5, 0):
            scheduler.act(now, Master(level=level).apply, show_by=now + 0.004)
        assert scheduler.frames == frames
        player.wait(0.005)
        assert not player.light().any()


def leads_of(simulation, start, stop):
    """How far ahead frames have been rendered, every 10 ms, in a show that has a frame every 10 ms."""
    scheduler, leads = simulation.player._engine._scheduler, []
    for t in np.arange(start, stop, 0.01):
        simulation.at(t)
        leads.append((scheduler.next_frame - 1) / 100 - t)
    return np.array(leads)


def moving_show(effect="noise"):
    show = luxcue.Show(RIG)
    show.add(effect, target="all")
    return show


def test_frames_are_rendered_in_few_batches_and_none_is_lost():
    with simulate(moving_show()) as simulation:
        leads = leads_of(simulation, 1, 6)
        sender = simulation.player._engine._outputs.senders["main"]
        assert (sender.sent, sender.skipped) == (pytest.approx(600, abs=1), 0)
    assert 0.019 < leads.min() < 0.23 < leads.max() < 0.251
    assert (np.diff(leads) > 0).sum() <= 5 * 5


def test_the_lead_is_short_after_an_action():
    with simulate(moving_show()) as simulation:
        simulation.at(1)
        simulation.player.master = 0.5
        assert leads_of(simulation, 1, 1.06).max() < 0.061


def test_a_users_effect_is_called_at_most_60_ms_ahead():
    @luxcue.effect
    def rising(t, pixels):
        return (t / 10, 0, 0)

    with simulate(moving_show("rising")) as simulation:
        assert 0.04 < leads_of(simulation, 1, 3).max() < 0.061


@pytest.mark.parametrize(("spent_s", "lead"), [(0.0009, 0.25), (0.0011, 0.06)])
def test_a_batch_goes_beyond_the_short_lead_only_for_a_millisecond(spent_s, lead):
    playback = prepared(moving_show()).playback()
    loop = FrameLoop(playback, Planner(playback), Mock(), lambda: 1.005 + spent_s)
    loop.render_ahead(1.005)
    assert loop.time_of(loop.next_frame - 1) == pytest.approx(1 + lead)


def test_the_planner_does_not_gather_the_grants_that_actions_have_ended():
    show = luxcue.Show(RIG, timeline={"target": "all", "effect": "blink", "period": 0.5, "offload": "prefer"})
    show.add_cue("hit", {"target": "all", "effect": "solid"})
    with simulate(show) as simulation:
        for step in range(1, 41):
            simulation.at(step / 50)
            simulation.player.toggle("hit")
        simulation.at(0.9)
        assert 1 <= len(simulation.player._engine._scheduler.planner.grants["d0"]) <= 2
