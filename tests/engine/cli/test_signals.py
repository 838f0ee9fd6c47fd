import os
import pty
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import pytest

LUXCUE = [sys.executable, "-m", "luxcue"]
SIGNALS = [signal.SIGINT, signal.SIGTERM]
HIDE_CURSOR, SHOW_CURSOR = b"\x1b[?25l", b"\x1b[?25h"

IMPATIENT = """\
import signal, sys
from luxcue.output.outputs import Outputs

close = Outputs.close

def close_under_fire(*arguments, **keys):
    signal.raise_signal(signal.SIGINT)
    signal.raise_signal(signal.SIGTERM)
    close(*arguments, **keys)
    print("closed", file=sys.stderr)

Outputs.close = close_under_fire
"""


@contextmanager
def started(folder, *words, **keys):
    with subprocess.Popen(
        [*LUXCUE, *words], cwd=folder, stderr=subprocess.PIPE, text=True, **keys
    ) as process:
        try:
            yield process
        finally:
            process.kill()


@pytest.mark.parametrize("number", SIGNALS)
def test_a_signal_ends_play_well_and_more_do_not_interrupt_the_shutdown(tmp_path, write_show, number):
    (tmp_path / "impatient.py").write_text(IMPATIENT)
    with started(tmp_path, "play", write_show("effect: solid"), "--plugin", "impatient.py") as process:
        assert process.stderr.readline().startswith("Playing")
        process.send_signal(number)
        assert process.wait(20) == 0
        closed, stopped = process.stderr.read().splitlines()
    assert closed == "closed"
    assert stopped.startswith("Stopped at")


@pytest.mark.parametrize("number", SIGNALS)
def test_an_interrupted_render_leaves_nothing(tmp_path, write_show, number):
    show = write_show("effect: solid")
    with started(tmp_path, "render", show, "-o", "out.csv", "--duration", "30 days") as process:
        while not list(tmp_path.glob(".*.tmp")) and process.poll() is None:
            time.sleep(0.01)
        process.send_signal(number)
        assert process.wait(20) == 128 + number
        assert process.stderr.read() == ""
    assert [path.name for path in tmp_path.iterdir()] == [show]


def test_the_live_view_draws_in_colour_and_gives_the_cursor_back(tmp_path, write_show):
    show = write_show("effect: solid, level: 100%", more="title: '[bold]Hall'")
    screen, terminal = pty.openpty()
    environment = {"TERM": "xterm-256color", "COLORTERM": "truecolor", "PYTHONUTF8": "1"}
    with started(tmp_path, "play", "--sim", show, stdout=terminal, env=environment) as process:
        os.close(terminal)
        drawn = b""
        while "\x1b[38;2;255;255;255m██".encode() not in drawn:
            assert len(drawn) < 20_000
            drawn += os.read(screen, 4096)
        process.terminate()
        with suppress(OSError):  # how Linux says that the other end has closed
            while more := os.read(screen, 4096):
                drawn += more
        assert process.wait(20) == 0
    os.close(screen)
    assert b"[bold]Hall" in drawn
    assert drawn.rindex(SHOW_CURSOR) > drawn.rindex(HIDE_CURSOR)
