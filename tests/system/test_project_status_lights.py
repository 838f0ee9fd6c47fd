"""shows/status-lights.yaml. It starts in booting. Its recording has idle at 2.2, charging at 4, and an error at 9."""

import numpy as np
import pytest
from pytest import approx

from luxcue.cli import main
from tests.support.projects import on_chips, recorded, rendered, sample
from tests.support.simulation import simulate

NAME = "status-lights"
RED, GREEN, BLUE = np.eye(3)


@pytest.fixture(scope="module", params=[rendered, on_chips])
def light(request):
    return request.param(NAME, recorded(NAME), 17)


def test_the_states_follow_each_other_with_no_dark_frame(light):
    assert light[[10, 219, 220, 399, 400, 1500], :3] == approx(
        np.array([BLUE, BLUE, GREEN, GREEN, RED + GREEN, GREEN])
    )
    assert light[220:900, :3].max(axis=1).min() > 0.15
    assert light[1340:, :3].max(axis=1).min() > 0.15


def test_the_error_is_three_flashes_and_a_pause_with_nothing_showing_through(light):
    code = np.r_[np.tile(np.repeat([1, 0], 20), 3), np.zeros(100)]
    assert light[900:1340, :3] == approx(np.outer(np.tile(code, 2), RED))


def test_the_gauge_shows_the_battery(light):
    assert light[[299, 300, 800], 3:] == approx(np.array([[1, 1, 1, 1], [1, 0.6, 0, 0], [1, 1, 1, 0]]))


def test_the_chip_blinks_by_itself_while_booting():
    with simulate(sample(NAME)) as simulation:
        simulation.at(1)
        heard = simulation.listen()
        assert simulation.record(1, 11)[1][:, 2].mean() == approx(0.5, abs=0.03)
        assert heard == []


def test_a_shell_command_changes_the_state_and_a_power_cut_does_not(tmp_path):
    socket, state = str(tmp_path / "control.sock"), tmp_path / "state.json"
    with simulate(sample(NAME), control=socket, state=state) as simulation:
        assert simulation.at(0.1)[:3] == approx(BLUE)
        for words in (["start", "idle"], ["assign", "battery", "50%"]):
            assert main(["send", "--socket", socket, *words]) == 0
        assert simulation.at(0.11) == approx([*GREEN, 1, 1, 0, 0])
    with simulate(sample(NAME), state=state) as simulation:
        assert simulation.player.cues == ("idle",)
        assert simulation.record(0.01, 1)[1] == approx(np.tile([*GREEN, 1, 1, 0, 0], (99, 1)))
