import signal

import numpy as np
import pytest

import luxcue
from tests.support.simulation import i2c_rig, simulate


@pytest.fixture
def show():
    show = luxcue.Show(i2c_rig(("tlc59108", 0x40)))
    show.add("fade", target="all", duration=4, offload="never")
    return show


def test_wait_tells_whether_the_show_has_ended(show):
    with simulate(show) as simulation:
        player = simulation.player
        assert not player.wait("1s")
        assert (player.time, player.light()[0]) == (pytest.approx(1), 0.25)
        assert player.wait()
        assert player.time == pytest.approx(4)
    assert player.light()[0] == 0


def test_part_of_a_show_can_be_played_and_held(show):
    with simulate(show, from_="1s", duration="1010ms", on_exit="hold") as simulation:
        assert simulation.at(0)[0] == 0.25
        assert simulation.player.wait()
    assert simulation.player.light()[0] == 0.5


@pytest.mark.parametrize("failure", [KeyboardInterrupt, RuntimeError])
def test_lights_go_off_however_the_block_is_left(show, failure):
    with pytest.raises(failure), simulate(show, from_=2) as simulation:
        raise failure(simulation.at(0))
    assert simulation.wire().chips[0].light(10) == [0] * 8


def test_sigterm_leaves_the_block_and_the_handler_is_put_back(show):
    with pytest.raises(SystemExit), simulate(show, from_=2) as simulation:
        signal.raise_signal(signal.SIGTERM)
    assert simulation.wire().chips[0].light(10) == [0] * 8
    assert signal.getsignal(signal.SIGTERM) == signal.SIG_DFL


def test_real_threads_play_to_the_end(show):
    with luxcue.Player(show, sim=True, from_=3.9, on_exit="hold") as player:
        assert player.wait()
    assert np.all(player.light() >= 0.97)


def test_a_player_must_be_opened_once(show):
    with pytest.raises(luxcue.Error, match="open it first"):
        luxcue.Player(show, sim=True).wait()
    with simulate(show) as simulation, pytest.raises(luxcue.Error, match="make a new one"):
        simulation.player.__enter__()
