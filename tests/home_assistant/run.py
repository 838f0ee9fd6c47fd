"""`make home-assistant`: a real Home Assistant core discovers a player, commands it and shows its state."""

import fcntl
import json
import os
import re
import signal
import socket
import struct
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

from tests.support.house_show import ODD_CUE, SHOW, WITHOUT_HEAT, WITHOUT_PARTY
from tests.support.mosquitto import Mosquitto, wait_until
from tests.support.samples import ROOT
from tests.system.test_home_assistant import watching

SIOCSIFFLAGS, IFF_UP = 0x8914, 0x1


class Core:
    def __init__(self, process):
        self._process = process

    def ask(self, call=None):
        print(json.dumps(call), file=self._process.stdin, flush=True)
        return json.loads(self._process.stdout.readline())

    def call(self, service, entity, **data):
        self.ask([entity.partition(".")[0], service, {"entity_id": entity, **data}])

    def shows(self, entity, state, **attributes):
        wanted, deadline = {"state": state, **attributes}, time.monotonic() + 30
        while not (found := self.ask()["states"].get(entity, {})).items() >= wanted.items():
            assert time.monotonic() < deadline, (
                f"{entity} is {found}, not {wanted}; {self.ask()['complaints']}"
            )
            time.sleep(0.05)


@contextmanager
def core(python, broker):
    Path("home").mkdir(exist_ok=True)
    command = [python, Path(__file__).with_name("core.py"), Path("home").absolute(), str(broker.port)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        yield (home := Core(process))
        # The broker is stopped on purpose, and `helpers.frame` is about Home Assistant's own code.
        complaints = [
            line for line in home.ask()["complaints"] if not re.search("MQTT server|helpers.frame", line)
        ]
        assert complaints == [], complaints


@contextmanager
def player(broker, show="show.yaml", *words, board="pi"):
    options = "--sim", "--mqtt", broker.url, "--home-assistant", "--socket", f"{board}.sock", *words
    command = [sys.executable, "-m", "luxcue", "play", show, *options]
    with (
        Path("log").open("a") as log,
        subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            env=os.environ | {"LUXCUE_MQTT_BOARD": board},
        ) as process,
    ):
        try:
            yield process
        finally:
            process.kill()


def luxcue(*words, board="pi"):
    return subprocess.check_output([sys.executable, "-m", "luxcue", *words, "--socket", f"{board}.sock"])


def status():
    return json.loads(luxcue("status", "--json"))


def check_discovery(home):
    home.shows("light.hall", "on", brightness=255, effect_list=["base", "calm", "party", ODD_CUE])
    home.shows("switch.hall_cafe_1_2_2", "off", friendly_name=f"Hall {ODD_CUE}")
    home.shows("binary_sensor.hall_problem", "off", device_class="problem", faults={})
    home.shows("number.hall_battery", "80.0", unit_of_measurement="%")
    home.shows("number.hall_heat", "-2.5")
    home.shows("number.hall_pace", "2.0", unit_of_measurement="beats")
    home.shows("light.hall_tint", "on", brightness=128, rgb_color=[255, 128, 0])
    home.shows("text.hall_message", "Hello")
    home.shows("sensor.hall_year", time.strftime("%Y"))
    assert (home.ask()["devices"], len(home.ask()["registered"])) == (["Hall"], 15)
    print("ok: one device is discovered, with 15 entities and their states")


def check_commands(home):
    home.call("turn_on", "light.hall", brightness=51, effect="party")
    home.call("turn_on", "switch.hall_base")
    home.call("press", "button.hall_main_go")
    home.call("set_value", "number.hall_battery", value=40)
    home.call("set_value", "number.hall_delay", value=1.5)
    home.call("set_value", "text.hall_message", value="")
    home.call("turn_on", "light.hall_tint", rgb_color=[0, 0, 255], brightness=255, transition=1)
    home.call("turn_off", "light.hall")
    home.shows("light.hall", "off")
    now = status()
    assert [now[key] for key in ("master", "blackout", "cues", "steps")] == [
        0.2,
        True,
        ["base", "party"],
        {"main": 1},
    ]
    assert (
        now["variables"].items() >= {"battery": 0.4, "delay": 1.5, "message": "", "tint": "#0000ff"}.items()
    )
    home.shows("text.hall_message", "")
    home.call("turn_on", "light.hall")
    home.shows("light.hall", "on", brightness=51, effect="party")
    print("ok: each kind of entity commands the player")
    for words in (["start", "calm"], ["assign", "floor", "7"], ["master", "100%"]):
        luxcue("send", *words)
    home.shows("switch.hall_calm", "on")
    home.shows("number.hall_floor", "7.0")
    home.shows("light.hall", "on", brightness=255, effect="calm")
    print("ok: states follow `luxcue send`")


def check_reloads(home, process):
    Path("show.yaml").write_text("cues: oops")
    process.send_signal(signal.SIGHUP)
    home.shows("binary_sensor.hall_problem", "on")
    Path("show.yaml").write_text(WITHOUT_PARTY)
    process.send_signal(signal.SIGHUP)
    home.shows("binary_sensor.hall_problem", "off")
    home.shows("light.hall", "on", effect_list=["base", "calm", ODD_CUE])
    wait_until(lambda: "switch.hall_party" not in home.ask()["registered"])
    print("ok: a failed reload is a problem, and a removed cue's switch is removed")


def check_all(python, broker):
    Path("show.yaml").write_text(SHOW)
    with core(python, broker) as home:
        with player(broker) as process:
            check_discovery(home)
            check_commands(home)
            check_reloads(home, process)
        home.shows("light.hall", "unavailable")
        print("ok: it is unavailable after kill -9")
        Path("show.yaml").write_text(WITHOUT_HEAT)
        with player(broker):
            home.shows("light.hall", "on")
            wait_until(lambda: "number.hall_heat" not in home.ask()["registered"])
            print("ok: it is back after the player restarts, without a variable that was removed meanwhile")
    with player(broker):
        wait_until(lambda: Path("log").read_text().count("Playing") == 3)
        luxcue("send", "assign", "floor", "8")
        with watching(broker) as watcher, core(python, broker) as home:
            wait_until(lambda: watcher.latest.get("homeassistant/status") == "online")
            home.shows("number.hall_floor", "8.0")
            print("ok: it is back after Home Assistant restarts")
            broker.stop()
            home.shows("light.hall", "unavailable")
            luxcue("send", "assign", "floor", "2")
            broker.start()
            home.shows("number.hall_floor", "2.0")
            print("ok: it is back after the broker restarts")
            broker.url += "/stairs"  # a show of its own needs a prefix of its own
            with player(broker, ROOT / "shows/staircase.yaml", "--date", "2026-12-21 23:30", board="stairs"):
                home.shows("light.staircase", "on", brightness=51)
                luxcue("send", "gpio", "17", "on", board="stairs")
                home.shows("switch.staircase_up", "on")
            print("ok: the staircase is a second device, and shows its motion")


def main():
    assert [name for _, name in socket.if_nameindex()] == ["lo"], "run this with `make home-assistant`"
    with socket.socket() as any_socket:
        fcntl.ioctl(any_socket, SIOCSIFFLAGS, struct.pack("16sH22x", b"lo", IFF_UP))
    python = Path(sys.argv[1]).absolute()
    with tempfile.TemporaryDirectory() as folder, Mosquitto(Path(folder)) as broker:
        os.chdir(folder)
        check_all(python, broker)


if __name__ == "__main__":
    main()
