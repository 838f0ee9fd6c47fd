"""`Show.export`"""

import os
from collections.abc import Sequence

from luxcue.errors import InputError
from luxcue.export.formats import as_preview, writer_for
from luxcue.export.frames import Frames
from luxcue.export.length import natural_length
from luxcue.export.whole_file import whole_file
from luxcue.inputs.setup import prepare_show
from luxcue.model.show import ShowModel
from luxcue.playback.actions import Action
from luxcue.values.input_files import refuse_to_overwrite
from luxcue.values.paths import find_path
from luxcue.values.time import TIME_EPSILON, format_time, parse_time
from luxcue.values.words import quote


def export(
    model: ShowModel,
    path: str | os.PathLike[str],
    from_: float | str,
    duration: float | str | None,
    chips: bool,
    actions: Sequence[Action],
) -> None:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"{quote(path)} is not a path; name the file to write, like 'show.gif'")
    file = find_path(path)
    write = writer_for(file)
    refuse_to_overwrite(file, model.files)
    tempo, show = model.settings.tempo, prepare_show(model)
    start = float(parse_time(from_, tempo))
    if start and start > model.end - TIME_EPSILON:
        raise InputError(f"from_: the show ends at {format_time(model.duration)}; start before that")
    if duration is None:
        length = natural_length(show, start, actions, name="the show", example='duration="10s"')
    elif not (length := float(parse_time(duration, tempo))):
        raise InputError("duration: this time cannot be zero; give a longer one, or leave it out")
    with whole_file(file) as sink:
        write(as_preview(Frames(show, start, length, chips, actions=actions), file), sink)
