"""Times that `set` gives mean what they say, whatever the clip was written in."""

import numpy as np
import pytest

from luxcue import Action
from tests.support.live_shows import at, live_show, perform, solid
from tests.support.shows import prepared


def blinking(period):
    return live_show(cues={"a": [{"target": "bar", "effect": "blink", "period": period}]})


@pytest.mark.parametrize("set_at", [0, 0.002])
@pytest.mark.parametrize(("written", "value", "seconds"), [("1 beat", "1s", 1), ("1s", "2 beats", 2)])
def test_a_period_is_in_its_own_unit(written, value, seconds, set_at):
    change = (set_at, "set", {"cue": "a", "parameter": "period", "value": value})
    light = perform(blinking(written), (0, "tempo", {"bpm": 60}), change, (0.001, "start", {"cue": "a"}))
    assert at(light, *(seconds * share for share in (0.45, 0.55, 0.95, 3.05, 3.55))) == [1, 0, 0, 1, 0]


def test_a_period_in_seconds_ignores_a_later_tempo_and_keeps_the_phase():
    change = (
        2.1,
        "set",
        {"cue": "a", "parameter": "period", "value": "2s"},
    )  # a fifth into a period of 0.5 s
    light = perform(blinking("1 beat"), (0, "start", {"cue": "a"}), change, (3, "tempo", {"bpm": 200}))
    assert at(light, 2.69, 2.71, 3.69, 3.71, 4.69, 4.71) == [1, 0, 0, 1, 1, 0]


def test_seconds_among_times_in_beats_are_seconds_at_the_present_tempo():
    pulse = {"target": "bar", "effect": "pulse", "rise": 0, "hold": "1 beat", "fall": 0, "rest": "2 beats"}
    change = (0, "set", {"cue": "a", "parameter": "hold", "value": "3s"})
    light = perform(
        live_show(cues={"a": [pulse]}), (0, "tempo", {"bpm": 60}), change, (0, "start", {"cue": "a"})
    )
    assert at(light, 2.99, 3.01, 4.99, 5.01) == [1, 0, 0, 1]


def test_frames_of_a_fading_value_can_be_rendered_in_any_order():
    show = live_show("rgb", cues={"a": [solid(color="red")]})
    actions = [Action("start", cue="a"), Action("set", cue="a", parameter="color", value="blue", fade=2)]
    playback, light = prepared(show).playback(actions=actions), np.empty(12, np.float32)
    for t in (3, 0.5, 3, 1.5, 2):
        playback.render(t, light)
        assert light[:3] == pytest.approx([1 - min(t / 2, 1), 0, min(t / 2, 1)])
        assert playback.steady_until(t) == (t if t < 2 else np.inf)
