"""International Morse code: its signs and its timing."""

import unicodedata

from luxcue import limits

_TABLE = """
    A .-     B -...   C -.-.   D -..    E .      F ..-.   G --.    H ....   I ..     J .---
    K -.-    L .-..   M --     N -.     O ---    P .--.   Q --.-   R .-.    S ...    T -
    U ..-    V ...-   W .--    X -..-   Y -.--   Z --..   É ..-..
    0 -----  1 .----  2 ..---  3 ...--  4 ....-  5 .....  6 -....  7 --...  8 ---..  9 ----.
    . .-.-.- , --..-- : ---... ? ..--.. ' .----. - -....- / -..-.  ( -.--.  ) -.--.- " .-..-.
    = -...-  + .-.-.  @ .--.-.
"""
_CODES = dict(zip(_TABLE.split()[::2], _TABLE.split()[1::2], strict=True))

# Lengths, in dots.
_MARKS = {".": 1, "-": 3}
_MARK_GAP, _LETTER_GAP, _WORD_GAP = 1, 3, 7


def switch_times(text: str) -> list[int]:
    """When the light goes on, off, on and so on, in dots from 0. The last is when the text starts again.

    Characters that have no code are skipped. If none is left, the list is `[0]`.
    """
    times = [0]
    for word in _words(text):
        codes = [_CODES[character] for character in word if character in _CODES]
        for code in codes:
            for mark in code:
                off = times[-1] + _MARKS[mark]
                times += off, off + _MARK_GAP
            times[-1] = times[-2] + _LETTER_GAP
        if codes:
            times[-1] = times[-2] + _WORD_GAP
    return times


def characters_without_code(text: str) -> str:
    """Each of them once, as it is written."""
    written = dict.fromkeys("".join(unicodedata.normalize("NFC", text).split()))
    return "".join(character for character in written if not _CODES.keys() >= set(character.upper()))


def _words(text: str) -> list[str]:
    return unicodedata.normalize("NFC", text[: limits.TEXT_LENGTH]).upper().split()
