"""Random shows, compiled to C and run against the simulators, give the light of `render --chips`."""

import copy
import math
from contextlib import ExitStack
from unittest.mock import patch

import numpy as np
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import luxcue
from tests.support.compiled import board_with
from tests.support.random_shows import colors, rigs, streamed_clips, targets
from tests.support.simulation import simulate

FPS = 25
# Within one frame. A chip's own pulse starts when its writes arrive, which may be after the set-up.
NEAR_S = 0.018
# A GRPPWM fade is streamed for one frame more, and a TCA6507's own ramp may peak between two samples.
ALLOWED = {"tca6507": 0.02, "tlc59482": 1e-7} | dict.fromkeys(
    ["tlc59108", "tlc59108f", "tlc59116"], 1.01 / 256
)
SMALLEST_FLASH = 0.05
periods = st.sampled_from([0.4, 0.8, 1, 2])


@st.composite
def repeating_clips(draw, rig):
    """Those that may have no end. Chips can run many of them."""
    effect = draw(
        st.sampled_from(["blink", "blink", "breathe", "pulse", "solid", "solid", "chase", "mix", "wave"])
    )
    clip = {"target": draw(targets(rig)), "effect": effect, "at": draw(st.sampled_from([0, 0, 0.2, 1]))}
    if effect == "pulse":
        clip |= {"rise": 0.24, "hold": draw(st.sampled_from([0, 0.36])), "fall": 0.52, "rest": 0.24}
    elif effect == "chase":
        clip["step"] = 0.08
    elif effect != "solid":
        clip["period"] = draw(periods)
    if effect != "mix" and draw(st.booleans()):
        clip["color"] = draw(colors)
    if effect == "solid" or not draw(st.integers(0, 4)):
        clip["fade_in"] = draw(st.sampled_from([0.4, 1]))
    return clip | draw(st.sampled_from([{}, {}, {}, {"sync": True}, {"duration": 2.4, "fade_out": 0.6}]))


@st.composite
def clip_lists(draw, rig):
    # A clip that differs from pass to pass is compiled from its first pass alone.
    finite = streamed_clips(rig).filter(
        lambda clip: clip["effect"] not in ("spectrum", "random", "candle", "lightning")
    )
    return draw(st.lists(repeating_clips(rig) | repeating_clips(rig) | finite, min_size=1, max_size=3))


@st.composite
def shows(draw):
    rig = draw(rigs())
    for device in rig["devices"].values():
        if device["type"] == "tca6507":
            device["oscillator"] = draw(st.sampled_from(["24kHz", "32kHz", "41.3kHz"]))
    cue_keys = st.sampled_from([{}, {}, {"fade_in": 0.6}, {"level": 0.5}, {"duration": 1, "fade_out": 0.4}])
    cues = {
        f"c{n}": {"clips": draw(clip_lists(rig)), **draw(cue_keys)} for n in range(draw(st.integers(1, 3)))
    }
    ending = draw(st.sampled_from([{}, {"loop": True, "duration": 2.4}, {"duration": 2}]))
    return rig, {"timeline": draw(clip_lists(rig)), **ending}, cues


def on_linux(rig, timeline, cues, track, times):
    """The least and the most light that `render --chips` works out near each time, if the show has only this track."""
    name = track.removeprefix("CUE_").lower()
    if name in cues:
        show, actions = luxcue.Show(rig, fps=FPS, cues={name: cues[name]}), [luxcue.Action("start", cue=name)]
    else:
        show, actions = (
            luxcue.Show(rig, fps=FPS, **(timeline if name == "timeline" else {"duration": "forever"})),
            [],
        )
    with simulate(show, actions=actions) as simulation:
        light = np.array(
            [
                [simulation.at(t + shift) * (t < show._model.end) for shift in (-NEAR_S, 0, NEAR_S)]
                for t in times
            ]
        )
    return light.min(axis=1), light.max(axis=1)


def assert_starts_with_no_flash(board, track):
    """After each byte, no output is brighter than both the old track and the new one's first frame would have it."""
    old, seen = {chip: copy.deepcopy(chip) for chip in board.chips.wire.chips}, []

    def watching(chip, call):
        def watched(*arguments):
            result = call(*arguments)
            light = np.array(chip.light(arguments[-1]))
            seen.append((chip, light, light - old[chip].light(arguments[-1])))
            return result

        return watched

    with ExitStack() as stack:
        for chip in old:
            for method in ("write", "stop"):
                stack.enter_context(patch.object(chip, method, watching(chip, getattr(chip, method))))
        board.play(track)
        board.poll()
    new = {chip: np.array(chip.light(board.t)) for chip in old}
    for chip, light, above_old in seen:
        assert np.minimum(above_old, light - new[chip]).max() < SMALLEST_FLASH, (track, chip.address)


@settings(derandomize=True, deadline=None, max_examples=20, phases=[Phase.generate])
@given(show=shows(), data=st.data())
def test_random_shows_and_changes_of_track(tmp_path_factory, show, data):
    (rig, timeline, cues), folder = show, tmp_path_factory.mktemp("compiled")
    whole = luxcue.Show(rig, fps=FPS, cues=cues, **timeline)
    allowed = np.array([ALLOWED[rig["devices"][name.split(".")[0]]["type"]] for name in whole.channels])

    with board_with(whole, folder, counter_ms=2**32 - data.draw(st.integers(1, 9000))) as board:
        for track in data.draw(
            st.lists(st.sampled_from(board.tracks[1:] * 3 + ["OFF"]), min_size=2, max_size=5)
        ):
            frames = data.draw(st.sampled_from([1, 2, 13, 40, 150]))
            board.t = began = math.ceil(1000 * board.t) / 1000
            assert_starts_with_no_flash(board, track)
            times = (np.arange(frames) + 0.5) / FPS
            light = board.record(began + times)
            least, most = on_linux(rig, timeline, cues, track, times)
            wrong = np.argwhere((light < least - allowed) | (light > most + allowed))
            assert not len(wrong), (track, wrong[0], [each[*wrong[0]] for each in (least, light, most)])

        for track in board.tracks:  # late calls and failed writes bring no hazard either
            board.play(track)
            board.at(board.t + data.draw(st.sampled_from([0, 0.05, 0.5])))
            board.t += data.draw(st.sampled_from([0.3, 1.1, 3600]))
            board.fail_after(data.draw(st.integers(-1, 40)))
            board.at(board.t + 0.1)
        assert board.chips.wire.hazards == []
