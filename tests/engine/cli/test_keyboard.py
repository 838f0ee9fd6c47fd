"""Types at `luxcue play` under a real shell, on a pseudo-terminal."""

import json
import os
import pty
import select
import shlex
import shutil
import subprocess
import sys
import termios

import pytest

pytestmark = pytest.mark.skipif(
    not (shutil.which("dash") and shutil.which("setsid")), reason="needs dash and setsid"
)

PLAY = f"{shlex.quote(sys.executable)} -m luxcue play show.yaml"
CUES = "cues:\n  glow: [{target: lamp, effect: solid}]\ncuelists:\n  main: [glow, {fade: 1}]\n"


class Shell:
    """Unlike bash, dash never repairs the terminal's modes, so those seen here are what luxcue left."""

    def __init__(self, screen):
        self.screen = screen
        self._unread = b""

    def type(self, keys, *, until):
        os.write(self.screen, keys.encode())
        while until.encode() not in self._unread:
            assert select.select([self.screen], [], [], 30)[0], self._unread
            self._unread += os.read(self.screen, 4096)
            assert len(self._unread) < 500_000
        before, _, self._unread = self._unread.partition(until.encode())
        return before

    @property
    def modes(self):
        return termios.tcgetattr(self.screen)


@pytest.fixture
def shell(tmp_path, write_show):
    write_show(more=CUES)
    screen, terminal = pty.openpty()
    environment = {"PATH": os.environ["PATH"], "PS1": "prompt>", "TERM": "xterm", "PYTHONUTF8": "1"}
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), terminal)
    with subprocess.Popen(
        ["setsid", "--ctty", "dash", "-i"], cwd=tmp_path, env=environment, **streams
    ) as dash:
        os.close(terminal)
        try:
            shell = Shell(screen)
            shell.type("", until="prompt>")
            yield shell
        finally:
            os.close(screen)
            dash.kill()


def test_each_key_gets_a_line_and_ctrl_c_keeps_the_recording_and_the_terminal(shell, tmp_path):
    found = shell.modes
    shell.type(f"{PLAY} --record take\n", until="Keys: space GO")
    shell.type(" ", until="master 100%, main: 1 glow (next 2)")
    shell.type("-1x", until="BLACKOUT, master 95%, main: 1 glow (next 2), on: glow")
    shell.type("7", until="no cue for key 7")

    shell.type("\x1a", until="prompt>")
    assert shell.modes == found
    shell.type("bg\n", until="prompt>")
    shell.type("sleep 0.5; echo $((6 * 7))\n", until="42")
    assert shell.modes == found
    shell.type("fg\n", until="--record take")
    while shell.modes == found:
        select.select([], [], [], 0.01)
    select.select([], [], [], 0.2)  # what is typed as the terminal is taken is thrown away
    shell.type("r", until="main: ready")

    shell.type("\x03", until="prompt>")
    assert shell.modes == found
    _, *lines = map(json.loads, (tmp_path / "take").read_text().splitlines())
    assert [line["action"] for line in lines] == ["go", "master", "toggle", "blackout", "release_all"]


def test_the_view_shows_what_keys_do_and_gives_the_cursor_back_on_ctrl_z(shell):
    found = shell.modes
    shell.type(f"{PLAY} --sim\n", until="all keys")
    shell.type("p", until="PAUSED")
    shell.type("?", until="tap tempo")
    assert b"\x1b[?25h" in shell.type("\x1a", until="prompt>")
    assert shell.modes == found
    shell.type("fg\n", until="PAUSED")
    shell.type("q", until="prompt>")
    shell.type("echo status $?\n", until="status 0")
    assert shell.modes == found
