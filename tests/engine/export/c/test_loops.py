"""How endless tracks repeat, and what the chips run by themselves."""

import math
import random

import numpy as np
import pytest

import luxcue
from luxcue.effects import registry
from luxcue.export.c.captured import looping
from luxcue.export.c.compiler import compile_show
from luxcue_backends.tca6507.simulator import Tca6507Simulator
from tests.support.compiled import IDLE, Chips, board_with
from tests.support.samples import SONG
from tests.support.simulation import fourteen, i2c_rig

TLC = i2c_rig(("tlc59116", 0x60))
HALF_STEP = 0.5 / 256 + 1e-6


def tca(**keys):
    return i2c_rig(("tca6507", 0x45, keys))


def summary(rig=TLC, at_most=math.inf, **keys):
    """What the last track does, in the words of `render`."""
    return compile_show(luxcue.Show(rig, **keys)._model, at_most).tracks[-1].description.partition("; ")[2]


def wave(target, period, **keys):
    return {"target": target, "effect": "wave", "period": period, **keys}


def played(show, folder, times, track="TIMELINE", **options):
    with board_with(show, folder, **options) as board:
        board.play(track)
        light = board.record(times)
        assert board.chips.wire.hazards == []
    return light


@pytest.mark.parametrize(
    ("clips", "expected"),
    [
        ([wave("f0[0]", 0.4), wave("f0[1]", 0.6)], "loops every 1.2 s"),
        ([wave("f0", 0.015)], "loops every 30 ms"),
        ([wave("f0", 1, level={"wave": "sine", "period": 3, "range": [0, 1]})], "loops every 3 s"),
        ([{"target": "f0", "effect": "wipe", "period": 5}], "idle after 5 s"),
        ([{"target": "f0", "effect": "solid", "stagger": 0.1}], "idle after 1.5 s"),
        ([{"target": "f0", "effect": "solid", "duration": 2}], "ends after 2 s"),
        # The chip runs the blink, so its period does not lengthen the loop.
        (
            [wave("f0[0]", 0.7), {"target": "f0[1]", "effect": "blink", "period": 25 / 24}],
            "loops every 700 ms",
        ),
    ],
)
def test_the_loop_is_the_shortest_that_all_periods_divide(clips, expected):
    assert summary(timeline=clips) == expected


def test_a_loop_after_an_introduction_has_no_seam(tmp_path):
    keys = [{"at": 0, "value": 0}, {"at": 2.5, "value": 1}]
    clips = [wave("f0[:8]", 0.4, at=0.3, fade_in=1), wave("f0[8:]", 0.6, level={"keys": keys})]
    show, times = luxcue.Show(TLC, timeline=clips), np.arange(0, 12, 0.01)
    wanted = np.array([show.render(t) for t in times])
    assert played(show, tmp_path, times + 0.005) == pytest.approx(wanted, abs=HALF_STEP)


def test_a_cue_fades_in_once_and_then_loops(tmp_path):
    show = luxcue.Show(TLC, cues={"a": {"fade_in": 3, "level": 0.5, "clips": wave("f0[0]", 1)}})
    light = played(show, tmp_path, np.arange(8) + 0.005, "CUE_A")[:, 0]
    assert light == pytest.approx([0, 1 / 6, 1 / 3] + [0.5] * 5, abs=HALF_STEP)


def test_a_period_between_two_frames_is_kept_exactly(tmp_path):
    blink = {"target": "f0[0]", "effect": "blink", "period": 0.512, "offload": "never"}
    show = luxcue.Show(TLC, timeline=[blink])
    times = [0.512 * 500 + shift for shift in (-0.001, 0.001, 0.25, 0.267)]
    assert played(show, tmp_path, times)[:, 0].tolist() == [0, 1, 1, 0]


def test_a_looping_show_repeats_the_first_pass_of_a_random_clip(tmp_path):
    show = luxcue.Show(TLC, timeline=[{"target": "f0", "effect": "candle"}], loop=True, duration=1)
    times = np.arange(0, 1, 0.01)
    wanted = np.tile([show.render(t) for t in times], (3, 1))
    assert played(show, tmp_path, np.arange(0.005, 3, 0.01)) == pytest.approx(wanted, abs=HALF_STEP)


def test_a_users_effect_that_never_gives_the_same_picture_is_looped_too(monkeypatch):
    monkeypatch.setattr(registry, "_from_users", {})
    rng = random.Random(1)

    @luxcue.effect
    def static(t, pixels):
        return np.full(3, rng.random())

    assert (
        summary(timeline=[{"target": "f0", "effect": "static"}], loop=True, duration=1) == "loops every 1 s"
    )


