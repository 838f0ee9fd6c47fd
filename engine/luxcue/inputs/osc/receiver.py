"""Listens for OSC on a UDP port, and does what it says. Nothing is ever sent back."""

import time
from collections.abc import Callable

from luxcue.errors import Error, InputError, install_advice
from luxcue.inputs.drops import DropCounter
from luxcue.inputs.osc.addresses import action_for
from luxcue.inputs.udp import UdpListener
from luxcue.model.show import ShowModel
from luxcue.playback.actions import Action
from luxcue.values.address import Address
from luxcue.values.words import quote


class OscInput:
    """An `Input` that takes its port at once, and acts from the first `follow` on."""

    def __init__(
        self, address: Address, do: Callable[[Action], None], clock: Callable[[], float] = time.monotonic
    ) -> None:
        try:
            from luxcue.inputs.osc.packets import read_packet
        except ModuleNotFoundError as error:
            raise Error(f"OSC needs python-osc; {install_advice('osc')}") from error
        self._read_packet = read_packet
        self._do = do
        self._drops = DropCounter("OSC", clock)
        self._listener = UdpListener("OSC", address, self._poll)
        self.address = self._listener.address

    def prepare(self, model: ShowModel) -> None:
        pass

    def follow(self, model: ShowModel) -> None:
        self._listener.start(anyone_can="run the show")

    def close(self) -> None:
        self._listener.close()
        self._drops.log_total()

    def receive(self, packet: bytes) -> None:
        try:
            messages = self._read_packet(packet)
        except InputError as error:
            self._drops.add("a packet", error)
            return
        for address, values in messages:
            try:
                if not self._listener.is_closing and (action := action_for(address, values)):
                    self._do(action)
            except Error as error:
                self._drops.add(quote(address), error)

    def _poll(self) -> None:
        if received := self._listener.read():
            self.receive(received[0])
        else:
            self._listener.wait()
