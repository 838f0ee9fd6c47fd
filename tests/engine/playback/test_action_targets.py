"""A target that an action names counts towards the limit only while it is in use."""

import pytest

import luxcue
from luxcue import Action
from tests.support.shows import rig_of
from tests.support.simulation import i2c_rig, simulate

PIXELS, TARGETS = 20_000, 520


@pytest.fixture
def show():
    """It has a blink that a chip runs, so that the planner sees the targets too."""
    rig = i2c_rig(("tlc59108", 0x40))
    wall = rig_of(PIXELS, wall={"count": PIXELS})
    rig |= {section: rig[section] | wall[section] for section in ("devices", "fixtures")}
    return luxcue.Show(rig, fps=1, timeline=[{"target": "f0", "effect": "blink"}])


@pytest.mark.parametrize(
    ("use", "undo"),
    [
        (("master", {"level": 0.5}), ("master", {"level": 1})),
        (("press", {"pixel": 0}), ("lift", {"pixel": 0})),
    ],
)
@pytest.mark.parametrize("is_replayed", [False, True])
def test_any_number_of_targets_can_be_used_in_turn(show, use, undo, is_replayed):
    actions = [
        Action(name, at=1, target=f"wall[{first}:]", **arguments)
        for first in range(TARGETS)
        for name, arguments in (use, undo)
    ]
    actions.append(Action("press", at=1, target=f"wall[{TARGETS}:]", pixel=0))
    with simulate(show, actions=actions if is_replayed else ()) as simulation:
        for action in () if is_replayed else actions:
            simulation.player.do(action)
        assert simulation.at(2)[8:].nonzero()[0].tolist() == [TARGETS]


def test_masters_that_are_all_in_use_are_limited(show, monkeypatch):
    monkeypatch.setattr("luxcue.limits.TARGET_PIXELS", 4 * PIXELS)
    with simulate(show) as simulation:
        for first in range(3):
            simulation.player.do(Action("master", target=f"wall[{first}:]", level=0.5))
        with pytest.raises(luxcue.InputError, match="set some masters back to 100%"):
            simulation.player.do(Action("master", target="wall[3:]", level=0.5))
        simulation.player.do(Action("master", target="wall[0:]", level=1))
        simulation.player.do(Action("master", target="wall[3:]", level=0.5))
