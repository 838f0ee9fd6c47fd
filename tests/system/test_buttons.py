"""`luxcue play` with buttons, through unmodified gpiod on the fake nodes."""

import json
import signal
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

from luxcue.cli import main
from luxcue_backends.buses.i2c.wire import Adapter, I2cWire
from luxcue_backends.tlc591xx.simulator import Tlc591xxSimulator
from tests.support.fake_nodes import FakeNodes
from tests.support.fake_nodes_gpio import ACTIVE_LOW, FALLING, INPUT, PULL_DOWN, PULL_UP, RISING
from tests.support.mosquitto import wait_until
from tests.support.samples import ROOT
from tests.system.test_device_nodes import LUXCUE
from tests.system.test_headless import ended, read_to

GPIO, EDGES = "/dev/gpiochip0", INPUT | RISING | FALLING
SHOW = """\
rig:
  devices: {d: {type: virtual, channels: 1}}
  fixtures: {lamp: {device: d}}
cues: {once: {target: lamp, effect: solid}, held: {target: lamp, effect: solid}}
triggers:
  - {gpio: 17, cue: once}
  - {gpio: 17, cue: held, mode: hold, debounce: 200ms}
"""


@pytest.fixture
def nodes(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("show.yaml").write_text(SHOW)
    with FakeNodes(tmp_path) as nodes:
        nodes.input_line(GPIO, 17)
        yield nodes


@contextmanager
def playing(nodes, *words, show="show.yaml", ready="Playing"):
    command = [LUXCUE, "play", show, "--socket", "control.sock", *words]
    streams = {"stdin": subprocess.DEVNULL, "stderr": subprocess.PIPE}
    with ended(
        subprocess.Popen(command, env=nodes.env, text=True, start_new_session=True, **streams)
    ) as player:
        player.said = read_to(player, ready)
        yield player


@pytest.fixture
def status(capsys):
    def read():
        assert main(["status", "--json", "--socket", "control.sock"]) == 0
        return json.loads(capsys.readouterr().out)

    return read


def test_a_bouncing_button_is_one_press_and_one_release(nodes, status):
    line = nodes.input_line(GPIO, 17)
    with playing(nodes, "--record", "take.jsonl") as player:
        assert (line.flags, line.debounce_s, status()["cues"]) == (EDGES | PULL_UP | ACTIVE_LOW, 0.2, [])
        for levels, cues in [((False, None, False), ["once", "held"]), ((None, False, None), ["once"])]:
            for level in levels:
                nodes.drive(GPIO, 17, level)
            wait_until(lambda: status()["cues"] == cues)  # noqa: B023
        player.terminate()
        assert player.wait(20) == 0
    actions = map(json.loads, Path("take.jsonl").read_text().splitlines()[1:])
    assert [(each["on"], each.get("edge", True)) for each in actions] == [
        (False, False),
        (True, True),
        (False, True),
    ]
    wait_until(lambda: line.consumer is None)


def test_a_line_is_not_polled(nodes):
    calls = []
    with playing(nodes):
        nodes._watch = calls.append
        time.sleep(1.2)
        assert calls == []


def test_a_switch_that_is_on_at_the_start_holds_its_cue_and_is_no_press(nodes, status):
    nodes.drive(GPIO, 17, False)
    with playing(nodes):
        assert status()["cues"] == ["held"]


def test_a_reload_keeps_rewires_adds_and_frees_lines_and_one_that_fails_changes_none(nodes, status):
    def reload(text, outcome="Reloaded"):
        Path("show.yaml").write_text(text)
        player.send_signal(signal.SIGHUP)
        read_to(player, outcome)

    first, second = nodes.input_line(GPIO, 17), nodes.input_line(GPIO, 18)
    with playing(nodes) as player:
        request = first.request
        reload(SHOW + "  - {gpio: 18, cue: once}\n  - {gpio: 54, cue: once}\n", "has only lines 0 to 53")
        wait_until(lambda: second.consumer is None)
        assert first.request is request
        reload(SHOW + "  - {gpio: 17, active: high, do: tap}\n  - {gpio: 18, do: blackout}\n")
        assert (first.flags, status()["faults"]) == (EDGES | PULL_DOWN, {})
        nodes.drive(GPIO, 18, False)
        wait_until(lambda: status()["blackout"])
        reload(SHOW.replace("17", "18"))
        wait_until(lambda: first.consumer is None)


def test_a_chip_that_is_unplugged_is_a_fault_that_releases_what_it_held_until_it_returns(nodes, status):
    nodes.drive(GPIO, 17, False)
    with playing(nodes) as player:
        nodes.unplug(GPIO)
        read_to(player, "cannot be read")
        wait_until(lambda: status()["cues"] == [])
        assert list(status()["faults"]) == ["line 17 of /dev/gpiochip0"]
        nodes.plug_in(GPIO)
        read_to(player, "works again")
        wait_until(lambda: status()["cues"] == ["held"])
        assert status()["faults"] == {}


def test_a_line_that_cannot_be_had_stops_the_start_unless_that_is_allowed(nodes, status):
    nodes.input_line(GPIO, 17).consumer = b"doorbell"
    with playing(nodes, ready="which is in use by 'doorbell'") as player:
        assert player.wait(20) == 1
    with playing(nodes, "--allow-missing") as player:
        assert "doorbell" in status()["faults"]["line 17 of /dev/gpiochip0"]


def test_simulated_chips_open_no_line(nodes):
    with playing(nodes, "--sim"):
        assert nodes.input_line(GPIO, 17).consumer is None


def test_the_dioramas_button_starts_its_storm_on_the_chips(nodes, status):
    town, hill = Tlc591xxSimulator("tlc59108", 0x40), Tlc591xxSimulator("tlc59108", 0x41)
    wire, skies = I2cWire([town, hill], 400e3, Adapter.MIXED, frozenset()), []
    nodes.add_i2c("/dev/i2c-1", wire)
    nodes._watch = lambda t: skies.append(hill.light(max(t, wire.free_at))[4])
    with playing(nodes, "--from", "1min", show=ROOT / "shows/diorama.yaml"):
        wait_until(lambda: skies[-1] == 1)
        nodes.drive(GPIO, 17, False)
        wait_until(lambda: skies[-1] == 0)
        assert status()["cues"] == ["storm"]
