import numpy as np
import pytest

import luxcue
from luxcue.output.runner import ManualRunner
from luxcue.playback.commands import Master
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
