import subprocess
import sys

import pytest

import luxcue
from luxcue.inputs.mqtt.settings import MqttSettings
from tests.support.live_shows import live_show


@pytest.mark.parametrize(
    ("url", "expected"),
    [
        ("mqtt://127.0.0.1", (("127.0.0.1", 1883), False, "luxcue")),
        ("mqtts://localhost/hall/east/", (("localhost", 8883), True, "hall/east")),
        ("mqtt://[::1]:1884/lobby", (("::1", 1884), False, "lobby")),
    ],
)
def test_a_url_gives_the_address_and_the_prefix(url, expected):
    settings = MqttSettings.read(url)
    assert (settings.address, settings.tls, settings.prefix) == expected


@pytest.mark.parametrize(
    "url",
    [
        "",
        "127.0.0.1",
        "mqtt://me:sesame@127.0.0.1",
        "mqtt://127.0.0.1?p=sesame",
        "mqtt://127.0.0.1/#",
        "mqtt://127.0.0.1:0",
    ],
)
def test_a_bad_url_is_refused_and_not_repeated(url):
    with pytest.raises(luxcue.InputError, match="MQTT") as raised:
        MqttSettings.read(url)
    assert "sesame" not in str(raised.value)


@pytest.mark.parametrize(
    ("scheme", "key", "value"),
    [
        ("mqtt", "BOARD", "a/+"),
        ("mqtt", "PASSWORD", "x"),
        ("mqtt", "CA_FILE", "ca.pem"),
        ("mqtts", "CA_FILE", "no.pem"),
    ],
)
def test_a_bad_environment_stops_the_player_from_opening(monkeypatch, scheme, key, value):
    monkeypatch.setenv(f"LUXCUE_MQTT_{key}", value)
    player = luxcue.Player(live_show(), sim=True, mqtt=f"{scheme}://127.0.0.1")
    with pytest.raises(luxcue.InputError, match=f"LUXCUE_MQTT_{key}"):
        player.__enter__()


def test_the_player_imports_without_paho_and_mqtt_names_the_extra():
    code = "import sys; sys.modules['paho'] = None; import luxcue.cli.play; import luxcue.inputs.setup"
    code += "; list(luxcue.inputs.setup.make_inputs(None, mqtt='mqtt://127.0.0.1'))"
    ran = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert 'pip install ".[mqtt]"' in ran.stderr.splitlines()[-1]


def test_the_ca_file_may_be_in_the_home_folder(monkeypatch):
    monkeypatch.setenv("HOME", "/home/pi")
    monkeypatch.setenv("LUXCUE_MQTT_CA_FILE", "~/ca.pem")
    assert MqttSettings.read("mqtts://127.0.0.1").ca_file == "/home/pi/ca.pem"


def test_the_discovery_prefix_is_a_topic(monkeypatch):
    monkeypatch.setenv("LUXCUE_MQTT_DISCOVERY_PREFIX", "home/found")
    assert MqttSettings.read("mqtt://127.0.0.1").discovery_prefix == "home/found"
    monkeypatch.setenv("LUXCUE_MQTT_DISCOVERY_PREFIX", "home/#")
    with pytest.raises(luxcue.InputError, match="is not a topic"):
        MqttSettings.read("mqtt://127.0.0.1")
