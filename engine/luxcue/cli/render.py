"""`luxcue render`"""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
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
from luxcue.export.formats import FORMATS, as_preview, writer_for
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
            "--output", "-o", metavar="FILE", readable=False, help=f"The file to write: {', '.join(FORMATS)}."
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
    """Write a show's light to a file, faster than real time."""
    write = writer_for(output)
    model = load_offline(file, midi, plugins)
    refuse_to_overwrite(output, [*model.files, *([replay] if replay else ())])
    start, length = read_span(model, from_, duration)
    actions, show = read_actions(replay, date, model), prepare_show(model)
    length = length or natural_length(show, start, actions, name=str(file), example="--duration 10s")
    frames = as_preview(Frames(show, start, length, chips, actions=actions), output)

    with StopRequest() as stop, suppress(Interrupted):
        with whole_file(output) as sink, _with_progress(frames) as tracked, stop.interruptible():
            write(tracked, sink)
        size = f"{counted(frames.count, 'frame')} of {counted(model.rig.channel_count, 'channel')}"
        print_lines(f"Wrote {output}: {size}, {format_time(frames.duration)}")
    if stop.signal:
        raise typer.Exit(128 + stop.signal)


@contextmanager
def _with_progress(frames: Frames) -> Iterator[Frames]:
    if not can_animate(sys.stderr):
        yield frames
        return
    from rich.progress import Progress

    with Progress(console=rich_console(stderr=True), transient=True, redirect_stdout=False) as progress:
        task = progress.add_task("Rendering", total=frames.count)
        yield replace(frames, on_frame=lambda: progress.advance(task))
