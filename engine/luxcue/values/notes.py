"""MIDI notes, by number or by name. Middle C is C4, note 60."""

import re

from luxcue.errors import InputError
from luxcue.values.numbers import number_text, parse_integer
from luxcue.values.words import quote

_NAMES = ("C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B")
_SEMITONES = {"": 0, "#": 1, "♯": 1, "b": -1, "♭": -1}
_NAMED = re.compile(r"([a-g])\s*([#♯b♭]?)\s*(-?\d+)")


def parse_note(value: object) -> int:
    """A note's number, from `60`, `C4`, `f#2` or `Bb-1`."""
    if named := _NAMED.fullmatch(number_text(value).lower()):
        letter, accidental, octave = named.groups()
        note = 12 * (int(octave) + 1) + _NAMES.index(letter.upper()) + _SEMITONES[accidental]
    else:
        try:
            note = parse_integer(value)
        except InputError:
            raise InputError(
                f"{quote(value)} is not a note; write a number from 0 to 127, "
                "or a name with its octave, such as C4 (60), F#2 or Bb3"
            ) from None
    if not 0 <= note <= 127:
        raise InputError(f"{quote(value)} is outside MIDI's notes; use 0 to 127, or C-1 to G9 (C4 is 60)")
    return note


def note_name(note: int) -> str:
    octave, step = divmod(note, 12)
    return f"{_NAMES[step]}{octave - 1}"
