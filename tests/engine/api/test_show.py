import copy
import math
from contextlib import suppress
from functools import reduce
from operator import getitem

import numpy as np
import pytest

import luxcue
from tests.support.shows import levels, load_text, problems_of, rig_of, strip

FILE = """\
    title: Lobby
    fps: 29.97
    tempo: 90
    loop: true
    duration: 8 bars
    rig:
      devices:
        d: {type: virtual, channels: 40}
      fixtures:
        bar: {device: d, order: rgbw, count: 4, gamma: 2, balance: {b: 50%}}
        screen: {device: d, channel: 16, order: grb, grid: 3x2, serpentine: true, gamma: 1}
        dots: {device: d, channel: 34, positions: [[0, 0], [1, 2]], gamma: 1}
      groups:
        all: [bar, screen, dots]
    sequences:
      blip: {duration: 1 beat, clips: [{effect: fade, from: red, to: [0, 0, 255]}]}
    timeline:
      - {target: all, effect: rainbow, period: 1 bar, level: 50%, fade_in: 2s}
      - {target: bar[1:], effect: chase, color: orange, at: 1s, duration: 5s, fade_out: 1s, blend: add}
      - {target: [screen[::2], dots], sequence: blip, at: +1s, repeat: 4}
"""
SETTINGS = {"title": "Lobby", "fps": 29.97, "tempo": 90, "loop": True, "duration": "8 bars"}
RIG = rig_of(
    40,
    {"all": ["bar", "screen", "dots"]},
    bar={"order": "rgbw", "count": 4, "gamma": 2, "balance": {"b": 0.5}},
    screen={"channel": 16, "order": "grb", "grid": "3x2", "serpentine": True},
    dots={"channel": 34, "positions": [(0, 0), (1, 2)]},
)
BLIP = {"duration": "1 beat", "clips": [{"effect": "fade", "from_": "red", "to": luxcue.Color(0, 0, 1)}]}
TIMELINE = [
    {"target": "all", "effect": "rainbow", "period": "1 bar", "level": 0.5, "fade_in": 2},
    {
        "target": "bar[1:]",
        "effect": "chase",
        "color": "orange",
        "at": 1,
        "duration": 5,
        "fade_out": 1,
        "blend": "add",
    },
    {"target": ["screen[::2]", "dots"], "sequence": "blip", "at": "+1s", "repeat": 4},
]
WHOLE = {"rig": RIG, "sequences": {"blip": BLIP}, "timeline": TIMELINE, **SETTINGS}


def frames(show):
    return np.array([show.render(k / 7) for k in range(200)])


def test_a_file_keywords_and_calls_give_equal_light(tmp_path):
    built = luxcue.Show(RIG, **SETTINGS)
    built.add_sequence("blip", **BLIP)
    for clip in TIMELINE:
        built.add(**clip)
    expected = frames(load_text(tmp_path, FILE))
    assert expected[:, 4:36].any(axis=0).all()
    np.testing.assert_array_equal(frames(built), expected)
    np.testing.assert_array_equal(frames(luxcue.Show(**WHOLE)), expected)


def test_a_show_tells_its_settings(tmp_path):
    show, bare = load_text(tmp_path, FILE), strip()
    assert (show.title, show.fps, show.tempo, show.loop, show.duration) == (
        "Lobby",
        29.97,
        90,
        True,
        32 * 60 / 90,
    )
    assert (bare.title, bare.fps, bare.tempo, bare.loop) == ("", 100, 120, False)


def test_channels_are_named_device_by_device_in_rig_order():
    devices = {"z": {"type": "virtual", "channels": 2}, "a": {"type": "virtual", "channels": 1}}
    assert luxcue.Show({"devices": devices}).channels == ("z.0", "z.1", "a.0")


def test_a_show_can_start_from_anothers_rig_or_file(tmp_path):
    loaded = load_text(tmp_path, FILE)
    for rig in (loaded.rig, tmp_path / "show.yaml", str(tmp_path / "show.yaml")):
        show = luxcue.Show(rig)
        assert (show.channels, show.duration) == (loaded.channels, 0)


def test_render_gives_a_new_float32_array_or_fills_the_one_given():
    show, out = strip(2), np.zeros(2, np.float32)
    before = show.render(0)
    show.add("fade", target="bar", duration="4 beats")
    assert show.render("1 beat", out=out) is out
    assert (before.dtype, before.tolist(), out.tolist()) == (np.float32, [0, 0], [0.25, 0.25])


