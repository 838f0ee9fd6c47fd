"""Announces a show to Home Assistant as one device, by MQTT discovery, and keeps its entities up to date."""

import json
import threading
from collections.abc import Callable
from importlib.metadata import version
from typing import Any

from luxcue.engine import Engine
from luxcue.errors import Error, InputError, printable
from luxcue.inputs.action_json import json_fields
from luxcue.inputs.drops import DropCounter
from luxcue.inputs.mqtt.client import MqttClient
from luxcue.inputs.mqtt.entities import Entity, Snapshot, entities, safe_name
from luxcue.inputs.mqtt.messages import check_action_size
from luxcue.inputs.mqtt.settings import MqttSettings
from luxcue.model.show import ShowModel
from luxcue.values.words import quote


class HomeAssistant:
    """It has no thread: call `update` after each change, about once a second, and after it has called `wake`."""

    def __init__(
        self, engine: Engine, client: MqttClient, settings: MqttSettings, wake: Callable[[], None]
    ) -> None:
        self.drops = DropCounter("Home Assistant", engine.now)
        self._engine, self._client, self._settings, self._wake = engine, client, settings, wake
        self._id = safe_name(f"{settings.prefix}-{settings.board}")
        self._base = f"{settings.prefix}/home-assistant/{settings.board}"
        self._config_topic = f"{settings.discovery_prefix}/device/{self._id}/config"
        self._version = version("luxcue")
        self._lock = threading.Lock()
        """Guards the fields below. It is taken before the frame lock."""
        self._model: ShowModel | None = None
        self._entities: dict[str, Entity] = {}
        self._announced: dict[str, str] = {}
        """The platform of each entity that Home Assistant may know of, also from an earlier run."""
        self._states: dict[str, str] = {}
        self._must_announce = True
        client.on_connect.append(self._announce_again)
        client.listen(self._config_topic, self._handle_config)
        client.listen(f"{settings.discovery_prefix}/status", self._handle_birth)
        client.listen(f"{self._base}/+/set", self._handle_command)

    def update(self) -> None:
        with self._lock:
            snapshot = self._snapshot()
            if self._must_announce and self._client.is_up:
                self._announce()
            for key, entity in self._entities.items():
                if entity.state and (state := entity.state(snapshot)) != self._states.get(key):
                    self._states[key] = state
                    self._client.retain(f"{self._base}/{key}", state)

    def _snapshot(self) -> Snapshot:
        """It also takes the entities of the show, if that has changed."""
        with self._engine.frame_lock:
            (model, state), status = self._engine.recent_state(), self._engine.status()
        if model is not self._model:
            self._model, self._entities, self._must_announce = model, entities(model), True
        is_on = set(status["cues"])
        from_the_top = (
            name for kind, name in reversed(state.cue_stack.order) if kind == "cue" and name in is_on
        )
        return Snapshot(status, next(from_the_top, None))

    def _announce(self) -> None:
        """Home Assistant removes an entity only if a message first lists it with nothing but its platform."""
        components = {key: self._component(key, entity) for key, entity in self._entities.items()}
        removed = {
            key: {"platform": platform} for key, platform in self._announced.items() if key not in components
        }
        if removed:
            self._publish_config(components | removed)
        self._publish_config(components)
        for key in removed:
            self._client.retain(f"{self._base}/{key}", "")
        self._announced = {key: entity.platform for key, entity in self._entities.items()}
        self._states, self._must_announce = {}, False

    def _component(self, key: str, entity: Entity) -> dict[str, Any]:
        topic = f"{self._base}/{key}"
        topics = {
            "state_topic": entity.state and topic,
            "json_attributes_topic": "json_attributes_template" in entity.config and topic,
            "command_topic": entity.command and f"{topic}/set",
        }
        common = {"platform": entity.platform, "unique_id": f"{self._id}-{key}", "name": entity.name}
        return common | {name: each for name, each in topics.items() if each} | entity.config

    def _publish_config(self, components: dict[str, dict[str, Any]]) -> None:
        title = self._model and self._model.settings.title
        config = {
            "device": {
                "identifiers": [self._id],
                "name": title or f"luxcue on {self._settings.board}",
                "model": "luxcue",
                "sw_version": self._version,
            },
            "origin": {"name": "luxcue", "sw_version": self._version},
            "availability_topic": self._settings.status_topic,
            "availability_template": "{{ 'online' if value_json.online else 'offline' }}",
            "components": components,
        }
        self._client.retain(self._config_topic, json.dumps(config))

    def _announce_again(self) -> None:
        with self._lock:
            self._must_announce = True
        self._wake()

    def _handle_birth(self, _topic: str, payload: bytes, _is_retained: bool) -> None:
        if payload == b"online":
            self._announce_again()

    def _handle_config(self, _topic: str, payload: bytes, is_retained: bool) -> None:
        """The broker has kept the last run's message, which may list what has been removed from the show since."""
        components = json_fields(payload).get("components") if is_retained else None
        if isinstance(components, dict):
            with self._lock:
                self._announced |= {
                    key: each["platform"]
                    for key, each in components.items()
                    if safe_name(key) == key and isinstance(each, dict) and "platform" in each
                }
            self._announce_again()

    def _handle_command(self, topic: str, payload: bytes, is_retained: bool) -> None:
        key = topic.split("/")[-2]
        try:
            if is_retained:
                raise InputError(
                    "it was retained, so it is not new; publish commands without the retain flag"
                )
            check_action_size(payload)
            with self._lock:
                snapshot = self._snapshot()
                if not ((entity := self._entities.get(key)) and entity.command):
                    raise InputError(f"this show has no entity {quote(key)} that takes commands")
                self._engine.do(*entity.command(payload.decode(errors="replace"), snapshot))
        except Error as error:
            self.drops.add(f"a command for {printable(quote(key))}", error)
