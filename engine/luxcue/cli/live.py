"""The view of a playing show that `play --sim` keeps up on a terminal."""

import math
import sys
import time

from rich.console import Console, Group, RenderableType
from rich.live import Live
from rich.padding import Padding
from rich.progress_bar import ProgressBar
from rich.table import Column, Table
from rich.text import Text

from luxcue.api.player import Player
from luxcue.cli.drawing import Drawing
from luxcue.cli.output import rich_console
from luxcue.cli.signals import StopRequest
from luxcue.errors import printable
from luxcue.export.picture import Screen, panels_of

_REDRAW_S = 1 / 30
_OTHER_LINES = 4  # the heading, the progress bar, and a blank line beside each
_MARGIN = 1


def watch(player: Player, title: str, end: float, stop: StopRequest) -> None:
    """Draws the player's light until the show reaches `end`, or a stop is requested."""
    console = rich_console()
    view = _View(player, title, end, console)
    # The log goes above the picture if it shares the terminal, and otherwise stays where it was sent.
    with Live(
        console=console, auto_refresh=False, transient=True, redirect_stderr=sys.stderr.isatty()
    ) as live:
        while not stop.signal:
            began = time.monotonic()
            live.update(view.now(), refresh=True)
            spent = time.monotonic() - began
            if player.wait(max(_REDRAW_S - spent, spent)):  # a large picture leaves the show half the time
                break


class _View:
    def __init__(self, player: Player, title: str, end: float, console: Console) -> None:
        fixtures = player.show._score.rig.fixtures.values()
        self._player = player
        self._title = printable(title)
        self._end = end
        self._pass_s = player.show.duration
        self._console = console
        self._screen = Screen(fixtures)
        self._panels = panels_of(fixtures)
        self._drawing: Drawing | None = None

    def now(self) -> RenderableType:
        size = (max(self._console.width - 2 * _MARGIN, 1), self._console.height - _OTHER_LINES)
        if self._drawing is None or self._drawing.size != size:
            in_color = self._console.color_system is not None and not self._console.no_color
            self._drawing = Drawing(self._panels, size, in_color=in_color)
        picture = self._drawing.draw(self._screen.colors(self._player.light()))
        return Padding(Group(self._heading(), "", picture, "", self._progress()), (0, _MARGIN))

    def _heading(self) -> RenderableType:
        heading = Text.assemble((self._title, "bold"), ("  simulated chips · Ctrl-C stops", "dim"))
        heading.no_wrap, heading.overflow = True, "ellipsis"
        return heading

    def _progress(self) -> RenderableType:
        t, end, note = self._player.time, self._end, ""
        if end == math.inf:
            if self._pass_s == math.inf:
                return _clock(t)
            passes, t = divmod(t, self._pass_s)
            end, note = self._pass_s, f" · pass {passes + 1:.0f}"
        row = Table.grid(Column(no_wrap=True), Column(ratio=1), padding=(0, 2), expand=True)
        row.add_row(f"{_clock(t)} / {_clock(end)}{note}", ProgressBar(end, t, complete_style="cyan"))
        return row


def _clock(seconds: float) -> str:
    """A time that keeps its width as it runs."""
    minutes, tenths = divmod(round(10 * seconds), 600)
    hours, minutes = divmod(minutes, 60)
    return f"{hours}:{minutes:02}:{tenths / 10:04.1f}" if hours else f"{minutes}:{tenths / 10:04.1f}"
