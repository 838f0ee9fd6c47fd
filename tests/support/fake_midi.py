"""A mido backend whose ports a test plugs in and pulls out. MIDO_BACKEND names this module."""

from collections import deque

from mido.ports import BaseInput

plugged: dict[str, deque] = {}
"""The messages waiting at each port."""


def get_devices(**_):
    return [{"name": name, "is_input": True, "is_output": False} for name in list(plugged)]


class Input(BaseInput):
    def _open(self, **_):
        self._waiting = plugged[self.name]

    def _receive(self, block=True):
        return self._waiting.popleft() if self._waiting else None
