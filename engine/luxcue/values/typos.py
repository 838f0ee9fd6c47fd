"""Finds the word that a slip of the fingers turned into another."""

import unicodedata
from collections.abc import Iterable
from difflib import SequenceMatcher

_SHORTEST_WORD = 3
_SHORT_WORD = 4
"""In a word of up to this length, another first letter usually makes another word, such as `hue` and `cue`."""
_LONG_WORD = 8
"""From this length, a word may have two slips."""
_KEYS = {
    letter: (row, column + row / 2)
    for row, letters in enumerate(("qwertyuiop", "asdfghjkl", "zxcvbnm"))
    for column, letter in enumerate(letters)
}


def mistyped(word: str, choices: Iterable[str]) -> str | None:
    """The choice that `word` is a typing slip for. None if there is none, or if two are as likely."""
    typed = _without_accents(word)
    close = sorted(
        (SequenceMatcher(None, typed, plain).ratio(), choice)
        for choice in choices
        if _is_slip(typed, plain := _without_accents(choice))
    )
    if not close or (len(close) > 1 and close[-1][0] == close[-2][0]):
        return None
    return close[-1][1]


def _without_accents(word: str) -> str:
    if word.isascii():
        return word
    return "".join(char for char in unicodedata.normalize("NFD", word) if not unicodedata.combining(char))


def _is_slip(typed: str, meant: str) -> bool:
    shorter, longer = sorted((typed, meant), key=len)
    if len(longer) < _SHORTEST_WORD:
        return typed == meant
    if longer == f"{shorter}es" and shorter.endswith(("s", "x", "ch", "sh")):
        return True
    if len(longer) <= _SHORT_WORD and typed[1:] == meant[1:]:
        return _are_neighbours(typed[0], meant[0])
    return _differ_by_at_most(2 if len(longer) >= _LONG_WORD else 1, typed, meant)


def _are_neighbours(first: str, second: str) -> bool:
    """Whether two letters are the same key of a keyboard, or keys that touch."""
    if first not in _KEYS or second not in _KEYS:
        return first == second
    return all(abs(one - other) <= 1 for one, other in zip(_KEYS[first], _KEYS[second], strict=True))


def _differ_by_at_most(slips: int, first: str, second: str) -> bool:
    """A slip is one letter added, left out or changed, or two letters swapped."""
    if first == second:
        return True
    if not slips or abs(len(first) - len(second)) > slips:
        return False
    while first[:1] == second[:1]:
        first, second = first[1:], second[1:]
    rests = [(first[1:], second), (first, second[1:]), (first[1:], second[1:])]
    if first[:2] == second[1::-1]:
        rests.append((first[2:], second[2:]))
    return any(_differ_by_at_most(slips - 1, *rest) for rest in rests)