@pytest.mark.parametrize("fps", [100, 7.3])
def test_a_dither_goes_on_for_good(tmp_path, fps):
    solid = {"target": "f0[0]", "effect": "solid", "level": 2.25 / 256}
    show = luxcue.Show(i2c_rig(("tlc59116", 0x60, {"dither": True})), timeline=[solid], fps=fps)
    light = played(show, tmp_path, np.arange(20.005, 22, 0.01))[:, 0]
    assert (set(256 * light), 256 * light.mean()) == ({2, 3}, pytest.approx(2.25))


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"timeline": [wave("f0", 1, duration=9)]}, "ends after 2 s (cut short)"),
        ({"timeline": [wave("f0", 1)], "loop": True, "duration": 9}, "loops every 2 s (cut short)"),
        ({"timeline": [wave("f0", 1)]}, "loops every 1 s"),
        ({"timeline": [{"target": "f0", "effect": "fire"}]}, "loops every 2 s (cut short)"),
        ({"cues": {"a": [{"target": "f0", "effect": "candle"}]}}, "loops every 2 s (cut short)"),
        ({"cues": {"a": {"duration": 5, "clips": wave("f0", 1)}}}, "ends after 2 s (cut short)"),
    ],
)
def test_a_duration_cuts_only_the_tracks_that_are_longer(keys, expected):
    assert summary(at_most=2, **keys) == expected


def test_a_track_that_is_cut_goes_dark(tmp_path):
    show = luxcue.Show(TLC, cues={"a": {"duration": 5, "clips": {"target": "f0", "effect": "solid"}}})
    assert played(show, tmp_path, [1.99, 2.01], "CUE_A", duration=2)[:, 0].tolist() == [1, 0]


@pytest.mark.parametrize(
    ("rig", "effect"), [(tca(), "breathe"), (tca(oscillator="32kHz"), "blink"), (TLC, "blink")]
)
def test_a_lone_endless_pulse_costs_a_few_bytes_and_is_then_idle(tmp_path, rig, effect):
    """Clips in other cues are not its partners, though they have its period."""
    cues = {f"c{n}": [{"target": f"f0[{n}]", "effect": effect, "period": 2}] for n in range(2)}
    show = luxcue.Show(rig, cues=cues)
    assert max(compile_show(show._model).tables.sizes[-2:]) < 80
    with board_with(show, tmp_path) as board:
        board.play("CUE_C1")
        assert board.poll() == IDLE
        light = board.record(np.arange(100, 104, 0.05))
    assert (light[:, 1].min(), light[:, 1].max(), light[:, 0].max()) == pytest.approx((0, 1, 0), abs=0.05)


@pytest.mark.parametrize("hz", [23e3, 43e3])
def test_with_no_oscillator_stated_all_but_a_lone_pulse_is_on_time(tmp_path, hz):
    clips = [
        {"target": "f0[0]", "effect": "blink", "period": 2.048},
        {"target": "f0[1]", "effect": "fade", "duration": 3},
        {"target": "f0[2]", "effect": "breathe", "period": 4, "sync": True, "at": 4},
        {"target": "f0[3]", "effect": "blink", "period": 1.024, "duration": 9, "offload": "prefer"},
    ]
    show, times = luxcue.Show(tca(), timeline=clips), np.arange(0, 24, 0.01)
    chips = Chips(show)
    chips.simulators["d0"] = chips.wire.chips[0] = Tca6507Simulator(hz)
    light = played(show, tmp_path, times + 0.005, chips=chips)
    wanted = np.array([show.render(t) for t in times])
    assert light[:, 1:] == pytest.approx(wanted[:, 1:], abs=0.5 / 15 + 1e-5)
    rises = times[1:][np.diff(light[:, 0]) > 0]
    assert np.diff(rises) == pytest.approx(2.048 * 32e3 / hz, abs=0.011)


