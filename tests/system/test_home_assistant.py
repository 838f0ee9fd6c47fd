"""The messages for Home Assistant, on a real Mosquitto. `make home-assistant` sends them to Home Assistant itself."""

import json
import re
from collections import Counter
from contextlib import ExitStack, contextmanager

import pytest
from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion
from pytest import approx

import luxcue
from tests.support.house_show import ODD_CUE, SHOW, WITHOUT_HEAT, WITHOUT_PARTY
from tests.support.mosquitto import MISSING, PROGRAM, Mosquitto, wait_until
from tests.support.samples import ROOT
from tests.support.shows import load_text
from tests.system.test_headless import play

pytestmark = pytest.mark.skipif(not PROGRAM, reason=MISSING)

CONFIG = "homeassistant/device/luxcue-pi/config"


class Watcher:
    """Finds entities by their names, and their topics only from the discovery message."""

    def __init__(self, client):
        self.client, self.latest, self.configs = client, {}, []
        client.on_message = self._on_message
        client.on_connect = lambda *_: client.subscribe("#")

    def _on_message(self, _client, _data, message):
        self.latest[message.topic] = message.payload.decode()
        self.configs += [json.loads(message.payload)] if message.topic == CONFIG else []

    @property
    def entities(self):
        wait_until(lambda: self.configs)
        return {each.get("name"): each for each in self.configs[-1]["components"].values()}

    @property
    def is_online(self):
        wait_until(lambda: self.configs)
        return json.loads(self.latest.get(self.configs[-1]["availability_topic"], "{}")).get("online")

    def wait_for(self, name, state):
        """For a JSON state, `state` has some of its keys."""

        def has_state():
            text = self.latest.get(self.entities[name]["state_topic"])
            return (
                text == state
                if isinstance(state, str)
                else text and json.loads(text).items() >= state.items()
            )

        wait_until(has_state)

    def command(self, name, payload, **keys):
        payload = payload if isinstance(payload, str) else json.dumps(payload)
        self.client.publish(self.entities[name]["command_topic"], payload, qos=1, **keys).wait_for_publish(10)


@contextmanager
def watching(broker):
    client = Client(CallbackAPIVersion.VERSION2)
    watcher = Watcher(client)
    client.connect("127.0.0.1", broker.port)
    client.loop_start()
    try:
        yield watcher
    finally:
        client.disconnect()
        client.loop_stop()
        client.on_message = client.on_connect = watcher.client = (
            None  # it closes its sockets only when it is freed
        )


@pytest.fixture
def broker(tmp_path, monkeypatch):
    monkeypatch.setenv("LUXCUE_MQTT_BOARD", "pi")
    with Mosquitto(tmp_path) as broker:
        yield broker


@pytest.fixture
def home(broker):
    with watching(broker) as watcher:
        yield watcher


@pytest.fixture
def start(broker, tmp_path):
    with ExitStack() as players:
        yield lambda text=SHOW: players.enter_context(
            luxcue.Player(load_text(tmp_path, text), sim=True, mqtt=broker.url, home_assistant=True)
        )


def test_one_device_has_an_entity_of_the_right_kind_for_each_thing(home, start):
    start()
    entities = home.entities
    assert {name: each["platform"] for name, each in entities.items()} == {
        None: "light",
        "Problem": "binary_sensor",
        **dict.fromkeys(["base", "calm", "party", ODD_CUE], "switch"),
        "main GO": "button",
        **dict.fromkeys(["battery", "floor", "heat", "pace", "delay"], "number"),
        "tint": "light",
        "message": "text",
        "year": "sensor",
    }
    config = home.configs[-1]
    assert (config["device"]["name"], config["origin"]["name"]) == ("Hall", "luxcue")
    assert entities[None]["effect_list"] == ["base", "calm", "party", ODD_CUE]
    assert max(Counter(each["unique_id"] for each in entities.values()).values()) == 1
    assert all(re.fullmatch(r"[A-Za-z0-9_-]+", key) for key in config["components"])
    numbers = {
        name: [entities[name].get(key) for key in ("min", "max", "step", "unit_of_measurement")]
        for name in ("battery", "floor", "delay")
    }
    assert numbers == {"battery": [0, 100, 1, "%"], "floor": [0, 9, 1, None], "delay": [0.1, 2, 0.1, "s"]}


def test_the_light_is_blackout_the_master_and_the_cues(home, start):
    player = start()
    home.wait_for(None, {"state": "ON", "brightness": 255, "color_mode": "brightness", "effect": None})
    player.start("base")
    player.start("calm")
    home.wait_for(None, {"effect": "calm"})
    home.command(None, {"state": "ON", "brightness": 51, "effect": "party"})
    home.wait_for(None, {"brightness": 51, "effect": "party"})
    assert (player.master, player.cues) == (0.2, ("base", "party"))
    home.command(None, {"state": "OFF"})
    home.wait_for(None, {"state": "OFF"})
    home.command(None, {"state": "ON"})
    home.wait_for(None, {"state": "ON"})
    assert (player.blackout, player.master) == (False, 0.2)
    player.master = 0
    home.wait_for(None, {"state": "OFF"})
    home.command(None, {"state": "ON"})
    wait_until(lambda: player.master == 1)


