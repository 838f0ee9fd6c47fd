"""How much of a show to render, when no duration is given."""

import math
from collections.abc import Sequence

from luxcue.errors import InputError
from luxcue.playback.actions import Action
from luxcue.playback.prepared import PreparedShow
from luxcue.values.time import TIME_EPSILON


def natural_length(
    show: PreparedShow, start: float, actions: Sequence[Action], *, name: str, example: str
) -> float:
    """To the end of the show, or of its pass. Errors call the show `name`, and give `example` of a duration."""
    fix, duration = f"say how much to render, like {example}", show.model.duration
    # Pauses, seeks and changes of pace move the end. A date alone does not.
    if any(action.name != "sync_date" for action in actions) and show.model.end < math.inf:
        playback = show.playback(start, actions=actions)
        playback.advance(max(action.at for action in actions))
        if playback.ends_at == math.inf:
            raise InputError(f"the recording leaves the show standing still; {fix}")
        if playback.ends_at:
            return playback.ends_at
    if not 0 < duration < math.inf:
        raise InputError(f"{name} has no {'end' if duration else 'clips'}; {fix}")
    return duration - ((start + TIME_EPSILON) % duration - TIME_EPSILON)
