"""What the reference tests leave out of staggers: edges, clocks, order, users' effects and sleeping."""

import numpy as np
import pytest
from pytest import approx

import luxcue
from luxcue.playback.playback import Playback
from tests.support.live_shows import live_show, perform, solid
from tests.support.shows import YEAR, rig_of, strip
from tests.support.simulation import simulate

pytestmark = pytest.mark.usefixtures("own_effects")


def start_times(show, seconds=3):
    return (np.array(list(show.frames(duration=seconds))) > 0).argmax(axis=0) / 100


@pytest.mark.parametrize("at", [0, YEAR])
def test_each_part_is_transparent_before_its_turn_and_after_it(at):
    show = live_show(timeline=[solid(0.25), solid(at=at, duration=0.2, stagger=0.1)])
    rows = [show.render(at + tenths / 10).tolist() for tenths in range(6)]
    assert rows == [[1 if k <= tenths < k + 2 else 0.25 for k in range(4)] for tenths in range(6)]


def test_the_first_part_ends_on_time_while_all_the_others_play():
    show = live_show(timeline=[solid(0.25), solid(duration=4, stagger=1)])
    assert [list(show.render(t)) for t in (3.99, 4)] == [[1, 1, 1, 1], [0.25, 1, 1, 1]]


def test_the_clip_ends_later_by_the_longest_delay():
    assert live_show(timeline=[solid(at=1, duration=2, stagger="500ms")]).duration == 4.5
    assert live_show(timeline=[solid(duration=2, stagger={"over": 3})]).duration == 5


def test_forward_is_the_targets_own_order():
    show = live_show(timeline=[solid(target=["bar[2:]", "bar[1::-1]"], stagger=0.1)])
    assert start_times(show) == approx([0.3, 0.2, 0, 0.1])


def test_a_random_order_is_the_same_on_every_run_and_differs_from_clip_to_clip():
    def orders():
        rig = rig_of(40, a={"count": 20}, b={"count": 20, "channel": 20})
        clips = [solid(target=name, stagger={"each": 0.1, "direction": "random"}) for name in "ab"]
        return np.rint(10 * start_times(luxcue.Show(rig, timeline=clips))).reshape(2, 20).tolist()

    first, second = orders()
    assert sorted(first) == sorted(second) == list(range(20))
    assert len({tuple(first), tuple(second), tuple(range(20))}) == 3
    assert orders() == [first, second]


@pytest.mark.parametrize("effect", ["solid", "rainbow"])
def test_a_stagger_in_beats_follows_the_tempo(effect):
    rig = rig_of(3, {"all": list("abc")}, **{name: {"channel": n} for n, name in enumerate("abc")})
    show = luxcue.Show(
        rig, timeline=[{"target": "all", "effect": effect, "stagger": {"each": "1 beat", "by": "fixture"}}]
    )
    light = perform(show, (0, "tempo", {"bpm": 60}))
    assert list((light > 0).argmax(axis=0)) == [0, 100, 200]


def test_a_part_starts_its_effect_from_the_beginning_on_the_other_clock():
    clip = {"target": "bar", "effect": "pulse", "rise": "8 beats", "stagger": 0.5}
    light = perform(live_show(timeline=[clip]), (0, "tempo", {"bpm": 240}))
    assert light[150] == approx([0.75, 0.5, 0.25, 0])


def test_a_users_effect_is_drawn_for_each_part_with_that_parts_time():
    @luxcue.effect
    def ramp(t, pixels):
        return np.full(3, t / 10)

    assert live_show(timeline=[{"target": "bar", "effect": "ramp", "stagger": 1}]).render(2.5) == approx(
        [0.25, 0.15, 0.05, 0]
    )


def test_a_users_envelope_is_not_assumed_to_scale_with_its_colour():
    @luxcue.effect
    def inverse(*, color: luxcue.Color = "black"):
        return luxcue.Envelope(luxcue.Color(*(1 - part for part in color)), hold=1)

    color = {"keys": [{"at": 0, "value": "black"}, {"at": 4, "value": "white"}]}
    show = live_show(timeline=[{"target": "bar", "effect": "inverse", "color": color, "stagger": 1}])
    assert show.render(3) == approx([0.25, 0.5, 0.75, 1])


def test_a_users_own_parameter_named_stagger_keeps_its_meaning():
    @luxcue.effect
    def own(t, pixels, *, stagger: float = 0):
        return np.full(3, stagger)

    assert (
        list(live_show(timeline=[{"target": "bar", "effect": "own", "stagger": 0.5}]).render(0)) == [0.5] * 4
    )


def test_set_replaces_a_moving_colour_of_every_part():
    show = live_show(cues={"a": solid(color={"wave": "saw", "period": 4}, stagger=1)})
    light = perform(
        show,
        (0, "start", {"cue": "a"}),
        (4, "set", {"cue": "a", "parameter": "color", "value": [51, 51, 51]}),
    )
    assert light[[300, 500]] == approx(np.array([[0.75, 0.5, 0.25, 0], [0.2] * 4]))


def test_a_stagger_lies_over_a_files_white_emitters(tmp_path):
    source = luxcue.Show(rig_of(8, bar={"count": 2, "order": "rgbw"}), timeline=[solid(duration=2)])
    source.export(tmp_path / "white.fseq")
    clips = [
        {"target": "bar", "effect": "fseq", "file": tmp_path / "white.fseq"},
        solid(color="red", stagger=1),
    ]
    assert luxcue.Show(source.rig, timeline=clips).render(0.5) == approx([1, 0, 0, 0, 0, 0, 0, 1])


@pytest.mark.parametrize(
    ("clip", "most"),
    [
        (solid(stagger=1), 22),
        (solid(stagger=1, fade_in=0.1, duration=30, fade_out=0.1), 20 * 24),
        ({"target": "bar", "effect": "blink", "period": 40, "stagger": 1}, 62),
        (solid(level={"wave": "square", "period": 40}, stagger=1), 62),
        (solid(level={"keys": [{"at": 10, "value": 0}, {"at": 11, "value": 1}]}), 104),
    ],
)
def test_frames_are_rendered_only_while_the_light_changes(clip, most):
    show = strip(20, timeline=[clip], duration="forever")
    with simulate(show) as simulation:
        assert simulation.at(59) == approx(show.render(59))
        assert simulation.frames <= most


@pytest.mark.parametrize(("t", "until"), [(0.5, 1), (2.5, 3), (3.5, 8), (8.5, 8.5)])
def test_a_steady_picture_ends_when_a_part_starts_or_begins_to_fade_out(t, until):
    show = live_show(timeline=[solid(stagger=1, duration=10, fade_out=2)])
    assert Playback(show._model).steady_until(t) == approx(until)


def test_parts_that_are_beats_apart_run_an_effect_in_seconds():
    clip = {"target": "bar", "effect": "pulse", "rise": 2, "stagger": "1 beat", "duration": "40 beats"}
    light = perform(live_show(timeline=[clip]), (0, "tempo", {"bpm": 240}))
    assert light[150] == approx([0.75, 0.625, 0.5, 0.375])


def test_a_stagger_does_not_count_as_hiding_the_clip_beneath():
    assert live_show(timeline=[solid(0.5, duration=2), solid(duration=2, stagger=0.5)]).warnings == ()
    assert len(live_show(timeline=[solid(0.5, duration=2), solid(duration=2)]).warnings) == 1