def test_switches_buttons_and_variables_take_commands_and_follow_any_input(home, start):
    player = start()
    home.wait_for("battery", "80.0")
    home.wait_for(
        "tint", {"state": "ON", "brightness": 128, "color": {"r": 255, "g": 128, "b": 0}, "color_mode": "rgb"}
    )
    for name, payload in [
        (ODD_CUE, "ON"),
        ("main GO", "PRESS"),
        ("battery", "40"),
        ("heat", "1e-05"),
        ("pace", "3"),
    ]:
        home.command(name, payload)
    home.command("message", "")
    home.command("tint", {"state": "ON", "color": {"r": 0, "g": 0, "b": 255}})
    home.wait_for("tint", {"color": {"r": 0, "g": 0, "b": 255}})
    assert (player.cues, player.steps) == ((ODD_CUE,), {"main": 1})
    assert [player.variables[name] for name in ("battery", "heat", "pace", "message")] == [0.4, 1e-5, 1.5, ""]
    home.wait_for("pace", "3.0")
    for state, blue in [("OFF", 0), ("ON", 128 / 255)]:
        home.command("tint", {"state": state})
        home.wait_for("tint", {"state": state})
        assert player.variables["tint"] == approx((0, 0, blue))
    home.wait_for(ODD_CUE, "ON")
    player.release_all()
    player.assign("message", "x" * 300)
    home.wait_for(ODD_CUE, "OFF")
    home.wait_for("message", {"text": "x" * 255})


def test_the_problem_sensor_follows_the_faults(home, start):
    player = start()
    home.wait_for("Problem", {"state": "OFF"})
    player._engine.other_faults["state file"] = "the disk is full"
    home.wait_for("Problem", {"state": "ON", "faults": {"state file": "the disk is full"}})


def test_wrong_and_retained_commands_are_dropped(home, start, caplog):
    home.client.publish("luxcue/home-assistant/pi/cue_party/set", "ON", qos=1, retain=True).wait_for_publish(
        10
    )
    player = start()
    wrong = [
        (None, "ON"),
        (None, {"state": "ON", "brightness": 999, "effect": "calm"}),
        (None, {"state": "ON", "effect": []}),
    ]
    wrong += [("calm", "on?"), ("floor", "10"), ("floor", "nan"), ("tint", {"state": "ON", "color": 5})]
    for name, payload in wrong:
        home.command(name, payload)
    home.command("base", "ON")
    home.wait_for("base", "ON")
    assert (player.cues, player.variables["floor"], player.master) == (("base",), 3, 1)
    player.close()
    assert "Home Assistant: 8 dropped in all" in caplog.messages


def test_what_a_reload_or_an_edit_between_runs_removes_is_removed(home, start, tmp_path):
    def removed():
        parts = (config["components"].items() for config in home.configs)
        return [(key, each) for part in parts for key, each in part if "unique_id" not in each]

    player = start()
    home.wait_for("party", "OFF")
    topic = home.entities["party"]["state_topic"]
    player.load(load_text(tmp_path, WITHOUT_PARTY))
    wait_until(lambda: home.latest[topic] == "")
    assert (removed(), "party" in home.entities) == ([("cue_party", {"platform": "switch"})], False)
    player.close()
    start(WITHOUT_HEAT)
    wait_until(lambda: removed()[1:] == [("number_heat", {"platform": "number"})])


def test_it_is_announced_again_after_home_assistant_or_the_broker_restarts(broker, start):
    start().start("calm")
    with watching(broker) as home:
        home.wait_for("calm", "ON")
        count = len(home.configs)
        home.client.publish("homeassistant/status", "online")
        wait_until(lambda: len(home.configs) > count)
    broker.stop()
    broker.start()
    with watching(broker) as home:
        home.wait_for("calm", "ON")
        wait_until(lambda: home.is_online)


def test_the_staircase_appears_and_goes_unavailable_when_its_player_is_killed(broker, home):
    words = "--sim", "--date", "2026-12-21 23:30", "--mqtt", broker.url, "--home-assistant"
    with play(ROOT / "shows/staircase.yaml", *words):
        home.wait_for(None, {"brightness": 51})
        assert home.entities.keys() == {None, "Problem", "up", "down"}
        wait_until(lambda: home.is_online)
    wait_until(lambda: home.is_online is False)


def test_it_needs_a_broker(tmp_path):
    with (
        pytest.raises(luxcue.InputError, match="through MQTT"),
        luxcue.Player(load_text(tmp_path, SHOW), home_assistant=True),
    ):
        pass


def test_a_restart_does_not_take_the_state_that_the_broker_kept(home, start):
    player = start()
    player.start("calm")
    wait_until(lambda: "calm" in home.latest.get("luxcue/state", ""))
    player.close()
    player = start()
    wait_until(lambda: "calm" not in home.latest["luxcue/state"])
    assert player.cues == ()
