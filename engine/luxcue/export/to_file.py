"""`Show.export`"""

import logging
import math
import os
from collections.abc import Sequence
from pathlib import Path

from luxcue.errors import InputError
from luxcue.export.formats import as_preview, is_header, refuse_for_header, writer_for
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

_log = logging.getLogger("luxcue")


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
    write = None if is_header(file) else writer_for(file)
    refuse_to_overwrite(file, model.files)
    tempo = model.settings.tempo
    start = float(parse_time(from_, tempo))
    if start and start > model.end - TIME_EPSILON:
        raise InputError(f"from_: the show ends at {format_time(model.duration)}; start before that")
    length = None if duration is None else float(parse_time(duration, tempo))
    if length == 0:
        raise InputError("duration: this time cannot be zero; give a longer one, or leave it out")
    if write is None:
        refuse_for_header({"from_": start, "actions or date": actions})
        _export_header(model, file, length or math.inf)
        return
    show = prepare_show(model)
    length = length or natural_length(show, start, actions, name="the show", example='duration="10s"')
    with whole_file(file) as sink:
        write(as_preview(Frames(show, start, length, chips, actions=actions), file), sink)


def _export_header(model: ShowModel, path: Path, duration: float) -> None:
    from luxcue.export.c.header import write_header  # the other formats need none of it

    with whole_file(path) as sink:
        show, warnings = write_header(model, duration, sink)
    for problem in warnings:
        _log.warning(problem)
    for note in show.notes:
        _log.info("%s", note)
