"""The view of a playing show that `play --sim` draws on a terminal."""

import math
import sys
import time
from collections.abc import Callable
from typing import TYPE_CHECKING

from rich.console import Group, RenderableType
from rich.live import Live
from rich.padding import Padding
from rich.progress_bar import ProgressBar
from rich.table import Column, Table
from rich.text import Text

from luxcue.cli.console import rich_console
from luxcue.cli.tui.drawing import Drawing
from luxcue.cli.tui.status_line import status_words
from luxcue.engine import Engine
from luxcue.errors import printable
from luxcue.render.picture import Screen, panels_of
from luxcue.service.playlist import Entry
from luxcue.service.reload_signal import StopOrReload

if TYPE_CHECKING:
    from luxcue.cli.tui.keyboard import Keyboard

_REDRAW_S = 1 / 30
_BACKGROUND_WAIT_S = 0.2
_OTHER_LINES = 5  # the heading, the progress bar, the status, and a blank line on each side of the picture
_MARGIN = 1
_GAP = "   "


def show_view(engine: Engine, entry: Entry, requests: StopOrReload, keyboard: "Keyboard | None") -> None:
    """Draws the light until the show ends, or a request is pending."""
    view = _View(engine, entry.title, entry.end, keyboard)
    if keyboard is None:
        view.draw_while(lambda: not requests.is_pending)
        return
    terminal = keyboard.terminal
    while not (requests.is_pending or engine.wait(0 if terminal.is_ours else _BACKGROUND_WAIT_S)):
        if terminal.is_ours:
            with terminal.delaying_suspension():
                view.draw_while(
                    lambda: terminal.is_ours and not (requests.is_pending or terminal.is_suspending)
                )


class _View:
    def __init__(self, engine: Engine, title: str, end: float, keyboard: "Keyboard | None") -> None:
        fixtures = engine.model.rig.fixtures.values()
        self._engine = engine
        self._title = printable(title)
        self._end = end
        self._pass_s = engine.model.duration
        self._keyboard = keyboard
        self._console = rich_console()
        self._screen = Screen(fixtures)
        self._panels = panels_of(fixtures)
        self._drawing: Drawing | None = None

    def draw_while(self, is_wanted: Callable[[], bool]) -> None:
        # The log goes above the picture if it shares the terminal, and otherwise stays where it was sent.
        with Live(
            console=self._console, auto_refresh=False, transient=True, redirect_stderr=sys.stderr.isatty()
        ) as live:
            while is_wanted():
                began = time.monotonic()
                live.update(self._now(), refresh=True)
                spent = time.monotonic() - began
                if self._engine.wait(max(_REDRAW_S - spent, spent)):  # drawing takes half a core at most
                    break

    def _now(self) -> RenderableType:
        columns = max(self._console.width - 2 * _MARGIN, 1)
        legend = self._legend(columns)
        size = (columns, self._console.height - _OTHER_LINES - len(legend))
        if self._drawing is None or self._drawing.size != size:
            in_color = self._console.color_system is not None and not self._console.no_color
            self._drawing = Drawing(self._panels, size, in_color=in_color)
        picture = self._drawing.draw(self._screen.colors(self._engine.light()))
        parts = self._heading(), "", picture, "", self._progress(), self._status(), *legend
        return Padding(Group(*parts), (0, _MARGIN))

    def _heading(self) -> RenderableType:
        return _one_line(Text.assemble((self._title, "bold"), ("  simulated chips · Ctrl-C stops", "dim")))

    def _status(self) -> RenderableType:
        line = Text(printable(" · ".join(status_words(self._engine))))
        line.highlight_regex("^(BLACKOUT|PAUSED)( · PAUSED)?", "bold reverse")
        if self._keyboard and self._keyboard.error:
            line = Text.assemble((printable(self._keyboard.error), "yellow"), " · ", line)
        return _one_line(line)

    def _legend(self, columns: int) -> list[Text]:
        """As many lines as it takes, with each key on the same line as its meaning."""
        lines: list[Text] = []
        for key, meaning in self._keyboard.legend() if self._keyboard else ():
            entry = Text.assemble((key, "cyan"), (f" {printable(meaning)}", "dim"))
            if lines and lines[-1].cell_len + len(_GAP) + entry.cell_len <= columns:
                lines[-1].append(_GAP).append(entry)
            else:
                lines.append(_one_line(entry))
        return lines

    def _progress(self) -> RenderableType:
        t, end, note = self._engine.position, self._end, ""
        if end == math.inf:
            if self._pass_s == math.inf:
                return _clock(t)
            passes, t = divmod(t, self._pass_s)
            end, note = self._pass_s, f" · pass {passes + 1:.0f}"
        row = Table.grid(Column(no_wrap=True), Column(ratio=1), padding=(0, 2), expand=True)
        row.add_row(f"{_clock(t)} / {_clock(end)}{note}", ProgressBar(end, t, complete_style="cyan"))
        return row


def _one_line(text: Text) -> Text:
    text.no_wrap, text.overflow = True, "ellipsis"
    return text


def _clock(seconds: float) -> str:
    """A time as text whose width does not change."""
    minutes, tenths = divmod(round(10 * seconds), 600)
    hours, minutes = divmod(minutes, 60)
    return f"{hours}:{minutes:02}:{tenths / 10:04.1f}" if hours else f"{minutes}:{tenths / 10:04.1f}"
