import pytest

from luxcue import InputError
from luxcue.values.notes import note_name, parse_note

SPELLINGS = {
    60: [60, "60", "060", "0x3c", "C4", "c4", " C 4 ", "B#3"],
    70: ["A#4", "a♯4", "Bb4", "bb4", "BB4", "B♭4"],
    59: ["b3", "Cb4"],
    0: ["C-1", "C−1"],
    127: ["G9"],
}


@pytest.mark.parametrize("note", SPELLINGS)
def test_every_spelling_gives_the_same_note(note):
    assert {parse_note(spelling) for spelling in SPELLINGS[note]} == {note}


@pytest.mark.parametrize("value", ["C", "H4", "", "60.5", None, True, [60]])
def test_what_is_no_note_is_refused_with_examples(value):
    with pytest.raises(InputError, match=r"is not a note.*C4"):
        parse_note(value)


@pytest.mark.parametrize("value", [-1, 128, "G#9", "Cb-1", "C-2"])
def test_notes_outside_midi_are_refused(value):
    with pytest.raises(InputError, match="use 0 to 127"):
        parse_note(value)


def test_names_read_back():
    assert [note_name(note) for note in (0, 21, 61, 108)] == ["C-1", "A0", "C#4", "C8"]
    assert all(parse_note(note_name(note)) == note for note in range(128))
