import numpy as np
import pytest
from pytest import approx

import luxcue
from luxcue.cli import main
from tests.support.simulation import greys, i2c_rig, simulate

# 18.75 V over 937.5 ohms is 20 mA a channel.
TWENTY_MA = {"rext": 937.5}
PULSE = {"effect": "pulse", "rise": "512ms", "hold": "256ms", "fall": "512ms", "rest": "1024ms"}


def two_chips(first=None, whole=None):
    rig = i2c_rig(("tlc59108", 0x40, TWENTY_MA | {"budget": first}), ("tlc59108f", 0x41, {"current": "10mA"}))
    return luxcue.Show(
        rig | {"budget": whole}, timeline=[{"target": "all", "effect": "solid", "colors": greys([1, 0.5])}]
    )


@pytest.mark.parametrize(
    ("budgets", "factors"),
    [
        ({"first": "120mA", "whole": "1A"}, (1, 1)),  # they draw 120 mA and 60 mA
        ({"first": "60mA"}, (0.5, 1)),
        ({"whole": "90mA"}, (0.5, 0.5)),
        ({"first": "60mA", "whole": "0.06A"}, (0.25, 0.5)),
    ],
)
def test_a_frame_is_dimmed_evenly_to_its_budgets(budgets, factors):
    show, expected = two_chips(**budgets), np.tile([1, 0.5], 8) * np.repeat(factors, 8)
    assert show.render(0) == approx(expected, rel=1e-3)
    with simulate(show) as simulation:
        assert simulation.at(0) == approx(expected, abs=0.5 / 256)


@pytest.mark.parametrize(("budget", "mode"), [("100mA", "hardware"), ("90mA", "streamed")])
def test_offloaded_channels_count_at_their_peak(budget, mode):
    clips = [{"target": "f0[:3]", **PULSE}, {"target": "f0[3:5]", "effect": "solid"}]
    show = luxcue.Show(i2c_rig(("tca6507", 0x45, {"current": "20mA", "budget": budget})), timeline=clips)
    row = show.plan()["clips"][0]
    assert row["mode"] == mode
    assert mode == "hardware" or "budget" in row["reason"]
    with simulate(show) as simulation:
        drawn_ma = 20 * simulation.record(0, 3)[1].sum(axis=1)
    assert drawn_ma.max() == approx(int(budget[:-2]), abs=5 * 20 * 0.5 / 15 + 1e-3)


@pytest.mark.parametrize(
    ("rig", "message"),
    [
        (i2c_rig(("tlc59116", 0x60, {"budget": "1A"})), "add `rext`"),
        (i2c_rig(("tca6507", 0x45)) | {"budget": "1A"}, "add `current`"),
        (i2c_rig(("tca6507", 0x45, {"current": "5mA", "budget": "2"})), "lacks a unit"),
    ],
)
def test_a_budget_needs_a_unit_and_known_currents(rig, message):
    with pytest.raises(luxcue.InputError, match=message):
        luxcue.Show(rig)


@pytest.mark.parametrize(
    ("device", "count", "warning"),
    [
        ("tca6507, current: 30mA", 7, "210 mA in all, and a TCA6507 takes 200 mA"),
        ("tca6507, current: 30mA", 6, None),
        ("tca6507, current: 30mA, budget: 180mA", 7, None),
        ("tca6507, current: 45mA", 1, "45 mA an output, and a TCA6507 takes 40 mA"),
        ("tlc59108f, current: 130mA", 1, "takes 120 mA"),
        ("tlc59116, rext: 100", 1, "188 mA an output"),
        ("tlc59116, rext: 100, current: 100mA", 1, None),
    ],
)
def test_check_warns_of_a_datasheets_limits(tmp_path, capsys, device, count, warning):
    path = tmp_path / "show.yaml"
    path.write_text(
        f"rig:\n  buses: {{b: {{type: i2c}}}}\n  devices:\n    d: {{bus: b, type: {device}}}\n"
        f"  fixtures: {{f: {{device: d, count: {count}}}}}\n"
    )
    assert main(["check", str(path)]) == 0
    told = capsys.readouterr().err
    assert (told.startswith(f"{path}:4:8: warning: ") and warning in told) if warning else told == ""
