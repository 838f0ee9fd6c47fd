import pytest

from luxcue import Action, InputError
from luxcue.inputs.keys import KeyBindings, split_keys
from tests.support.live_shows import live_show, solid

KEYS = KeyBindings(live_show(cues={"red": [solid()], "blue": [solid()]})._model)
POSITION, MASTER = 12, 0.97


@pytest.mark.parametrize(
    ("typed", "actions"),
    [
        (b" \x7fB", [Action("go"), Action("back"), Action("back")]),
        (b"pxtr", [Action("pause"), Action("blackout"), Action("tap"), Action("release_all")]),
        (b"+-", [Action("master", level=1), Action("master", level=0.92)]),
        (b"\x1b[C\x1bOD\x1b[A\x1b[B", [Action("seek", time=time) for time in (17, 7, 42, 0)]),
        (b"2", [Action("toggle", cue="blue")]),
        (b"\x1b[15~\x1b[1;2C\x1bOP\x1b[[B\x1bx\xc3\xa9\n\x1b", []),  # F5, Shift-right, F1, F2, Alt-x, é
    ],
)
def test_keys_become_actions(typed, actions):
    assert list(filter(None, (KEYS.action(key, POSITION, MASTER) for key in split_keys(typed)))) == actions


def test_a_digit_with_no_cue_says_so():
    with pytest.raises(InputError, match="no cue for key 3"):
        KEYS.action("3", POSITION, MASTER)


def test_the_legend_names_the_cues_and_offers_no_go_without_a_list():
    legend = dict(KEYS.legend(full=True))
    assert (legend["1"], legend["2"], "space" in legend) == ("red", "blue", False)