@pytest.mark.parametrize(
    "out",
    [
        np.zeros(2),
        np.zeros(3, np.float32),
        np.zeros(4, np.float32)[::2],
        np.zeros(2, ">f4"),
        bytes(8),
        [0, 0],
    ],
)
def test_a_buffer_that_does_not_fit_is_refused(out):
    assert problems_of(strip(2).render, 0, out) == [
        "`out` does not fit this show; use np.empty(2, np.float32)"
    ]


@pytest.mark.parametrize("t", [-1.0, np.float32(-1), math.nan, math.inf, 1e300, None, "soon"])
def test_render_refuses_what_is_not_a_time(t):
    with pytest.raises(luxcue.InputError):
        strip().render(t)


def test_mistakes_in_python_are_placed_by_their_keys():
    found = problems_of(
        luxcue.Show, rig_of(1, bar={"gamma": "x"}), timeline=[{"target": "bra", "effect": "solid"}]
    )
    assert [problem.split(":")[0] for problem in found] == ["rig.fixtures.bar.gamma", "timeline[0].target"]


@pytest.mark.parametrize(
    "clip",
    [{"effect": "solid", "traget": "bar"}, {"effect": "fade", "target": "bar"}, {"sequence": "aimless"}],
)
def test_a_clip_that_is_refused_changes_nothing_and_is_refused_again(clip):
    show = strip(sequences={"aimless": [{"effect": "solid"}]})
    assert problems_of(show.add, **clip) == problems_of(show.add, **clip)
    assert show.duration == 0


def test_a_refused_sequence_can_be_defined_again_but_a_sound_one_cannot():
    show = strip()
    problems_of(show.add_sequence, "s", [{"effect": "solid", "color": "rde"}])
    assert "no sequence is named 's'" in problems_of(show.add, sequence="s", target="bar")[0]
    show.add_sequence("s", [{"effect": "solid"}])
    assert "already a sequence named 's'" in problems_of(show.add_sequence, "s", [{"effect": "blink"}])[0]
    show.add(sequence="s", target="bar")
    assert levels(show, 0.75) == [1]


def test_a_sequence_keeps_its_clips_as_they_were_when_it_was_defined():
    show, clip = strip(), {"effect": "solid", "level": 0.5}
    show.add_sequence("s", iter([clip]))
    clip["level"] = 1
    show.add(sequence="s", target="bar")
    assert levels(show, 0) == [0.5]


LOOP = []
LOOP.append(LOOP)
ODD_VALUES = [
    *(
        None,
        True,
        -1,
        0,
        10**400,
        1e300,
        math.nan,
        1j,
        "",
        "\0",
        "\ud800",
        b"x",
        object(),
        len,
        {1},
        range(2),
    ),
    *([], [None], [[]], [{}], {}, {1: 2}, {None: {}}, LOOP, np.zeros(()), np.zeros(0), np.ones((2, 2))),
]


def paths(value, path=()):
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield (*path, key)
            yield from paths(value[key], (*path, key))


@pytest.mark.parametrize("odd", ODD_VALUES, ids=lambda odd: type(odd).__name__)
def test_an_odd_value_anywhere_plays_or_raises_input_error(odd):
    for *parents, key in paths(WHOLE):
        keys = copy.deepcopy(WHOLE)
        reduce(getitem, parents, keys)[key] = odd
        with suppress(luxcue.InputError):
            assert np.isfinite(luxcue.Show(**keys).render(2.5)).all()


@pytest.mark.parametrize("odd", ODD_VALUES, ids=lambda odd: type(odd).__name__)
def test_an_odd_argument_raises_input_error(odd):
    show = strip()
    for call in (
        lambda: luxcue.load(odd),
        lambda: luxcue.Show(odd),
        lambda: show.add(odd, target="bar"),
        lambda: show.add("solid", target="bar", self=odd),
        lambda: show.add_sequence("s", odd),
        lambda: show.add_sequence(odd, [{"effect": "solid"}]),
    ):
        with pytest.raises(luxcue.InputError):
            call()


def test_a_cue_may_be_one_mapping():
    show = strip()
    show.add_cue("half", {"target": "bar", "effect": "solid", "level": 0.5}, level=0.5)
    [light] = show.frames(actions=[luxcue.Action("start", cue="half")], duration=0.01)
    assert light.tolist() == [0.25]
