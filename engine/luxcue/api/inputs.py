"""A player's live inputs, which outlast a change of show."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from typing import TYPE_CHECKING

from luxcue.loader.show import ShowModel
from luxcue.playback.actions import Action

if TYPE_CHECKING:
    from luxcue.inputs.midi.live import LiveMidi
    from luxcue.inputs.osc.receiver import OscInput
    from luxcue.inputs.web.server import WebServer


class Inputs:
    """Nothing of OSC, MIDI or the web is imported unless it is used."""

    def __init__(
        self, do: Callable[[Action], None], clock: Callable[[], float], osc: int | str | None
    ) -> None:
        """Takes the OSC port, and hears nothing yet."""
        self._do, self._clock = do, clock
        self._open = ExitStack()
        self._midi: LiveMidi | None = None
        self._osc: OscInput | None = None
        self.web: WebServer | None = None
        if osc is not None:
            from luxcue.inputs.osc import receiver
            from luxcue.values.address import parse_address

            self._osc = self._open.enter_context(closing(receiver.OscInput(parse_address(osc), do)))

    def add_web(self, server: "WebServer") -> None:
        self.web = self._open.enter_context(closing(server))

    def start(self, model: ShowModel, ports: Sequence[str]) -> None:
        with self.changing_to(model, ports):
            pass
        if self._osc:
            self._osc.start()
        if self.web:
            self.web.start()

    @contextmanager
    def changing_to(self, model: ShowModel, ports: Sequence[str]) -> Iterator[None]:
        """Opens the new ports first. Unless the block fails, it then follows `model`, and closes the others."""
        if ports and self._midi is None:
            from luxcue.inputs.midi import live

            self._midi = self._open.enter_context(closing(live.LiveMidi(model, self._do, self._clock)))
        if self._midi is None:
            yield
            return
        before = self._midi.ports
        try:
            self._midi.connect([*before, *ports])
            yield
        except BaseException:
            self._midi.connect(before)
            raise
        self._midi.follow(model)
        self._midi.connect(ports)

    def close(self) -> None:
        self._open.close()
