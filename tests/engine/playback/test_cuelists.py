import numpy as np
from pytest import approx

from tests.support.live_shows import at, live_show, perform, solid

CUES = {"left": [solid(target="bar[:2]")], "right": [solid(target="bar[1:3]")], "dim": [solid(0.2)]}


def theatre(*steps, **keys):
    return live_show(cues=CUES, cuelists={"main": {"steps": list(steps), **keys}})


def test_up_and_down_times_differ_and_what_is_lit_in_both_does_not_dip():
    light = perform(theatre("left", {"cue": "right", "up": 4, "down": 1}), (0, "go"), (1, "go"))
    assert light[150] == approx([0.5, 1, 0.125, 0])
    assert light[300] == approx([0, 1, 0.5, 0])
    assert light[:, 1] == approx(1)


def test_a_go_during_a_fade_goes_on_from_where_it_is():
    show = theatre("left", {"cue": "right", "fade": 2}, {"cue": "dim", "fade": 2})
    light = perform(show, (0, "go"), (1, "go"), (2, "go"))
    assert light[200] == approx([0.5, 1, 0.5, 0])
    assert light[300] == approx([0.35, 0.6, 0.35, 0.1])
    assert light[400] == approx([0.2] * 4)


def test_a_flurry_of_gos_never_jumps_far():
    show = theatre({"cue": "left", "fade": 3}, {"cue": "right", "fade": 3}, loop=True)
    light = perform(show, *((0.02 * n, "go") for n in range(200)))
    assert np.abs(np.diff(light, axis=0)).max() < 0.02


def test_steps_follow_on_in_seconds_or_beats_and_a_list_can_loop():
    show = theatre({"cue": "left", "follow": 1}, {"cue": "dim", "follow": "1 bar"}, loop=True)
    light = perform(show, (0, "go"), (0, "tempo", {"bpm": 240}))
    assert at(light, 0.99, 1, 1.99, 2, 3) == approx([1, 0.2, 0.2, 1, 0.2])


def test_back_go_to_and_the_end_of_the_list():
    show = theatre({"cue": "left", "follow": 1}, {"cue": "dim", "number": 2.5}, "right")
    light = perform(
        show, (0, "go"), (2, "back"), (5, "go_to", {"step": 3}), (6, "go"), (7, "go_to", {"step": 2.5})
    )
    assert at(light, 1, 2, 4, 5, 6, 7) == approx([0.2, 1, 1, 0, 0, 0.2])


def test_a_step_with_no_cue_and_a_release_fade_to_what_is_beneath():
    show = theatre("left", {"fade": 2}, "left")
    show.add("solid", target="bar", level=0.5)
    light = perform(show, (0, "go"), (1, "go"), (4, "go"), (5, "release_cuelist", {"fade": 1}))
    assert at(light, 2, 3, 4, 5.5, 6) == approx([0.75, 0.5, 1, 0.75, 0.5])


def test_steps_take_their_cues_own_fades_by_default():
    show = live_show()
    show.add_cue("left", CUES["left"], fade_in=2, fade_out=4)
    show.add_cue("right", CUES["right"], fade_in=1)
    show.add_cuelist("main", ["left", "right"])
    light = perform(show, (0, "go"), (3, "go"))
    assert at(light, 1, 5) == approx([0.5, 0.5])
    assert at(light, 3.5, channel=2) == approx([0.5])


def test_a_go_or_back_with_nowhere_to_go_leaves_a_later_cue_on_top():
    light = perform(theatre("left"), (0, "go"), (1, "start", {"cue": "dim"}), (2, "go"), (3, "back"))
    assert at(light, 0, 1, 2, 3) == approx([1, 0.2, 0.2, 0.2])


def test_back_on_the_first_step_stops_it_following_on():
    light = perform(theatre({"cue": "left", "follow": 2}, "dim"), (0, "go"), (1, "back"))
    assert at(light, 3) == [1]


def test_a_list_is_released_with_no_fade_at_any_speed():
    light = perform(theatre("left"), (0, "speed", {"factor": 2}), (0, "go"), (1, "release_cuelist"))
    assert at(light, 0.99, 1) == [1, 0]


def test_release_all_with_a_fade_cuts_short_what_is_already_fading_out():
    slowly = [(1, "release_cuelist", {"fade": 8}), (1, "release", {"cue": "right", "fade": 8})]
    start = [(0, "go"), (0, "start", {"cue": "right"})]
    light = perform(theatre("left"), *start, *slowly, (2, "release_all"), (5, "release_all", {"fade": 0}))
    assert light[300, ::2] == approx([0.75, 0.75])
    assert not light[500].any()
