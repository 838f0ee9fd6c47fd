"""Players with a real Mosquitto."""

import logging
import os
import shutil
import subprocess
import sys
import time
from contextlib import ExitStack

import pytest
from pytest import approx

import luxcue
from tests.support.live_shows import live_show
from tests.support.mosquitto import MISSING, PROGRAM, Mosquitto, wait_until

pytestmark = pytest.mark.skipif(not PROGRAM, reason=MISSING)

SHOW = """\
rig:
  devices: {sketch: {type: virtual, channels: 4}}
  fixtures: {bar: {device: sketch, count: 4, order: w}}
cues:
  flash: [{target: bar, effect: solid}]
  glow: [{target: bar, effect: solid, level: 0.5}]
"""
CUES = {"flash": [{"target": "bar", "effect": "solid"}]}


def test_three_boards_start_together_and_outlive_a_reboot_and_a_broker_restart(tmp_path):
    (tmp_path / "show.yaml").write_text(SHOW)

    def boot(name):
        command = [sys.executable, "-m", "luxcue", "play", "show.yaml", "--sim", "--mqtt", broker.url]
        log = running.enter_context((tmp_path / f"{name}.log").open("w"))
        environment = os.environ | {"LUXCUE_MQTT_BOARD": name}
        streams = {"stdin": subprocess.DEVNULL, "stdout": log, "stderr": log}
        process = running.enter_context(subprocess.Popen(command, cwd=tmp_path, env=environment, **streams))
        running.callback(process.kill)
        return process

    def all_have(cues, origin=None):
        statuses = [latest.get(f"status/{name}", {}) for name in "abc"]
        if any(status.get("cues") != cues for status in statuses):
            return False
        origins = [status["at"] - status["time"] for status in statuses]
        return origins == approx([origin or origins[0]] * 3, abs=0.1)

    with Mosquitto(tmp_path) as broker, ExitStack() as running:
        with broker.watched() as (latest, send):
            send("start", cue="glow", retain=True)  # no board may ever do this
            boards = {name: boot(name) for name in "abc"}
            wait_until(lambda: all_have([]))

            at = time.time() + 0.5
            send("seek", time=100, at=at)
            send("start", cue="flash", at=at)
            wait_until(lambda: all_have(["flash"], at - 100))

            boards["c"].kill()
            wait_until(lambda: latest["status/c"] == {"online": False})
            boards["c"] = boot("c")
            wait_until(lambda: all_have(["flash"], at - 100))

        broker.stop()
        broker.start()
        with broker.watched() as (latest, send):
            wait_until(lambda: all_have(["flash"], at - 100) and "state" in latest)
            assert latest["state"]["at"] - latest["state"]["playback"]["transport"]["position"] == approx(
                at - 100, abs=0.1
            )
            send("release", cue="flash")
            wait_until(lambda: all_have([], at - 100))

            boards["a"].terminate()
            boards["a"].wait(30)
            wait_until(lambda: latest["status/a"] == {"online": False})
    log = (tmp_path / "a.log").read_text()
    assert (log.count("MQTT: connected"), log.count("MQTT: no broker")) == (2, 1)
    assert "Traceback" not in log


def test_a_show_plays_without_its_broker_and_finds_it_later(tmp_path, caplog):
    caplog.set_level(logging.INFO)
    broker = Mosquitto(tmp_path)
    with luxcue.Player(live_show(cues=CUES), sim=True, mqtt=broker.url) as player:
        wait_until(lambda: "no broker" in caplog.text)
        player.start("flash")
        assert player.light().all()
        with broker, broker.watched() as (latest, _):
            wait_until(
                lambda: "state" in latest and "flash" in latest["state"]["playback"]["cue_stack"]["cues"]
            )
            assert ["no broker" in line for line in caplog.messages] == [True, False]


@pytest.mark.skipif(not shutil.which("openssl"), reason="openssl is not installed")
@pytest.mark.filterwarnings(
    "ignore::pytest.PytestUnraisableExceptionWarning"
)  # paho leaves a refused socket open
@pytest.mark.parametrize(
    ("trusts", "password", "logged"),
    [
        (True, "open-sesame", "MQTT: connected"),
        (True, "shut-sesame", "refused this board"),
        (False, "open-sesame", "certificate verify failed"),
    ],
)
def test_tls_and_a_password_from_the_environment(tmp_path, monkeypatch, caplog, trusts, password, logged):
    key, certificate, passwords = tmp_path / "key.pem", tmp_path / "certificate.pem", tmp_path / "passwords"
    request = "openssl req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 -days 1 -subj /CN=broker"
    files = ["-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate]
    subprocess.run([*request.split(), *files], check=True, capture_output=True)
    subprocess.run(["mosquitto_passwd", "-c", "-b", passwords, "lights", "open-sesame"], check=True)
    monkeypatch.setenv("LUXCUE_MQTT_USERNAME", "lights")
    monkeypatch.setenv("LUXCUE_MQTT_PASSWORD", password)
    monkeypatch.setenv("LUXCUE_MQTT_CA_FILE", str(certificate) if trusts else "")
    caplog.set_level(logging.DEBUG)
    with (
        Mosquitto(
            tmp_path, f"certfile {certificate}", f"keyfile {key}", f"password_file {passwords}"
        ) as broker,
        luxcue.Player(live_show(cues=CUES), sim=True, mqtt=broker.url.replace("mqtt:", "mqtts:")),
    ):
        wait_until(lambda: "MQTT" in caplog.text)
    assert logged in caplog.text
    assert "sesame" not in caplog.text
