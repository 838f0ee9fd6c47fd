"""`luxcue play` as a process: effects that exit or block, a blocked log, edits, and a recording that is cut short."""

import fcntl
import json
import os
import resource
import socket
import subprocess
import time
from contextlib import suppress
from pathlib import Path

import pytest
from pythonosc.osc_message_builder import build_msg

from tests.support.fseq_files import counting, fseq_bytes
from tests.support.jack import wait_until
from tests.system.test_device_nodes import LUXCUE, Bench
from tests.system.test_headless import ended, play, read_to

RIG = "rig:\n  devices: {d: {type: virtual, channels: 1}}\n  fixtures: {lamp: {device: d}}\n"
TIMELINE = "timeline: [{target: lamp, effect: solid}]\n"
CUES = "cues: {a: [{target: lamp, effect: tell}]}\n"
PLUGIN = """
import pathlib, sys, time, luxcue

@luxcue.effect
def leave(t, pixels):
    sys.exit()

@luxcue.effect
def block(t, pixels, *, always: bool = False):
    if always or pathlib.Path("block").exists():
        pathlib.Path("blocked").touch()
        time.sleep(1000)
    return [0, 0, 0]

@luxcue.effect
def tell(t, pixels):
    pathlib.Path("playing").touch()
    return [1, 1, 1]
"""


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("NOTIFY_SOCKET", raising=False)
    Path("mine.py").write_text(PLUGIN)


def osc_sender(player):
    port = int(read_to(player, "Listening for OSC").rpartition(":")[2])

    def send(address, *values):
        with socket.socket(type=socket.SOCK_DGRAM) as sender:
            sender.sendto(build_msg(f"/luxcue/{address}", list(values)).dgram, ("127.0.0.1", port))

    return send


def test_an_effect_that_exits_is_dropped_and_the_playlist_goes_on():
    for name in "ab":
        Path(f"{name}.yaml").write_text(RIG + "timeline: [{target: lamp, effect: leave, duration: 100ms}]")
    with play("a.yaml", "b.yaml", "--plugin", "mine.py") as player:
        log = player.communicate(timeout=30)[1]
    assert (log.count("effect 'leave' raised SystemExit"), "Ended at" in log) == (2, True)


def add_to(show, text):
    show.write_text(show.read_text() + text)


def test_sigterm_turns_the_lights_off_while_an_effect_blocks_under_loop(tmp_path):
    bench = Bench(tmp_path)
    add_to(bench.show, "  - {target: all, effect: block, blend: add}\nduration: 200ms\n")
    with bench.nodes, ended(bench.play("--loop", "--plugin", "mine.py")) as player:
        assert bench.lit.wait(30)
        Path("block").touch()
        wait_until(Path("blocked").exists)
        time.sleep(0.5)  # so that the round is over
        player.terminate()
        assert player.wait(20) == 0
        assert not bench.light().any()
        assert "an effect has not returned" in player.stderr.read()


def test_sigterm_ends_the_process_while_an_effect_blocks_an_inputs_thread(tmp_path):
    bench = Bench(tmp_path)
    add_to(bench.show, "cues: {a: [{target: all, effect: block, always: true}]}\n")
    with bench.nodes, ended(bench.play("--osc", "0", "--plugin", "mine.py")) as player:
        send = osc_sender(player)
        assert bench.lit.wait(30)
        send("start/a")
        wait_until(Path("blocked").exists)
        player.terminate()
        assert player.wait(20) == 0
        assert not bench.light().any()


def test_a_show_plays_and_stops_dark_while_its_log_is_a_full_pipe(tmp_path):
    bench, (reader, writer) = Bench(tmp_path), os.pipe()
    add_to(bench.show, "  - {target: all, effect: leave}\n")
    os.write(writer, bytes(fcntl.fcntl(writer, fcntl.F_GETPIPE_SZ)))
    command = [LUXCUE, "play", bench.show, "--plugin", "mine.py"]
    try:
        with bench.nodes, ended(subprocess.Popen(command, env=bench.nodes.env, stderr=writer)) as player:
            assert bench.lit.wait(20)
            player.terminate()
            assert player.wait(20) == 0
            assert not bench.light().any()
    finally:
        os.close(reader)
        os.close(writer)


