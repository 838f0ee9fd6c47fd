"""`luxcue render`"""

import math
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from luxcue.cli.console import can_animate, counted, print_lines, rich_console
from luxcue.cli.options import (
    Date,
    Duration,
    From,
    MidiFiles,
    Plugins,
    Replay,
    ShowFile,
    load_offline,
    read_actions,
    read_span,
)
from luxcue.export.formats import SUFFIXES, Writer, as_preview, is_header, refuse_for_header, writer_for
from luxcue.export.frames import Frames
from luxcue.export.length import natural_length
from luxcue.export.whole_file import whole_file
from luxcue.inputs.setup import prepare_show
from luxcue.service.signals import Interrupted, StopRequest
from luxcue.values.input_files import refuse_to_overwrite
from luxcue.values.time import format_time


def render(
    file: ShowFile,
    output: Annotated[
        Path,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            readable=False,
            help=f"The file to write: {', '.join(SUFFIXES)}.",
        ),
    ],
    from_: From = "0",
    duration: Duration = None,
    midi: MidiFiles = None,
    plugins: Plugins = None,
    chips: Annotated[
        bool,
        typer.Option("--chips", help="Write the light that simulated chips give, not the light asked for."),
    ] = False,
    replay: Replay = None,
    date: Date = None,
) -> None:
    """Write a show's light to a file, faster than real time; or compile it to C."""
    write = None if is_header(output) else writer_for(output)
    model = load_offline(file, midi, plugins)
    refuse_to_overwrite(output, [*model.files, *([replay] if replay else ())])
    start, length = read_span(model, from_, duration)
    if write is None:
        from luxcue.cli.render_header import render_header  # the other formats need none of it

        refuse_for_header({"--from": start, "--midi": midi, "--replay": replay, "--date": date})
        render_file = partial(render_header, model, length or math.inf)
    else:
        actions, show = read_actions(replay, date, model), prepare_show(model)
        length = length or natural_length(show, start, actions, name=str(file), example="--duration 10s")
        frames = as_preview(Frames(show, start, length, chips, actions=actions), output)
        render_file = partial(_render_frames, frames, write)

    with StopRequest() as stop, suppress(Interrupted):
        render_file(output, stop)
    if stop.signal:
        raise typer.Exit(128 + stop.signal)


def _render_frames(frames: Frames, write: Writer, output: Path, stop: StopRequest) -> None:
    with whole_file(output) as sink, _with_progress(frames) as tracked, stop.interruptible():
        write(tracked, sink)
    size = f"{counted(frames.count, 'frame')} of {counted(frames.model.rig.channel_count, 'channel')}"
    print_lines(f"Wrote {output}: {size}, {format_time(frames.duration)}")


@contextmanager
def _with_progress(frames: Frames) -> Iterator[Frames]:
    if not can_animate(sys.stderr):
        yield frames
        return
    from rich.progress import Progress

    with Progress(console=rich_console(stderr=True), transient=True, redirect_stdout=False) as progress:
        task = progress.add_task("Rendering", total=frames.count)
        yield replace(frames, on_frame=lambda: progress.advance(task))