def test_a_second_blink_on_a_tlc59116_is_streamed_so_that_no_stall_is_left(tmp_path):
    blinks = [
        {"target": "f0[0]", "effect": "blink", "period": 1, "duration": 10},
        {"target": "f0[1]", "effect": "blink", "period": 0.5, "at": 25},
    ]
    rise = [{"target": "f0", "effect": "solid", "level": 0.5, "fade_in": 1}]
    with board_with(luxcue.Show(TLC, timeline=blinks, cues={"rise": rise}), tmp_path) as board:
        board.play("TIMELINE")
        assert board.record(np.arange(30.125, 32, 0.25))[:, 1].tolist() == [1, 0] * 4
        board.play("TIMELINE")
        board.at(board.began + 15)
        board.play("CUE_RISE")
        assert board.at(board.began + 0.505)[0] == pytest.approx(0.25, abs=0.005)
        assert board.chips.wire.hazards == []


@pytest.mark.parametrize("bus", [{"reserved": [0x6B]}, {"reserved": [0x65]}])
def test_a_blink_is_streamed_if_the_reset_could_reach_another_chip(bus):
    rig = i2c_rig(("tlc59116", 0x60, {"reset": 4}), **bus)
    assert summary(rig, timeline=[{"target": "f0", "effect": "blink"}]) == "loops every 1 s"


def test_an_inverted_fixture_is_dark_in_every_track_that_does_not_light_it(tmp_path):
    rig = i2c_rig(("tlc59116", 0x60), ("tca6507", 0x45))
    for fixture in rig["fixtures"].values():
        fixture["invert"] = True
    show = luxcue.Show(rig, timeline=[{"target": "all", "effect": "blink", "duration": 1}])
    assert played(show, tmp_path, [0.25, 0.75, 2]).tolist() == [[duty] * 23 for duty in (0, 1, 1)]


def test_a_long_chain_with_all_its_keys(tmp_path):
    device = {"type": "tlc59482", "bus": "b", "count": 17, "separate_latch": True, "timing_reset": True}
    rig = {
        "buses": {"b": {"type": "gpio", "sin": 0, "sclk": 200, "lat": 255, "sout": 3}},
        "devices": {"d": device | {"brightness": 1 / 3, "gsclk": {"frequency": "8MHz"}}},
        "fixtures": {"f": {"device": "d", "count": 17 * 16, "gamma": 1}},
    }
    show = luxcue.Show(rig, timeline=[{"target": "f", "effect": "gradient", "colors": ["black", "white"]}])
    assert played(show, tmp_path, [1])[0] == pytest.approx(np.linspace(0, 1, 17 * 16) / 3, abs=1e-5)


def test_a_free_pulse_that_a_repeating_sequence_mixes_with_must_be_kept_in_step():
    """At the chip's period of 4.096 s, it meets the sequence at another phase each time."""
    keys = {
        "sequences": {"s": [{"target": "f0[0]", "effect": "solid", "at": 2, "duration": 1, "blend": "add"}]}
    }
    blink, sequence = (
        {"target": "f0[0]", "effect": "blink", "period": 4},
        {"sequence": "s", "repeat": "forever"},
    )
    with pytest.raises(luxcue.InputError, match="give its pulses `sync: true`"):
        summary(tca(oscillator="32kHz"), timeline=[blink, sequence], **keys)
    assert (
        summary(tca(oscillator="32kHz"), timeline=[blink | {"sync": True}, sequence], **keys)
        == "loops every 12 s"
    )


def test_a_pulse_that_is_restarted_is_part_of_the_loop():
    clips = [{"target": "f0[0]", "effect": "breathe", "period": 1.7, "sync": True}, wave("f0[1]", 0.1)]
    assert summary(tca(oscillator="32kHz"), timeline=clips) == "loops every 1.7 s"


def test_a_dither_can_make_the_loop_several_passes_long():
    """Its remainder comes round in four frames, and the wave in five."""
    clips = [
        {"target": "f0[0]", "effect": "solid", "level": 2.25 / 256},
        wave("f0[1]", 0.05, level={"keys": [{"at": 0, "value": 1}, {"at": 1, "value": 0}]}),
    ]
    assert summary(i2c_rig(("tlc59116", 0x60, {"dither": True})), timeline=clips) == "loops every 200 ms"


def test_a_write_in_the_last_fraction_of_a_loop_gives_no_negative_wait():
    track = looping([], [(0, "first"), (0.0107, "last")], 0, 0.0109)
    assert [frame.wait_ms for frame in track.loop] == [10, 0]


