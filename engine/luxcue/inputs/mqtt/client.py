"""The connection to the broker. It connects and reconnects in the background, and no call waits for it."""

import json
import logging
import socket
import ssl
import sys
import threading
from collections.abc import Callable
from typing import Any, Protocol

from paho.mqtt.client import Client, MQTTMessage
from paho.mqtt.enums import CallbackAPIVersion

from luxcue.errors import InputError, printable
from luxcue.inputs.mqtt.settings import MqttSettings

_KEEP_ALIVE_S = 10
_RETRY_S = 1, 4
_DISCONNECT_S = 1.5
_OFFLINE = json.dumps({"online": False})

_log = logging.getLogger("luxcue")


class MessageHandler(Protocol):
    def connected(self) -> None: ...

    def handle_action(self, payload: bytes, *, retained: bool) -> None: ...

    def handle_state(self, payload: bytes, *, retained: bool) -> None: ...


class MqttClient:
    """Sessions are clean and at QoS 0, so the broker does not queue messages during an outage and deliver them late."""

    def __init__(self, settings: MqttSettings) -> None:
        self._address = settings.address
        self._action_topic, self._state_topic = f"{settings.prefix}/action", f"{settings.prefix}/state"
        self._status_topic = settings.status_topic
        self.on_connect: list[Callable[[], None]] = []
        self._topics = [self._state_topic, self._action_topic]
        self.is_up: bool | None = None
        self._closing = False
        client = self._client = Client(CallbackAPIVersion.VERSION2)
        client.will_set(self._status_topic, _OFFLINE, retain=True)
        client.reconnect_delay_set(*_RETRY_S)
        client.username_pw_set(settings.username, settings.password)
        if settings.tls:
            client.tls_set_context(_tls_context(settings.ca_file))

    def listen(self, topic: str, handle: Callable[[str, bytes, bool], None]) -> None:
        """Call this before `start`. `handle` gets each message's topic, its payload, and whether it was retained."""
        self._topics.append(topic)
        self._client.message_callback_add(
            topic,
            lambda _client, _data, message: handle(message.topic, bytes(message.payload), message.retain),
        )

    def start(self, handler: MessageHandler) -> None:
        self._handler, client = handler, self._client
        client.on_connect, client.on_message = self._on_connect, self._on_message
        client.on_connect_fail = lambda *_: self._went_down(sys.exception())
        client.on_disconnect = lambda *_: self._went_down("the connection was lost")
        client.connect_async(*self._address, _KEEP_ALIVE_S)
        client.loop_start()

    def close(self) -> None:
        self.publish_status(_OFFLINE)
        self._closing = True
        # The client's thread may be waiting on a host that does not answer.
        disconnecting = threading.Thread(
            target=_disconnect, args=[self._client], name="luxcue mqtt disconnecting", daemon=True
        )
        del self._client  # it closes its last sockets only when it is freed
        disconnecting.start()
        disconnecting.join(_DISCONNECT_S)

    def publish_state(self, payload: str) -> None:
        self.retain(self._state_topic, payload)

    def publish_status(self, payload: str) -> None:
        self.retain(self._status_topic, payload)

    def ask_for_state(self) -> None:
        """A broker answers each subscription with what it has retained."""
        self._client.subscribe(self._state_topic)

    def retain(self, topic: str, payload: str) -> None:
        if self.is_up:
            self._client.publish(topic, payload, retain=True)

    def _on_connect(self, client: Client, _data: object, _flags: object, reason: Any, _more: object) -> None:
        if reason.is_failure:
            self._went_down(f"it refused this board: {reason}")
        elif not self._closing:
            link: Any = client.socket()
            link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            client.subscribe([(topic, 0) for topic in self._topics])
            self.is_up = True
            _log.info("MQTT: connected to %s", self._address)
            for callback in (self._handler.connected, *self.on_connect):
                callback()

    def _on_message(self, _client: Client, _data: object, message: MQTTMessage) -> None:
        if message.topic == self._state_topic:
            self._handler.handle_state(bytes(message.payload), retained=message.retain)
        else:
            self._handler.handle_action(bytes(message.payload), retained=message.retain)

    def _went_down(self, cause: object) -> None:
        if self.is_up is not False and not self._closing:
            cause = printable(str(getattr(cause, "strerror", None) or cause))
            _log.warning("MQTT: no broker at %s (%s); playing on, and trying again", self._address, cause)
        self.is_up = False


def _disconnect(client: Client) -> None:
    client.disconnect()
    client.loop_stop()


def _tls_context(ca_file: str | None) -> ssl.SSLContext:
    try:
        return ssl.create_default_context(cafile=ca_file)
    except OSError as error:
        raise InputError(
            f"cannot read LUXCUE_MQTT_CA_FILE: {error.strerror}; name a file of PEM certificates"
        ) from error
