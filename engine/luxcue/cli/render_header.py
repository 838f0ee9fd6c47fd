"""`luxcue render -o show.h`"""

from collections.abc import Iterator
from pathlib import Path

from luxcue.cli.console import counted, print_errors, print_lines
from luxcue.errors import Error
from luxcue.export.c.compiler import CompiledShow, compile_show
from luxcue.export.c.header import write_header
from luxcue.export.whole_file import whole_file
from luxcue.model.show import ShowModel
from luxcue.service.signals import StopRequest

_SMALL_BYTES = 2_000  # smaller tables are not worth a lower frame rate
_LOWEST_FPS = 10
_USEFUL_SHARE = 0.8


def render_header(model: ShowModel, duration: float, output: Path, stop: StopRequest) -> None:
    with whole_file(output) as sink, stop.interruptible():
        show, warnings = write_header(model, duration, sink)
    print_errors(*warnings)
    print_lines(
        f"Wrote {output}: {counted(show.tables.size, 'byte')} of tables", *_size_lines(show), *show.notes
    )
    with stop.interruptible():
        print_lines(*_lower_fps_lines(show, duration))


def _size_lines(show: CompiledShow) -> Iterator[str]:
    rows = [("set-up", "for all tracks"), *show.tracks]
    name_width, size_width = max(len(name) for name, _ in rows), len(f"{max(show.tables.sizes):,}")
    for (name, description), size in zip(rows, show.tables.sizes, strict=True):
        yield f"  {name:{name_width}}  {size:{size_width},} bytes  {description}"


def _lower_fps_lines(show: CompiledShow, duration: float) -> Iterator[str]:
    """The sizes are found by compiling the show again."""
    model, size = show.model, show.tables.size
    for fps in (round(model.settings.fps / 2), round(model.settings.fps / 4)):
        if size < _SMALL_BYTES or fps < _LOWEST_FPS:
            return
        try:
            smaller = compile_show(model.with_settings(fps=float(fps)), duration).tables.size
        except Error:  # the header has been written, and this was only a trial
            return
        if smaller <= _USEFUL_SHARE * size:
            yield f"With `fps: {fps}`, the tables would take {counted(smaller, 'byte')}."
            size = smaller
