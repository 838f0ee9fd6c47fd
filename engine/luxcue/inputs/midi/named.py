"""A port of the machine's MIDI system: one found by part of its name, or a virtual one."""

import time
from collections.abc import Iterator
from contextlib import suppress

import mido

from luxcue.errors import DeviceError, InputError, printable
from luxcue.inputs.midi.system import CLIENT_NAME, Client, connect
from luxcue.values.words import quote

POLL_EVERY_S = 1.0


class NamedPort:
    def __init__(self, spec: str) -> None:
        word, _, name = spec.partition(":")
        self._virtual = word.strip().casefold() == "virtual"
        self._wanted = (name.strip() or CLIENT_NAME) if self._virtual else spec.strip()
        if not self._wanted:
            raise InputError("the MIDI port has no name; give part of one that `luxcue midi` lists")
        self.name = self._wanted
        self._client: Client | None = None
        self._next_poll = 0.0

    def open(self) -> bool:
        client = self._client = self._client or connect()
        try:
            name = self._wanted if self._virtual else self._choose(client.ports())
            if name is not None:
                client.open(name, virtual=self._virtual)
                self.name = name
        except InputError:
            raise
        except Exception as error:  # each backend has errors of its own
            cause = f"cannot open the MIDI port {quote(self.name)} ({error})"
            raise DeviceError(printable(f"{cause}; check that no other program holds it")) from error
        return name is not None

    def receive(self) -> Iterator[mido.Message]:
        assert self._client is not None
        yield from self._client.receive()
        if not self._virtual and time.monotonic() >= self._next_poll:
            self._next_poll = time.monotonic() + POLL_EVERY_S
            # List twice, because a listing can skip a port if another port is removed at the same time.
            if all(self.name not in self._client.ports() for _ in range(2)):
                raise DeviceError("it was unplugged or closed")

    def close(self) -> None:
        client, self._client = self._client, None
        if client is not None:
            with suppress(Exception):  # a port that has vanished may fail to close, too
                client.close()

    def _choose(self, ports: list[str]) -> str | None:
        wanted = self._wanted.casefold()
        exact = [port for port in ports if port.casefold() == wanted or port == self.name]
        matches = exact or [port for port in ports if wanted in port.casefold()]
        if len(set(matches)) > 1:
            listed = ", ".join(f"'{port}'" for port in matches)
            raise InputError(
                f"{quote(self._wanted)} fits several MIDI ports: {listed}; give more of the name"
            )
        return matches[0] if matches else None
