"""A trigger map with a kind of control that is not MIDI."""

import subprocess
import sys

from luxcue import Action
from luxcue.model.triggers import StartCues, Trigger, TriggerSource, ValueMapping
from luxcue.model.value_range import ValueRange
from luxcue.playback.trigger_map import Control, TriggerMap

LINES = TriggerSource("line", numbers=range(17, 19))
HOLD = Trigger(LINES, StartCues(("walk",), "hold", velocity=False))
DIM = Trigger(LINES, ValueMapping("master", {}, "level", ValueRange((0.2, 1.0))))


def test_a_cue_is_released_with_the_last_control_that_holds_it_even_if_its_trigger_has_gone():
    triggers = TriggerMap([HOLD])
    assert [triggers.press(Control("line", line)) for line in (16, 17, 18)] == [
        [],
        *[[Action("start", cue="walk", level=1)]] * 2,
    ]
    triggers.set_triggers([])
    assert [triggers.release(Control("line", line)) for line in (17, 18)] == [
        [],
        [Action("release", cue="walk")],
    ]


def test_a_control_whose_release_was_lost_also_releases_what_a_new_trigger_holds():
    triggers, line = TriggerMap([HOLD]), Control("line", 17)
    triggers.press(line)
    triggers.set_triggers([Trigger(LINES, StartCues(("run",), "hold", velocity=False))])
    triggers.press(line)
    assert triggers.release(line) == [Action("release", cue="walk"), Action("release", cue="run")]


def test_a_move_sets_values_and_starts_nothing():
    assert TriggerMap([HOLD, DIM]).move(Control("line", 17), 0.5) == [Action("master", level=0.2 + 0.8 * 0.5)]


def test_it_needs_nothing_of_midi():
    code = "import sys, luxcue.playback.trigger_map; sys.exit('mido' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
