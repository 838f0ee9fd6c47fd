"""`Show.export`"""

import os
from collections.abc import Sequence
from pathlib import Path

from luxcue.api.show import Show
from luxcue.errors import InputError
from luxcue.export.formats import writer_for
from luxcue.export.frames import Frames
from luxcue.export.length import natural_length
from luxcue.export.whole_file import whole_file
from luxcue.playback.actions import Action
from luxcue.values.time import TIME_EPSILON, format_time, parse_time
from luxcue.values.words import quote


def export(
    show: Show,
    path: str | os.PathLike[str],
    from_: float | str,
    duration: float | str | None,
    chips: bool,
    actions: Sequence[Action],
) -> None:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"{quote(path)} is not a path; name the file to write, like 'show.gif'")
    file = Path(os.fsdecode(path))
    write = writer_for(file)
    start = float(parse_time(from_, show.tempo))
    if start and start > show._end - TIME_EPSILON:
        raise InputError(f"from_: the show ends at {format_time(show.duration)}; start before that")
    if duration is None:
        length = natural_length(show, start, actions, name="the show", example='duration="10s"')
    elif not (length := float(parse_time(duration, show.tempo))):
        raise InputError("duration: this time cannot be zero; give a longer one, or leave it out")
    with whole_file(file) as sink:
        write(Frames(show, start, length, chips, actions=actions), sink)
