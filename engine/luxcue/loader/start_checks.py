"""Warns of clips that are never seen because of when they start."""

import math

from luxcue.model.target import Target
from luxcue.model.track import Clip, Repeat
from luxcue.values.node import Node
from luxcue.values.time import TIME_EPSILON, format_time


class StartChecks:
    """For one list of clips. Each kind of warning is given once, because one slip affects many clips."""

    def __init__(self) -> None:
        self._at_zero: dict[frozenset[Target], Clip | Repeat] = {}
        """For each set of targets, the latest item that starts at 0 and ends before the list does."""
        self._has_warned_of_late = self._has_warned_of_hidden = False

    def check(self, node: Node, item: Clip | Repeat, length: float) -> None:
        """`item` is the list's next one, and is written at `node`. `length` is the list's stated duration."""
        if item.at > length - TIME_EPSILON and not self._has_warned_of_late:
            self._has_warned_of_late = True
            node["at"].warn(
                f"this clip starts at {format_time(item.at)}, so it never plays in a `duration` of "
                f"{format_time(length)}; start it earlier, or make that duration longer"
            )
        if item.at or item.duration >= length or self._has_warned_of_hidden:
            return
        targets = frozenset(
            clip.target for clip in ([item] if isinstance(item, Clip) else item.track.clips())
        )
        earlier = self._at_zero.get(targets)
        if earlier and "at" not in node and all(_hides(item, earlier, target) for target in targets):
            self._has_warned_of_hidden = True
            node.warn(
                "this clip has no `at`, so it starts at 0 and hides an earlier one; "
                f"to play it after that one, add `at: {format_time(earlier.duration)}`"
            )
        self._at_zero[targets] = item


def _hides(later: Clip | Repeat, earlier: Clip | Repeat, target: Target) -> bool:
    """Whether `later` covers `target` for all of `earlier`, apart from times when both fade."""
    if isinstance(later, Repeat):
        return _covered_for(later, target) > earlier.duration - TIME_EPSILON
    fade_in, fade_out = (earlier.fade_in, earlier.fade_out) if isinstance(earlier, Clip) else (0, 0)
    return (
        later.is_opaque
        and later.duration >= earlier.duration
        and later.fade_in <= fade_in
        and later.duration - later.fade_out >= earlier.duration - fade_out
    )


def _covered_for(repeat: Repeat, target: Target) -> float:
    """For how long from its start a sequence's own clips cover `target` without a gap."""
    clips = [item for item in repeat.track.items if isinstance(item, Clip) and item.target is target]
    end = 0.0
    for clip in sorted((clip for clip in clips if clip.is_opaque), key=lambda clip: clip.at):
        if clip.at < end + TIME_EPSILON and not (clip.fade_in or clip.fade_out):
            end = max(end, clip.at + clip.duration)
    return min(math.inf if end > repeat.period - TIME_EPSILON else end, repeat.duration)
