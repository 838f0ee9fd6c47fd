import math
import random

import numpy as np
import pytest
from PIL import Image

import luxcue
from tests.support.live_shows import at, live_show, perform, solid
from tests.support.reference_show import reference_light
from tests.support.samples import ROOT
from tests.support.shows import levels, rig_of, strip
from tests.support.simulation import i2c_rig, simulate

FIXTURES = {
    "left": {"count": 4, "order": "rgb", "channel": 0, "gamma": 1},
    "right": {"count": 2, "order": "rgb", "channel": 12, "gamma": 1},
}
TARGETS = {
    ("left",): [("left", slice(None))],
    ("right",): [("right", slice(None))],
    ("left[:2]",): [("left", slice(2))],
    ("left[2:]",): [("left", slice(2, None))],
    ("left[::2]",): [("left", slice(None, None, 2))],
    ("left", "right"): [("left", slice(None)), ("right", slice(None))],
}
LATER = solid(0, "bar[3]", at=20, blend="add")  # a clip is dropped only when another starts or ends


def active(show, t):
    """The positions, in the order written, of the clips that a frame paints."""
    model = show._model
    return [model.clips.index(span.clip) for span, _ in model.timeline.active_clips((t, t)).spans]


def random_clip(rng, length):
    start = rng.randrange(60) / 4
    duration = rng.choice([length - start] * 4 + [1, 4])
    return {
        "target": rng.choice(list(TARGETS)),
        "effect": rng.choice(["solid", "solid", "rainbow", "comet"]),
        "at": start,
        "duration": duration,
        "level": rng.choice([1, 0.6, 0.3, 0]),
        "fade_in": rng.choice([0, 0, 0.5, 3]),
        "fade_out": rng.choice([0, 0, 0, 2]) if duration < math.inf else 0,
        "blend": rng.choice(["over"] * 6 + ["add", "max", "multiply"]),
    }


@pytest.mark.parametrize("seed", range(20))
def test_the_light_is_that_of_painting_every_clip(seed):
    rng, length = random.Random(seed), [20, math.inf][seed % 2]
    clips = sorted(
        (random_clip(rng, length) for _ in range(24)), key=lambda clip: clip["at"] + rng.uniform(0, 3)
    )
    written = [{key: value for key, value in clip.items() if value != math.inf} for clip in clips]
    show = luxcue.Show(rig_of(18, **FIXTURES), duration=length, timeline=written)
    plain = [clip | {"target": TARGETS[clip["target"]], "parameters": {}} for clip in clips]
    for t in [rng.uniform(0, 20) for _ in range(12)] + [19.5]:
        np.testing.assert_allclose(show.render(t), reference_light(18, FIXTURES, plain, t), atol=1e-5)
    assert len(active(show, 17)) < sum(clip["at"] + clip["duration"] > 17 for clip in clips)


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"fade_in": 0.5},
        {"stagger": 0.1},
        {"level": {"keys": [{"at": 0, "value": 0}, {"at": 9, "value": 1}]}},
        {"effect": "rainbow", "stagger": {"each": 0.1, "by": "fixture"}},
    ],
)
@pytest.mark.parametrize("settings", [{}, {"duration": 70.3}, {"duration": 70.3, "loop": True}])
def test_only_the_last_clips_stay_active(keys, settings):
    show = live_show(timeline=[solid(at=2.1 * n) | keys for n in range(30)], **settings)
    assert active(show, 2.1 * 20 + 0.05) == [19, 20]
    assert active(show, 70) == [28, 29]


def test_clips_in_beats_and_in_seconds_do_not_cover_each_other():
    show = live_show(
        timeline=[solid(0.2, at=1), solid(0.7, at="4 beats"), LATER | {"at": 4}], duration="forever"
    )
    assert at(perform(show, (0, "tempo", {"bpm": 30})), 6, 9) == pytest.approx([0.2, 0.7])


def test_several_clips_cover_one_together():
    halves = [solid(target="bar[:2]", at=2), solid(target="bar[2:]", at=6)]
    show = live_show(timeline=[solid(0.5), *halves, LATER])
    assert (active(show, 7), active(show, 21)) == ([0, 1, 2], [1, 2, 3])


