"""What the keys of a terminal do to a playing show."""

import re

from luxcue.errors import InputError
from luxcue.model.show import ShowModel
from luxcue.playback.actions import Action

QUIT, HELP = "q", "?"

_CUE_KEYS = "123456789"
_PLAIN = {" ": "go", "b": "back", "p": "pause", "x": "blackout", "t": "tap", "r": "release_all"}
_MASTER_STEPS = {"+": 0.05, "-": -0.05}
_SEEK_STEPS_S = {"right": 5, "left": -5, "up": 30, "down": -30}

_SYNONYMS = {"\x7f": "b", "\b": "b", "=": "+", "_": "-"} | {
    f"\x1b{mode}{letter}": arrow
    for mode in "[O"
    for letter, arrow in zip("ABCD", ("up", "down", "right", "left"), strict=True)
}
# An escape sequence is one key, or F5, which is ESC [ 1 5 ~, would toggle two cues.
_KEY = re.compile(r"\x1b+(?:\[\[?[0-?]*[ -/]*[@-~]?|O.|.)?|.", re.DOTALL)


def split_keys(typed: bytes) -> list[str]:
    return [_SYNONYMS.get(key, key.lower()) for key in _KEY.findall(typed.decode("ascii", "replace"))]


class KeyBindings:
    def __init__(self, model: ShowModel) -> None:
        self._cues = dict(zip(_CUE_KEYS, model.cues, strict=False))
        self._has_list = bool(model.cuelists)

    def action(self, key: str, position: float, master: float) -> Action | None:
        """Some keys move the timeline or the grand master from where it is now."""
        if key in _PLAIN:
            return Action(_PLAIN[key])
        if key in _MASTER_STEPS:
            return Action("master", level=min(max(round(master + _MASTER_STEPS[key], 6), 0), 1))
        if key in _SEEK_STEPS_S:
            return Action("seek", time=max(position + _SEEK_STEPS_S[key], 0))
        if key in self._cues:
            return Action("toggle", cue=self._cues[key])
        if key in _CUE_KEYS:
            raise InputError(f"there is no cue for key {key}")
        return None

    def legend(self, *, full: bool) -> list[tuple[str, str]]:
        """The keys that are of use in this show, each with what it does."""
        stepping = [("space", "GO"), ("b", "back")] if self._has_list else []
        always = [("p", "pause"), ("x", "blackout"), ("+/-", "master")]
        if not full:
            return [*stepping, *always, (QUIT, "quit"), (HELP, "all keys")]
        return [
            *stepping,
            *self._cues.items(),
            *([("r", "release all")] if self._cues or self._has_list else []),
            *always,
            ("left/right", f"seek {_SEEK_STEPS_S['right']} s"),
            ("down/up", f"seek {_SEEK_STEPS_S['up']} s"),
            ("t", "tap tempo"),
            (QUIT, "quit"),
        ]
