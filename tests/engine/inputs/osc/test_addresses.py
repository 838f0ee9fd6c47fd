import re
from pathlib import Path

import pytest

from luxcue import Action, InputError
from luxcue.inputs.osc.addresses import action_for
from luxcue.playback.commands import COMMANDS


@pytest.mark.parametrize(
    ("address", "values", "action"),
    [
        ("go", [], Action("go")),
        ("go", [1.0], Action("go")),
        ("go", [0.0], None),
        ("go/main/", [True], Action("go", cuelist="main")),
        ("go", [None, 2], Action("go", fade=2)),
        ("goto", [2.5], Action("go_to", step=2.5)),
        ("go_to/main", [0], Action("go_to", cuelist="main", step=0)),
        ("go_to/main/2.5", [127], Action("go_to", cuelist="main", step="2.5")),
        ("start", ["flash", 0.5, "2s"], Action("start", cue="flash", level=0.5, fade="2s")),
        ("start", [12.0], Action("start", cue="12")),
        ("toggle/flash", [0], None),
        ("cue/flash", [0.5], Action("start", cue="flash", level=0.5)),
        ("cue/flash", [False], Action("release", cue="flash")),
        ("pixel/bar/2", [1], Action("press", target="bar", pixel="2", level=1)),
        ("pixel/bar/2", [0], Action("lift", target="bar", pixel="2")),
        ("master", [0.0], Action("master", level=0)),
        ("master/bar", [0.5], Action("master", target="bar", level=0.5)),
        ("set/calm/level", [0], Action("set", cue="calm", parameter="level", value=0)),
        ("blackout", [], Action("blackout")),
        ("blackout", [0.0], Action("blackout", on=False)),
        ("sync_time", [12.5], Action("sync_time", time=12.5)),
        ("tap", [1], Action("tap")),
    ],
)
def test_a_message_becomes_its_action(address, values, action):
    assert action_for(f"/luxcue/{address}", values) == action


@pytest.mark.parametrize(
    ("address", "values", "message"),
    [
        ("/1/fader1", [1], "start it with /luxcue/"),
        ("/luxcue/strat", [], "did you mean 'start'"),
        ("/luxcue/seek", [1, 2], "too many; seek takes time"),
        ("/luxcue/cue/flash", [], "send 1 or 0 to /luxcue/cue/CUE"),
    ],
)
def test_a_wrong_message_is_refused_with_the_fix(address, values, message):
    with pytest.raises(InputError, match=message):
        action_for(address, values)


def test_the_manual_lists_every_action_with_its_arguments_in_order():
    page = (Path(__file__).parents[4] / "docs/live.md").read_text(encoding="utf-8")
    rows = dict(re.findall(r"^\| `(\w+)` \|(.*?)\|", page.split("## Actions")[1].split("\n## ")[0], re.M))
    assert rows.keys() == COMMANDS.keys()
    for name, listed in rows.items():
        keys = re.findall(r"\w+", listed)
        assert set(keys) == COMMANDS[name].model_fields.keys()
        assert action_for(f"/luxcue/{name}", keys).arguments == {key: key for key in keys}
