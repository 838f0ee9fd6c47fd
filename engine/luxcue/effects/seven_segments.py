"""Text as the lit segments of seven-segment digits.

Segment a is at the top, b to f follow it clockwise, g is in the middle, and `.` is the decimal point.
"""

import unicodedata

from luxcue.effects.fonts.font import visible_characters
from luxcue.errors import InputError
from luxcue.values.names import unquoted
from luxcue.values.words import quote

_DIGITS = ("abcdef", "bc", "abdeg", "abcdg", "bcfg", "acdfg", "acdefg", "abc", "abcdefg", "abcdfg")
_SHAPES = {
    "A": "abcefg",
    "b": "cdefg",
    "C": "adef",
    "c": "deg",
    "d": "bcdeg",
    "E": "adefg",
    "F": "aefg",
    "G": "acdef",
    "H": "bcefg",
    "h": "cefg",
    "I": "ef",
    "i": "e",
    "J": "bcde",
    "L": "def",
    "n": "ceg",
    "O": "abcdef",
    "o": "cdeg",
    "P": "abefg",
    "q": "abcfg",
    "r": "eg",
    "S": "acdfg",
    "t": "defg",
    "U": "bcdef",
    "u": "cde",
    "y": "bcdfg",
    " ": "",
    "+": "",
    "-": "g",
    "−": "g",
    "–": "g",
    "_": "d",
    "=": "dg",
    "°": "abfg",
    "'": "f",
    '"': "bf",
    "?": "abeg",
    "[": "adef",
    "]": "abcd",
}
_UNKNOWN = "adg"
_POINTS = ".,:"


def parse_segments(value: object) -> str:
    order = unquoted(value).lower().replace(" ", "") if isinstance(value, str) else ""
    if "".join(sorted(order)) not in ("abcdefg", ".abcdefg"):
        raise InputError(
            f"{quote(value)} is not an order of segments; write each of the letters a to g once, "
            "and `.` if there is a decimal point, like `abcdefg.`"
        )
    return order


def lit_segments(text: str, order: str, digit_count: int) -> bytes:
    """255 or 0 for each segment, in `order`, of the digits that `text` takes. All show a dash if it is too long."""
    digits = _digits_of(text, has_point="." in order)
    if len(digits) > digit_count:
        digits = [_SHAPES["-"]] * digit_count
    levels = {lit: bytes(255 * (segment in lit) for segment in order) for lit in set(digits)}
    return b"".join(map(levels.__getitem__, digits))


def digits_needed(text: str, order: str) -> int:
    return len(_digits_of(text, has_point="." in order))


def _digits_of(text: str, has_point: bool) -> list[str]:
    digits: list[str] = []
    for character in visible_characters(text).lstrip():
        if character not in _POINTS:
            digits.append(_shape_of(character))
        elif not has_point:
            if character != ":":  # without its point, 1.5 would read as 15
                digits.append(_SHAPES["_"])
        elif digits and "." not in digits[-1]:
            digits[-1] += "."
        else:
            digits.append(".")
    return digits


def _shape_of(character: str) -> str:
    if character.isdecimal():
        return _DIGITS[int(character)]
    letter = unicodedata.normalize("NFD", character)[0] if character.isalpha() else character
    return _SHAPES.get(letter, _SHAPES.get(letter.swapcase(), _UNKNOWN))
