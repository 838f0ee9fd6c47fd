"""Everything about a show that is likely a slip, but does not stop it from playing."""

import os
from collections.abc import Iterator
from contextlib import suppress

from luxcue.effects.channels import ChannelKernel
from luxcue.errors import EffectError, Problem, warning
from luxcue.model.length_warnings import length_warnings
from luxcue.model.show import ShowModel
from luxcue.offload.dark_levels import dark_level_warnings
from luxcue.offload.shared_levels import shared_level_warnings
from luxcue.output.plan import load_warnings
from luxcue.values.input_files import stamp_of
from luxcue.values.words import as_yaml, quote

_CHANGES, _CHANGES_QUICKLY = 50_000, 1000


def show_warnings(model: ShowModel, *, quickly: bool = False) -> list[Problem]:
    """With `quickly`, a long show is only sampled."""
    found = [
        *model.loading_warnings,
        *length_warnings(model),
        *model.rig.warnings(),
        *_source_warnings(model),
        *_song_warnings(model),
        *dark_level_warnings(model),
        *shared_level_warnings(model, _CHANGES_QUICKLY if quickly else _CHANGES),
    ]
    with suppress(EffectError):  # it is reported when the show is played
        found += load_warnings(model, quickly=quickly)
    return list(dict.fromkeys(found))


def _source_warnings(model: ShowModel) -> Iterator[Problem]:
    for clip in model.clips:
        if isinstance(clip.kernel, ChannelKernel) and (message := clip.kernel.source.warning):
            yield warning(clip.place, message)


def _song_warnings(model: ShowModel) -> Iterator[Problem]:
    """One at most, for a sequence whose song lies beside it, in a show that has no music."""
    for clip in () if model.soundtrack else model.clips:
        if isinstance(clip.kernel, ChannelKernel) and (song := clip.kernel.source.song) and stamp_of(song):
            path = os.path.relpath(song, model.path.parent if model.path else None)
            yield warning(
                clip.place,
                f"this sequence was made for the song {quote(song.name)}, and the show plays no sound; "
                f"to play it, set the show's `audio` to {as_yaml(path)}",
            )
            return
