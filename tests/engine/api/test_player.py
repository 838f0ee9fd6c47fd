import signal

import numpy as np
import pytest

import luxcue
from luxcue_backends.buses.i2c.link import I2cLink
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


@pytest.mark.parametrize("first_closed", [0, 1])
def test_sigterm_is_caught_until_the_last_of_two_players_closes(show, first_closed):
    with simulate(show) as one, simulate(show) as two:
        (one, two)[first_closed].player.close()
        assert signal.getsignal(signal.SIGTERM) != signal.SIG_DFL
    assert signal.getsignal(signal.SIGTERM) == signal.SIG_DFL


@pytest.mark.parametrize("failing", ["write", "close"])
def test_a_driver_that_raises_at_closing_leaves_no_other_bus_lit(monkeypatch, failing):
    rig = i2c_rig(("tlc59108", 0x40), ("tlc59108", 0x41))
    rig["buses"]["other"] = {"type": "i2c", "device": "/dev/i2c-92"}
    rig["devices"]["d1"]["bus"] = "other"
    works, calls = getattr(I2cLink, failing), []

    def fail_once(*arguments):
        calls.append(arguments)
        return works(*arguments) if len(calls) > 1 else 1 / 0

    show = luxcue.Show(rig, timeline=[{"target": "all", "effect": "solid"}])
    with simulate(show) as simulation:
        assert simulation.at(1).all()
        monkeypatch.setattr(I2cLink, failing, fail_once)
        with pytest.raises(ZeroDivisionError):
            simulation.player.close()
    assert simulation.wire("other").chips[0].light(10) == [0] * 8


def test_a_player_has_the_show_as_it_was_until_it_loads_it_again(show):
    with simulate(show) as simulation:
        show.add_cue("late", [{"target": "all", "effect": "solid"}])
        with pytest.raises(luxcue.InputError, match="no cue is named 'late'"):
            simulation.player.start("late")
        simulation.player.load(show)
        simulation.player.start("late")
        assert simulation.at(1)[0] == 1
