from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import luxcue
from luxcue.midi.events import MidiEvents
from luxcue.midi.file import MidiFile
from luxcue.playback.prepared import PreparedShow
from luxcue.playback.track_builder import TrackBuilder
from luxcue.values.tempo_map import TempoChange
from tests.support.live_shows import at, live_show, perform, solid

RAMP = {"target": "bar[0]", "effect": "fade", "duration": 10}
BEAT = {"target": "bar[0]", "effect": "blink", "period": "1 beat"}


def rises(light, channel=0):
    return (np.flatnonzero(np.diff(light[:, channel], prepend=0) > 0.5) / 100).tolist()


def test_pause_speed_and_seek_move_the_timeline():
    actions = (1, "pause"), (3, "pause"), (4, "speed", {"factor": 2}), (5, "seek", {"time": "1s"})
    light = perform(live_show(timeline=[RAMP]), *actions, duration=None)
    assert at(light, 2, 4, 4.5, 5, 6) == approx([0.1, 0.2, 0.3, 0.1, 0.3])
    assert len(light) == 950  # nine seconds are left at the seek, at double speed


def test_a_pause_holds_a_cues_fade_and_a_seek_does_not_touch_it():
    show = live_show(cues={"a": {"fade_in": 4, "clips": [solid()]}})
    light = perform(show, (0, "start", {"cue": "a"}), (1, "pause"), (3, "pause"), (3, "seek", {"time": 100}))
    assert at(light, 2, 4) == approx([0.25, 0.5])


def test_tempo_moves_what_is_in_beats_and_nothing_else():
    clips = [
        BEAT,
        {"target": "bar[1]", "effect": "blink", "period": 0.5},
        {"target": "bar[2]", "effect": "blink", "period": 0.5, "at": "3 beats"},
        BEAT | {"target": "bar[3]", "at": 1.2},
    ]
    light = perform(live_show(timeline=clips), (1, "tempo", {"bpm": 60}), duration=3.1)
    assert rises(light, 0) == [0, 0.5, 1, 2, 3]
    assert rises(light, 1) == [0, 0.5, 1, 1.5, 2, 2.5, 3]
    assert rises(light, 2) == [2, 2.5, 3]
    assert rises(light, 3) == [1.2, 2.2]


def test_later_clips_lie_on_top_whichever_clock_places_them():
    clips = [solid(0.2, at="1 beat"), solid(0.4, at=1), solid(0.6, at="3 beats")]
    assert at(perform(live_show(timeline=clips)), 0.5, 1, 1.5) == approx([0.2, 0.4, 0.6])


def test_tapping_sets_the_tempo_and_puts_the_beat_on_the_tap():
    light = perform(live_show(timeline=[BEAT]), *((1.1 + 0.4 * n, "tap") for n in range(4)), duration=4)
    assert rises(light)[-4:] == [2.7, 3.1, 3.5, 3.9]


def test_a_stopped_master_holds_the_timeline_while_cues_play_on():
    show = live_show(timeline=[RAMP], cues={"a": [BEAT | {"target": "bar[1]"}]})
    stop = (1, "sync_time", {"rate": 0}), (1, "sync_beat", {"bpm": 0})
    light = perform(show, *stop, (2, "start", {"cue": "a"}), (3.2, "sync_time", {"time": 7}), duration=3.3)
    assert at(light, 3, 3.2) == approx([0.1, 0.7])
    assert rises(light, 1) == [2, 2.5, 3]


def with_midi_file(show, start=0, seconds=8, actions=()):
    held = [luxcue.Action("start", at=1, cue="a"), luxcue.Action("release", at=3, cue="a")]
    midi_file = MidiFile(MidiEvents(), 4, [TempoChange(0, 0, 60), TempoChange(2, 2, 120)])
    model = replace(show._model, midi_files=(midi_file,))
    track = TrackBuilder(model)
    for action in held:
        track.add(action.at, track.resolve(action))
    track.releases += held[1:]
    prepared = PreparedShow(model, track)
    playback, rows = prepared.playback(start, actions=actions), []
    for frame in range(100 * seconds):
        playback.advance(frame / 100)
        if frame / 100 < playback.ends_at:
            rows.append(np.empty(4, np.float32))
            playback.render(frame / 100, rows[-1])
    return np.array(rows)


def test_a_midi_file_drives_the_beat_and_cues_and_ends_the_show():
    show = live_show(
        timeline=[BEAT, solid(target="bar[2]", at="1 bar")], cues={"a": [solid(target="bar[1]")]}
    )
    light = with_midi_file(show)
    assert (rises(light, 0), rises(light, 1), rises(light, 2), len(light)) == (
        [0, 1, 2, 2.5, 3, 3.5],
        [1],
        [3],
        400,
    )
    assert with_midi_file(show, start=1.5) == approx(light[150:])


def test_a_midi_file_loops_with_its_show_and_releases_on_a_seek():
    show = live_show(
        loop=True, timeline=[solid(target="bar[2]", at="1 bar")], cues={"a": [solid(target="bar[1]")]}
    )
    light = with_midi_file(show)
    assert (rises(light, 1), rises(light, 2)) == ([1, 5], [3, 7])
    light = with_midi_file(show, actions=[luxcue.Action("seek", at=2, time=0.5)])
    assert at(light, 1.99, 2, 2.5, channel=1) == [1, 0, 1]


@pytest.mark.parametrize(
    ("jump", "grid", "start"),
    [
        ((1, "seek", {"time": 10.2}), "beat", 1.3),
        ((1, "seek", {"time": 10.2}), "4 bars", 6.8),
        ((1, "sync_beat", {"beat": 13, "bpm": 120}), "4 bars", 2.5),
        ((0.7, "sync_beat", {"bpm": 0}), "bar", 2),
    ],
)
def test_a_quantised_start_keeps_to_the_timelines_beat_while_that_runs(jump, grid, start):
    show = live_show(cues={"hit": {"quantize": grid, "clips": [solid()]}})
    light = perform(show, jump, (1.1, "start", {"cue": "hit"}))
    assert at(light, start - 0.01, start) == [0, 1]


def test_a_running_cue_stays_on_the_timelines_beat_through_a_seek():
    blink = {"effect": "blink", "period": "1 beat"}
    show = live_show(timeline=[{"target": "bar[0]", **blink}], cues={"a": [{"target": "bar[1]", **blink}]})
    light = perform(show, (0, "start", {"cue": "a"}), (1, "seek", {"time": 10.2}))
    assert light[:, 1] == approx(light[:, 0])