def test_a_random_clip_is_set_again_at_a_seam_that_lies_within_its_sequence(tmp_path):
    sequences = {
        "s": [{"target": "f0[1:]", "effect": "random", "lit": "2s..3s", "dark": "2s..3s", "duration": 2}]
    }
    clips = [{"sequence": "s", "repeat": "forever"}, {"target": "f0[0]", "effect": "solid", "duration": 1}]
    show, times = luxcue.Show(TLC, sequences=sequences, timeline=clips), np.arange(1, 3, 0.01)
    wanted = np.tile([show.render(t) for t in times], (2, 1))
    assert played(show, tmp_path, np.arange(1.005, 5, 0.01)) == pytest.approx(wanted)


@pytest.mark.parametrize("keys", [{"duration": "forever"}, {"triggers": [{"note": 60, "do": "pause"}]}])
def test_the_timeline_follows_its_song_and_plays_on_after_it(tmp_path, keys):
    clips = [
        {"target": "f0[0]", "effect": "solid", "level": {"audio": "bass", "range": [0.25, 1]}},
        {"target": "f0[1:]", "effect": "spectrum"},
    ]
    show, times = luxcue.Show(TLC, audio=SONG, fps=10, timeline=clips, **keys), np.arange(0, 20, 0.1)
    wanted = np.array([show.render(t) for t in times])
    assert (wanted[:, 0].max() > 0.5, wanted[-1, 0]) == (True, 0.25)
    assert played(show, tmp_path, times + 0.05) == pytest.approx(wanted, abs=HALF_STEP)


def test_a_loop_too_long_for_the_largest_skip_is_still_caught_up(tmp_path):
    """4096 passes of it would be just over 32 bits of milliseconds."""
    show = luxcue.Show(TLC, timeline=[{"target": "f0", "effect": "blink", "period": 1048.6}])
    with board_with(show, tmp_path) as board:
        board.play("TIMELINE")
        board.poll()
        board.t = 3 * 1048.6 - 1
        assert board.record([board.t, board.t + 0.99, board.t + 1.01])[:, 0].tolist() == [0, 0, 1]


def test_chips_that_fade_together_share_one_pause(tmp_path):
    show = luxcue.Show(i2c_rig(*fourteen()), timeline=[{"target": "all", "effect": "solid", "fade_in": 1}])
    assert played(show, tmp_path, [0.085])[0] == pytest.approx(0.08, abs=1 / 256)


@pytest.mark.parametrize(
    "others",
    [
        # They need all three of the chip's levels, so the blink would lose its bank at an unknown phase.
        [
            {"target": f"f0[{n}]", "effect": "solid", "level": n / 5, "at": 3, "duration": 2}
            for n in (1, 2, 3)
        ],
        # It could share the bank, but would end at an unknown phase.
        [{"target": "f0[1]", "effect": "blink", "period": 1.024, "duration": 5, "offload": "prefer"}],
    ],
)
def test_with_no_oscillator_stated_a_pulse_is_streamed_unless_it_keeps_its_bank_for_good(tmp_path, others):
    blink = {"target": "f0[0]", "effect": "blink", "period": 1.024, "offload": "prefer"}
    show, times = luxcue.Show(tca(), timeline=[blink, *others]), np.arange(0.256, 5, 0.512)
    chips, streamed = Chips(show), int(len(others) == 1)
    chips.simulators["d0"] = chips.wire.chips[0] = Tca6507Simulator(23e3)
    assert played(show, tmp_path, times, chips=chips)[:, streamed].tolist() == [1, 0] * 5


def test_with_no_reset_a_cues_blink_does_not_touch_the_counter(tmp_path):
    rise = {"target": "f0", "effect": "solid", "level": 0.5, "fade_in": 1}
    rig = i2c_rig(("tlc59116", 0x60), reserved=[0x6B])
    with board_with(
        luxcue.Show(rig, timeline=[rise], cues={"a": [{"target": "f0", "effect": "blink"}]}), tmp_path
    ) as board:
        board.play("CUE_A")
        board.at(1)
        board.play("TIMELINE")
        assert board.at(1.505)[0] == pytest.approx(0.25, abs=0.005)


@pytest.mark.parametrize(("adapter", "most_joined"), [("auto", 2), ("smbus", 1)])
def test_messages_are_joined_unless_the_adapter_cannot(tmp_path, adapter, most_joined):
    rig = i2c_rig(("tlc59116", 0x60), ("tca6507", 0x45), adapter=adapter)
    show = luxcue.Show(rig, timeline=[{"target": "all", "effect": "solid", "at": 1}])
    played(show, tmp_path, [2], chips=(chips := Chips(show)))
    assert max(len(each.messages) for each in chips.transactions if each.start >= 1) == most_joined
