"""A MIDI file's actions, as a track."""

import pytest

from luxcue.inputs.setup import prepare_show
from tests.support.live_shows import live_show, solid
from tests.support.midi_files import midi_file, track

HOLD = {"note": "60..61", "cue": "a", "mode": "hold", "velocity": True}
NOTE = "60 903c7f  60 803c00 "


@pytest.fixture
def track_of(tmp_path):
    def prepare(events, *triggers):
        (tmp_path / "song.mid").write_bytes(midi_file(track(events)))
        show = live_show(
            cues={"a": [solid()]}, triggers=list(triggers), midi=tmp_path / "song.mid", duration=60
        )
        return prepare_show(show._model).track

    return prepare


def test_an_action_that_a_file_repeats_is_stored_once(track_of):
    prepared = track_of(NOTE * 3, HOLD)
    assert list(prepared.times) == [0, 0.5, 1, 1.5, 2, 2.5, 3]
    _tempo, start, release, *others = map(id, prepared.events)
    assert others == [start, release] * 2


def test_the_digest_changes_with_the_actions_their_order_and_their_times_and_with_nothing_else(track_of):
    soft = "60 903c10  60 803c00 "
    digest = track_of(NOTE + soft, HOLD).digest
    assert (
        track_of("00 b00700" + NOTE + "60 903d10  60 803d00", {"cc": 1, "set": "master"}, HOLD).digest
        == digest
    )
    others = [NOTE + NOTE, soft + NOTE, NOTE + "60 903c10  61 803c00"]
    assert digest not in [track_of(events, HOLD).digest for events in others]