def test_watch_reloads_when_an_fseq_file_is_replaced():
    Path("song.fseq").write_bytes(fseq_bytes(counting(4000, 1)))
    Path("show.yaml").write_text(RIG + "timeline: [{target: lamp, effect: fseq, file: song.fseq}]")
    with play("show.yaml", "--watch") as player:
        read_to(player, "Playing")
        Path("new").write_bytes(fseq_bytes(counting(8000, 1)))
        Path("new").replace("song.fseq")
        assert "Reloaded" in next_line(player)


def next_line(player):
    os.set_blocking(player.stderr.fileno(), False)
    text = []

    def has_line():
        with suppress(BlockingIOError):
            text.append(os.read(player.stderr.fileno(), 1))
        return text[-1:] == [b"\n"]

    wait_until(lambda: any(has_line() for _ in range(200)))
    return b"".join(text).decode()


def test_watch_reports_a_show_that_uses_an_effect_which_the_plugin_has_renamed():
    Path("show.yaml").write_text(RIG + TIMELINE + CUES)
    with play("show.yaml", "--watch", "--plugin", "mine.py") as player:
        read_to(player, "Playing")
        Path("mine.py").write_text(PLUGIN.replace("def tell", "def told"))
        assert "unknown effect 'tell'" in next_line(player)


def test_watch_does_not_load_a_half_saved_show_that_lacks_a_running_cue():
    Path("show.yaml").write_text("title: First\n" + RIG + TIMELINE + CUES)
    notify = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
    notify.bind(address := str(Path("notify").absolute()))
    notify.settimeout(30)
    with (
        notify,
        play("show.yaml", "--watch", "--osc", "0", "--plugin", "mine.py", NOTIFY_SOCKET=address) as player,
    ):
        osc_sender(player)("start/a")
        wait_until(Path("playing").exists)
        Path("show.yaml").write_text("title: Half\n" + RIG + TIMELINE)
        while not notify.recv(999).startswith(b"RELOADING"):
            pass
        time.sleep(0.3)  # so that the half has been read
        Path("show.yaml").write_text("title: Whole\n" + RIG + TIMELINE + CUES)
        assert "Reloaded Half" not in read_to(player, "Reloaded Whole")
        Path("playing").unlink()
        wait_until(Path("playing").exists)


def recorded_levels():
    lines = Path("take").read_text().split("\n")[1:-1] if Path("take").exists() else []
    return [json.loads(line)["level"] for line in lines]


def test_a_recording_survives_a_player_that_is_killed():
    Path("show.yaml").write_text(RIG + TIMELINE)
    with play("show.yaml", "--osc", "0", "--record", "take") as player:
        send = osc_sender(player)
        for level in (0.25, 0.5):
            send("master", level)
        wait_until(lambda: recorded_levels() == [0.25, 0.5])
        player.kill()
    assert (
        subprocess.run(
            [LUXCUE, "render", "show.yaml", "--replay", "take", "--duration", "1", "-o", "out.npy"]
        ).returncode
        == 0
    )


def test_a_full_disk_keeps_the_start_of_a_recording_and_the_show_plays_on():
    Path("show.yaml").write_text(RIG + TIMELINE)
    with play("show.yaml", "--osc", "0", "--record", "take") as player:
        send = osc_sender(player)
        read_to(player, "Playing")
        resource.prlimit(
            player.pid, resource.RLIMIT_FSIZE, (200, 200)
        )  # room for two actions, and part of a third
        for level in (0.25, 0.5, 0.75, 1.0):
            send("master", level)
        assert "playing on" in next_line(player)
        player.terminate()
        assert player.wait(20) == 1
        assert "take has only the first 2 of" in next_line(player)
    assert recorded_levels() == [0.25, 0.5]
