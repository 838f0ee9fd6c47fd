import pytest

from luxcue import limits
from luxcue.inputs.midi.backlog import Backlog


@pytest.fixture
def full(monkeypatch):
    monkeypatch.setattr(limits, "MIDI_BACKLOG", 3)
    backlog = Backlog()
    put(backlog, *["90 3c 40"] * 3)
    return backlog


def put(backlog, *messages):
    for message in messages:
        backlog.put(list(bytes.fromhex(message)))


def drain(backlog):
    return [bytes(message).hex(" ") for message in iter(lambda: backlog.take(0), None)]


def test_a_flood_is_dropped_but_for_one_of_each_message_that_lets_go(full):
    releases = ["80 3c 40", "81 3c 40", "90 3d 00", "b0 40 00", "b0 7b 7f", "ff"]
    put(full, *["90 3e 40", "b0 40 7f", "f8", "c0 01", "", *releases] * 100)
    assert drain(full)[3:] == releases


def test_a_note_that_gets_in_again_is_let_go_again(full):
    put(full, "80 3c 00")
    full.take(0), full.take(0)
    put(full, "90 3c 40", "80 3c 00")
    assert drain(full) == ["90 3c 40", "80 3c 00"] * 2
