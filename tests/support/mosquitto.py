"""A private Mosquitto on a free port of 127.0.0.1, and a client that watches it."""

import getpass
import json
import os
import shutil
import socket
import subprocess
import time
from contextlib import contextmanager

from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion

PROGRAM = shutil.which("mosquitto", path=f"{os.environ.get('PATH', '')}:/usr/sbin")
MISSING = "mosquitto is not installed (apt-get install mosquitto)"


def wait_until(condition, seconds=30):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)


class Mosquitto:
    """It keeps nothing on disk, so a restart loses all that was retained."""

    def __init__(self, folder, *settings):
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        self.url = f"mqtt://127.0.0.1:{self.port}"
        self._config = folder / "mosquitto.conf"
        lines = [f"user {getpass.getuser()}", "log_dest none", f"listener {self.port} 127.0.0.1"]
        self._config.write_text("\n".join([*lines, *(settings or ["allow_anonymous true"]), ""]))

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()

    def start(self):
        self._process = subprocess.Popen([PROGRAM, "-c", self._config])
        wait_until(self._answers)

    def stop(self):
        self._process.kill()
        self._process.wait()

    def _answers(self):
        assert self._process.poll() is None, "mosquitto did not start"
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0

    @contextmanager
    def watched(self):
        """Gives the latest message under each topic of `luxcue/`, and a function that sends an action."""
        latest, client = {}, Client(CallbackAPIVersion.VERSION2)
        client.on_message = lambda _, __, message: latest.update(
            {message.topic.removeprefix("luxcue/"): json.loads(message.payload)}
        )
        client.connect("127.0.0.1", self.port)
        client.subscribe("luxcue/#")
        client.loop_start()

        def send(action, *, retain=False, **fields):
            payload = json.dumps({"action": action, **fields})
            client.publish("luxcue/action", payload, qos=1, retain=retain).wait_for_publish(10)

        try:
            yield latest, send
        finally:
            client.disconnect()
            client.loop_stop()
