"""MQTT as an input: a `SyncPeer`, perhaps a `HomeAssistant`, their connection, and their thread."""

import threading
from contextlib import closing, suppress

from luxcue.engine import Engine
from luxcue.inputs.mqtt.client import MqttClient
from luxcue.inputs.mqtt.home_assistant import HomeAssistant
from luxcue.inputs.mqtt.settings import MqttSettings
from luxcue.inputs.mqtt.sync_peer import SyncPeer
from luxcue.inputs.mqtt.wall_clock import WallClock
from luxcue.model.show import ShowModel
from luxcue.output.frame_lock import Stopped


class MqttInput:
    def __init__(self, engine: Engine, url: str, *, home_assistant: bool, has_state_file: bool) -> None:
        """Checks the settings, so that a mistake is found before any light comes on. It does not connect yet."""
        self._engine = engine
        self._settings, self._announces = MqttSettings.read(url), home_assistant
        self._has_own_start = home_assistant or has_state_file
        self._client = MqttClient(self._settings)
        self._home_assistant: HomeAssistant | None = None
        self._peer: SyncPeer | None = None
        self._is_closing = False

    def prepare(self, model: ShowModel) -> None:
        pass

    def follow(self, model: ShowModel) -> None:
        if self._peer:
            self._peer.count_change()
            return
        peer = SyncPeer(
            self._engine, self._client, WallClock(self._engine.now), has_own_start=self._has_own_start
        )
        if self._announces:
            self._home_assistant = HomeAssistant(
                self._engine, self._client, self._settings, peer.has_work.set
            )
        self._thread = threading.Thread(target=self._run, args=[peer], name="luxcue mqtt", daemon=True)
        self._thread.start()
        self._peer = peer
        self._client.start(peer)

    def close(self) -> None:
        with closing(self._client):
            if self._peer:
                self._is_closing = True
                self._peer.has_work.set()
                self._thread.join()
                self._peer.drops.log_total()
            if self._home_assistant:
                self._home_assistant.drops.log_total()

    def _run(self, peer: SyncPeer) -> None:
        with suppress(Stopped):
            while not self._is_closing:
                wait = peer.service()
                if self._home_assistant:
                    self._home_assistant.update()
                peer.has_work.wait(wait)
                peer.has_work.clear()
