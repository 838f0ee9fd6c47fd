import logging

import pytest

from luxcue.inputs.midi.ports import listen
from tests.support.jack import wait_until


class Ear:
    """Notes messages in hexadecimal, and each loss as `lost`."""

    def __init__(self):
        self.heard = []

    def listen(self, spec):
        return listen(str(spec), lambda message: self.heard.append(message.hex()), self._lost)

    def expect(self, *heard):
        wait_until(lambda: len(self.heard) >= len(heard))
        assert self.heard[: len(heard)] == list(heard)
        del self.heard[: len(heard)]

    def _lost(self):
        self.heard.append("lost")


@pytest.fixture
def ear(monkeypatch, caplog):
    caplog.set_level(logging.INFO, "luxcue")
    monkeypatch.setattr("luxcue.inputs.midi.ports.RETRY_EVERY_S", 0.01)
    monkeypatch.setattr("luxcue.inputs.midi.named.POLL_EVERY_S", 0.01)
    return Ear()
