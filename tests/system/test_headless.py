"""`luxcue play` with no one watching."""

import os
import pty
import re
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

import luxcue
import luxcue_backends
from tests.support.simulation import i2c_rig
from tests.system.test_device_nodes import LUXCUE, Bench

RIG = "devices: {d: {type: virtual, channels: 1}}\nfixtures: {lamp: {device: d}}\n"
SHOW = "title: %s\nrig: rig.yaml\ntimeline: [{target: lamp, effect: %s}]\n"
HANGING = """
import pathlib, time, luxcue
@luxcue.effect
def hanging(t, pixels):
    while pathlib.Path("hang").exists():
        time.sleep(0.01)
    return [1, 1, 1]
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("NOTIFY_SOCKET", raising=False)
    Path("rig.yaml").write_text(RIG)
    Path("show.yaml").write_text(SHOW % ("One", "solid"))


@contextmanager
def ended(process):
    with process:
        try:
            yield process
        finally:
            process.kill()


def play(*words, **environment):
    keys = {"stdin": subprocess.DEVNULL, "stderr": subprocess.PIPE, "text": True, "start_new_session": True}
    return ended(subprocess.Popen([LUXCUE, "play", *words], env=os.environ | environment, **keys))


def read_to(process, words):
    lines = []
    for line in process.stderr:
        lines.append(line)
        if words in line:
            return "".join(lines)
    pytest.fail(f"no {words!r} in {lines}")


@pytest.fixture
def manager(tmp_path):
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as listener:
        listener.bind(str(tmp_path / "notify"))
        listener.settimeout(30)
        yield listener


def test_watch_follows_saves_by_rename_and_outlasts_a_broken_one():
    with play("show.yaml", "--watch") as player:
        read_to(player, "Playing One")
        Path("new").write_text(SHOW % ("Two", "solid"))
        Path("new").replace("show.yaml")
        read_to(player, "Reloaded Two")
        Path("rig.yaml").write_text(RIG.replace("virtual", "virtaul"))
        assert "rig.yaml:1:" in read_to(player, "the old show plays on")
        Path("rig.yaml").write_text(RIG)
        read_to(player, "Reloaded Two")


def test_loop_goes_round():
    Path("other.yaml").write_text(SHOW % ("Two", "solid"))
    with play("show.yaml", "other.yaml", "--loop", "--duration", "50ms") as player:
        assert [player.stderr.readline().split()[1] for _ in range(5)] == ["One", "Two", "One", "Two", "One"]


def test_a_service_tells_of_its_start_its_reload_and_its_stop(manager):
    with play("show.yaml", NOTIFY_SOCKET=manager.getsockname()) as player:
        assert manager.recv(999) == b"READY=1\nSTATUS=Playing One"
        for effect, status in [
            ("soild", b"Playing One; the reload failed: show.yaml:3"),
            ("solid", b"Playing Two"),
        ]:
            Path("show.yaml").write_text(SHOW % ("Two", effect))
            player.send_signal(signal.SIGHUP)
            assert re.fullmatch(rb"RELOADING=1\nMONOTONIC_USEC=\d+", manager.recv(999))
            assert manager.recv(999).startswith(b"READY=1\nSTATUS=" + status)
        player.terminate()
        assert (manager.recv(999), player.wait(20)) == (b"STOPPING=1", 0)


def test_the_watchdog_goes_hungry_while_an_effect_hangs(manager):
    Path("mine.py").write_text(HANGING)
    Path("show.yaml").write_text(SHOW % ("One", "hanging"))
    environment = {"NOTIFY_SOCKET": manager.getsockname(), "WATCHDOG_USEC": "100000"}
    with play("show.yaml", "--plugin", "mine.py", **environment):
        while manager.recv(999) != b"WATCHDOG=1":
            pass
        Path("hang").touch()
        manager.settimeout(0.5)
        with pytest.raises(TimeoutError):
            [manager.recv(999) for _ in range(30)]
        Path("hang").unlink()
        manager.settimeout(30)
        assert manager.recv(999) == b"WATCHDOG=1"


def test_closing_the_terminal_stops_the_show():
    screen, terminal = pty.openpty()
    take_terminal = (
        "import os, sys; os.close(os.open(os.ttyname(0), os.O_RDWR)); os.execv(sys.argv[1], sys.argv[1:])"
    )
    command = [sys.executable, "-c", take_terminal, LUXCUE, "play", "show.yaml"]
    keys = {"stdin": terminal, "stderr": subprocess.PIPE, "text": True, "start_new_session": True}
    with ended(subprocess.Popen(command, **keys)) as player:
        os.close(terminal)
        read_to(player, "Keys")
        player.send_signal(signal.SIGHUP)
        read_to(player, "Reloaded")
        os.close(screen)
        assert "lights off" in read_to(player, "Stopped at")
        assert player.wait(20) == 0


@pytest.mark.parametrize("allowed", [True, False])
def test_real_time_priority_is_asked_for_each_bus_thread_or_warned_of_once(monkeypatch, caplog, allowed):
    asked = []

    def set_scheduler(thread, policy, parameters):
        if not allowed:
            raise PermissionError
        asked.append((thread, policy, parameters.sched_priority))

    monkeypatch.setattr(os, "sched_setscheduler", set_scheduler)
    show = luxcue.Show(i2c_rig(("tlc59108", 0x40)), timeline=[{"target": "all", "effect": "solid"}])
    with luxcue.Player(show, sim=True) as player:
        player._engine._runner.set_priority(30)
        player.load(show)
        assert (
            asked[1:]
            == [(player._engine._runner._bus_threads["main"].native_id, os.SCHED_FIFO, 30)] * allowed
        )
    assert len(caplog.messages) == (not allowed)


def test_only_these_modules_read_the_wall_clock():
    """Any use of `date` or `datetime` counts, except those that only convert a date that they are given."""
    converting = "fromtimestamp|fromordinal|fromisoformat|isoformat|min|read"
    wall = re.compile(
        r"\btime\.(time|time_ns|localtime|gmtime)\b|from time import.*\btime\b"
        rf"|\b(datetime|date)\.(?!(?:{converting})\b)[a-z]|CLOCK_REALTIME|gettimeofday"
    )
    roots = [Path(package.__file__).parent for package in (luxcue, luxcue_backends)]
    sources = [path for root in roots for path in root.rglob("*") if path.suffix in (".py", ".pyx", ".pxd")]
    assert sources
    readers = {f"{path.parent.name}/{path.stem}" for path in sources if wall.search(path.read_text())}
    assert readers == {"mqtt/wall_clock", "values/dates", "output/runner", "output/thread_runner"}


def test_a_second_player_on_a_bus_is_refused_by_name_and_the_first_plays_on(tmp_path):
    bench = Bench(tmp_path)
    with bench.nodes, ended(bench.play()):
        assert bench.lit.wait(30)
        with ended(bench.play()) as second:
            assert "bus 'main': /dev/i2c-91 is in use by" in second.communicate()[1]
        assert second.returncode == 1
        bench.lit.clear()
        assert bench.lit.wait(30)


def test_nodes_that_vanish_and_return_are_opened_again(tmp_path):
    bench = Bench(tmp_path)
    cases = [
        ("/dev/i2c-91", bench.i2c_chips),
        ("/dev/spidev91.0", bench.chains[:1]),
        ("/dev/gpiochip91", bench.chains),
    ]
    with bench.nodes, ended(bench.play()) as player:
        assert bench.lit.wait(30)
        for node, chips in cases:
            bench.nodes.unplug(node)
            read_to(player, "warning: bus")
            time.sleep(0.1)
            for chip in chips:
                chip.power_cycle(max(bench.nodes.now(), bench.wire.free_at))
            bench.lit.clear()
            bench.nodes.plug_in(node)
            read_to(player, "works again")
            assert bench.lit.wait(30), node