@pytest.mark.parametrize(
    ("clips", "is_covered"),
    [
        ([solid(duration=0.1), solid(at=0.1, duration=0.2)], True),
        ([solid(duration=0.1), solid(at=0.2, duration=0.1)], False),
        ([solid(duration=0.3, fade_in=0.1)], False),
    ],
)
def test_a_repeating_sequence_covers_if_it_has_no_gap(clips, is_covered):
    timeline = [solid(0.5), {"sequence": "s", "repeat": "forever", "at": 1}, LATER]
    assert (0 not in active(live_show(sequences={"s": clips}, timeline=timeline), 21)) == is_covered


def test_a_sequence_is_dropped_whole_and_drops_its_own_clips():
    sequences = {"s": {"duration": 10, "clips": [solid(0.1 * n, at=2 * n) for n in range(5)]}}
    timeline = [{"sequence": "s", "repeat": "forever"}, solid(at=18), LATER]
    show = live_show(sequences=sequences, timeline=timeline)
    assert levels(show, 1, 9, 11, 17) == [0, 0.4, 0, 0.3]
    assert [len(active(show, t)) for t in (9, 17, 21)] == [2, 2, 2]


def test_a_stagger_covers_only_once_its_last_part_has_begun():
    show = live_show(timeline=[solid(0.5), solid(at=1, stagger=10), LATER])
    assert show.render(25).tolist() == [1, 1, 1, 0.5]


def test_a_picture_with_transparent_pixels_does_not_cover():
    picture = {"target": "bar", "effect": "image", "file": ROOT / "shows/pictures/cup.gif"}
    show = strip(64, timeline=[solid(0.5), picture, LATER])
    assert levels(show, 21) == [0.5]


def test_in_a_cue_a_picture_can_be_set_so_that_it_no_longer_covers(tmp_path):
    Image.new("RGB", (1, 1), "white").save(path := tmp_path / "dot.png")
    picture = {"target": "bar", "effect": "image", "file": path, "fit": "stretch"}
    show = live_show(cues={"sign": [solid(0.5), picture, LATER | {"at": 2}]})
    smaller = {"cue": "sign", "parameter": "fit", "value": "none"}
    assert at(perform(show, (0, "start", {"cue": "sign"}), (5, "set", smaller)), 4, 6) == [1, 0.5]


def test_in_a_crossfade_a_clip_under_a_stagger_still_counts():
    cues = {
        "old": {"clips": [solid(0.8)], "exclusive": "look", "fade_out": 8},
        "new": {
            "clips": [solid(0.4), solid(0.4, stagger=0.1), LATER | {"at": 2}],
            "exclusive": "look",
            "fade_in": 8,
        },
    }
    light = perform(live_show(cues=cues), (0, "start", {"cue": "old"}), (1, "start", {"cue": "new"}))
    assert at(light, 5) == pytest.approx([0.6])


def test_a_users_effect_that_fails_shows_the_clip_beneath():
    @luxcue.effect
    def fails_late(t, pixels):
        return [1 / (t < 3)] * 3

    timeline = [solid(0.5, "f0"), {"target": "f0", "effect": fails_late}, solid(target="f0[1]", at=2)]
    with simulate(luxcue.Show(i2c_rig(("tlc59108", 0x40)), timeline=timeline)) as simulation:
        assert [simulation.at(t)[0] for t in (2.5, 4)] == [1, 0.5]


def test_a_users_effect_that_fails_while_it_is_covered_is_reported():
    @luxcue.effect
    def fails_unseen(t, pixels):
        return [1 / (t < 21)] * 3

    show = live_show(timeline=[{"target": "bar", "effect": fails_unseen}, solid(), LATER])
    with pytest.raises(luxcue.Error, match="ZeroDivisionError"):
        show.render(22)


def test_a_clip_keeps_its_phase_if_an_action_comes_just_before_it_is_covered():
    """The frames from 3 s on have been rendered by the time of the pause."""
    blink = {"target": "f0", "effect": "blink", "period": "$pace", "offload": "never"}
    timeline = [blink, {"target": "f0", "effect": "rainbow", "at": 3}, {"target": "f1", "effect": "rainbow"}]
    rig = i2c_rig(("tlc59108", 0x40), ("tlc59116", 0x60))
    with simulate(luxcue.Show(rig, variables={"pace": {"time": 1}}, timeline=timeline)) as simulation:
        simulation.at(0.75)
        simulation.player.assign("pace", 4)
        simulation.at(2.99)
        simulation.player.paused = True
        # Its phase is 0.75 + 2.24 / 4 periods, and it is lit for the first half of each.
        assert simulation.at(3.5)[0] == 1
