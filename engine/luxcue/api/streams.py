"""The network streams that a player's clips show. Their sockets outlast a change of show."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING

from luxcue import limits
from luxcue.effects.channels import ChannelKernel
from luxcue.effects.kernel import Kernel
from luxcue.effects.stream_buffer import StreamBuffer
from luxcue.errors import InputError
from luxcue.loader.show import ShowModel
from luxcue.model.track import Clip
from luxcue.playback.commands import Command
from luxcue.values.address import Address

if TYPE_CHECKING:
    from luxcue.inputs.stream.receiver import StreamReceiver
    from luxcue.playback.playback import Playback


class Redraw(Command):
    """Changes nothing, but is shown as promptly as any action."""

    def apply(self, playback: "Playback", now: float) -> None:
        pass


def stream_kernels(model: ShowModel) -> dict[Clip, Kernel]:
    """Kernels of one player's own, so that what it hears never shows in another's frames, or in a render."""
    clips = {*model.timeline().clips(), *(clip for cue in model.book.cues.values() for clip in cue.clips)}
    return {
        clip: clip.effect._kernel(clip.target.pixels, clip.arguments)
        for clip in clips
        if _tap_of(clip.kernel)
    }


def _tap_of(kernel: Kernel) -> StreamBuffer | None:
    return (
        kernel.source
        if isinstance(kernel, ChannelKernel) and isinstance(kernel.source, StreamBuffer)
        else None
    )


def _taps_of(kernels: Mapping[Clip, Kernel]) -> list[StreamBuffer]:
    return list(filter(None, map(_tap_of, kernels.values())))


class Streams:
    def __init__(self, on_change: Callable[[], None], clock: Callable[[], float]) -> None:
        self._on_change, self._clock = on_change, clock
        self._buffers: list[StreamBuffer] = []
        self.receivers: dict[tuple[str, Address], StreamReceiver] = {}

    def open(self, kernels: Mapping[Clip, Kernel]) -> None:
        """Takes the ports, and hears nothing yet."""
        self._buffers = _taps_of(kernels)
        self._connect(self._buffers)

    def start(self) -> None:
        for receiver in self.receivers.values():
            receiver.start()

    @contextmanager
    def changing_to(self, kernels: Mapping[Clip, Kernel]) -> Iterator[None]:
        """Takes the new ports first. Unless the block fails, it then hears them, and closes the others."""
        buffers = _taps_of(kernels)
        try:
            self._connect([*self._buffers, *buffers])
            yield
            self._buffers = buffers
        finally:
            self._connect(self._buffers)
        self.start()

    def close(self) -> None:
        self._connect([])

    def _connect(self, buffers: Iterable[StreamBuffer]) -> None:
        wanted: defaultdict[tuple[str, Address], list[StreamBuffer]] = defaultdict(list)
        for buffer in buffers:
            wanted[buffer.spec.protocol, buffer.spec.address].append(buffer)
        if len(wanted) > limits.STREAM_PORTS:
            raise InputError(f"the clips listen on over {limits.STREAM_PORTS} ports; let them share some")
        for port in self.receivers.keys() - wanted:
            self.receivers.pop(port).close()
        for port, its_buffers in wanted.items():
            if port not in self.receivers:
                from luxcue.inputs.stream import receiver

                self.receivers[port] = receiver.StreamReceiver(*port, self._on_change, self._clock)
            self.receivers[port].follow(its_buffers)
