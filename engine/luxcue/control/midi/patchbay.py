"""Live MIDI whose ports and show can be changed while it listens."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from functools import partial
from itertools import count

from luxcue.control.midi.interpreter import Interpreter
from luxcue.control.midi.live import LiveMidi
from luxcue.control.midi.ports import listen
from luxcue.perform.actions import Action
from luxcue.show.score import Score


class Patchbay(LiveMidi):
    def __init__(self, score: Score, do: Callable[[Action], None], clock: Callable[[], float]) -> None:
        super().__init__(score, do, clock)
        self._score = score
        self._numbers = count()
        self._ports: dict[str, tuple[int, ExitStack]] = {}
        self._watching = ExitStack()
        self._watching.enter_context(self.listening(()))

    @property
    def ports(self) -> list[str]:
        return list(self._ports)

    def connect(self, ports: Sequence[str]) -> None:
        """Listens to just these. One that is already open stays open."""
        for port in ports:
            if port not in self._ports:
                number, opened = next(self._numbers), ExitStack()
                opened.enter_context(listen(port, partial(self.hear, number), partial(self.lose, number)))
                self._ports[port] = number, opened
        for port in self._ports.keys() - set(ports):
            number, opened = self._ports.pop(port)
            opened.close()
            self.lose(number)

    def follow(self, score: Score) -> None:
        """Takes another show's triggers. Keys that are down stay down, and another machine's clock keeps its place."""
        if score is self._score:
            return
        new = Interpreter(score)
        with self._lock:
            old, self._interpreter = self._interpreter, new
            new.switchboard._holds = old.switchboard._holds
            if _timing(score) == _timing(self._score):
                new._clock, new._clock_leader = old._clock, old._clock_leader
                new._timecode, new._timecode_leader = old._timecode, old._timecode_leader
        self._score = score

    def close(self) -> None:
        with self._watching:
            for _, opened in self._ports.values():
                opened.close()


def _timing(score: Score) -> tuple[object, ...]:
    return score.settings.tempo, score.midi.clock, score.midi.timecode, score.midi.offset
