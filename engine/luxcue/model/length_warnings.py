"""Warns of a show that ends with a short timeline, before its cues can be used."""

import math

from luxcue.errors import Problem, warning
from luxcue.model.show import ShowModel
from luxcue.model.track import end_of
from luxcue.values.time import TIME_EPSILON, format_time
from luxcue.values.words import quote

_SHORT_S = 10
"""A show that ends sooner leaves a person no time to use a cue."""


def length_warnings(model: ShowModel) -> list[Problem]:
    """One warning at most, placed at the first clip of a cue."""
    if model.settings.duration or model.midi_files or model.end == math.inf:
        return []
    for cue in model.cues.values():
        if model.end < _SHORT_S or model.end + TIME_EPSILON < end_of(cue.items) < math.inf:
            message = (
                f"the show ends with its timeline, after {format_time(model.end)}, which is too soon for cue "
                f"{quote(cue.name)}; give the show a `duration`, which may be `forever`, or `loop: true`"
            )
            return [warning(cue.clips[0].place, message)]
    return []
