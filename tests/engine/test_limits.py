import re

import pytest

import luxcue
from luxcue import limits
from luxcue.inputs.recording import read_recording
from tests.support.live_shows import live_show, solid
from tests.support.midi_files import midi_file, track
from tests.support.samples import ROOT

TWICE = {"two": [solid(), solid()]}


def test_the_manual_states_every_limit():
    rows = re.findall(r"\| ([\d,.]+) \| `(\w+)` \|", (ROOT / "docs/limits.md").read_text(encoding="utf-8"))
    stated = {name: float(number.replace(",", "")) for number, name in rows}
    assert stated == {name: value for name, value in vars(limits).items() if name.isupper()}


@pytest.mark.parametrize(
    ("limit", "show"),
    [
        ("KEYS", "marquee"),
        ("BUSES", "marquee"),
        ("DEVICES", "marquee"),
        ("FIXTURES", "marquee"),
        ("GROUPS", "marquee"),
        ("SEQUENCES", "demo"),
        ("LISTED_VALUES", "demo"),
        ("CUES", "theatre"),
        ("CUE_LISTS", "theatre"),
        ("STEPS", "theatre"),
        ("TRIGGERS", "theatre"),
    ],
)
def test_a_show_past_a_limit_gets_one_message(monkeypatch, limit, show):
    monkeypatch.setattr(limits, limit, 0)
    with pytest.raises(
        luxcue.InputError, match=f"over 0 {limit.split('_')[-1].lower()}|over 0 cue lists"
    ) as caught:
        luxcue.load(ROOT / f"shows/{show}.yaml")
    assert len(caught.value.problems) == 1


def test_a_sequence_counts_in_every_cue_that_plays_it(monkeypatch):
    monkeypatch.setattr(limits, "SHOW_CLIPS", 4)
    show = live_show(sequences=TWICE, cues={"a": [{"sequence": "two"}], "b": [{"sequence": "two"}]})
    with pytest.raises(luxcue.InputError, match="over 4 clips"):
        show.add_cue("c", [solid()])


def test_repeats_cannot_outlast_the_longest_time():
    with pytest.raises(luxcue.InputError, match="over 300 years"):
        live_show(sequences={"s": [solid(duration=1)]}, timeline=[{"sequence": "s", "repeat": 1e308}])


def test_nothing_comes_round_in_under_ten_milliseconds():
    def repeated(duration):
        return live_show(
            sequences={"s": [solid(duration=duration)]}, timeline=[{"sequence": "s", "repeat": 2}]
        )

    assert repeated("10ms").duration == 0.02
    with pytest.raises(luxcue.InputError, match="10 ms or more"):
        repeated("9ms")
    with pytest.raises(luxcue.InputError, match="10 ms or more"):
        live_show(loop=True, timeline=[solid(duration="9ms")])


@pytest.mark.parametrize(
    ("limit", "events", "things"),
    [
        ("MIDI_EVENTS", "00 f4" * 6, "events"),
        ("MIDI_EVENTS", "00 f7 00" * 6, "events"),
        ("MIDI_SYSEX_BYTES", "00 f0 02 01 f7" * 2, "bytes of SysEx"),
        ("ACTIONS", "00 90 3c 40" * 3, "actions"),
    ],
)
def test_a_song_past_a_limit_is_refused(monkeypatch, tmp_path, limit, events, things):
    monkeypatch.setattr(limits, limit, 5)
    (tmp_path / "song.mid").write_bytes(midi_file(track(events)))
    with pytest.raises(luxcue.InputError, match=f"over 5 {things}"):
        live_show(triggers=[{"note": 60, "do": "tap"}] * 2).frames(midi=tmp_path / "song.mid")


def test_a_recording_past_the_limit_is_refused(monkeypatch, tmp_path):
    monkeypatch.setattr(limits, "ACTIONS", 2)
    (tmp_path / "take").write_text('{"luxcue_recording": 1}\n' + '{"at": 1, "action": "tap"}\n' * 3)
    with pytest.raises(luxcue.InputError, match="over 2 actions"):
        read_recording(tmp_path / "take", live_show()._model)
