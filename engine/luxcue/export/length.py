"""How much of a show to render, when nobody has said."""

import math
from collections.abc import Sequence

from luxcue.api.show import Show
from luxcue.errors import InputError
from luxcue.playback.actions import Action
from luxcue.playback.playback import Playback
from luxcue.values.time import TIME_EPSILON


def natural_length(show: Show, start: float, actions: Sequence[Action], *, name: str, example: str) -> float:
    """To the show's end, or that of its loop. Errors call the show `name`, and give `example` of a duration."""
    fix = f"say how much to render, like {example}"
    if actions and show._end < math.inf:  # pauses, seeks and changes of pace move the end
        playback = Playback(show._model, start, script=show._midi.script(show._model), actions=actions)
        playback.advance(max(action.at for action in actions))
        if playback.ends_at == math.inf:
            raise InputError(f"the recording leaves the show standing still; {fix}")
        if playback.ends_at:
            return playback.ends_at
    if not 0 < show.duration < math.inf:
        raise InputError(f"{name} has no {'end' if show.duration else 'clips'}; {fix}")
    return show.duration - ((start + TIME_EPSILON) % show.duration - TIME_EPSILON)
