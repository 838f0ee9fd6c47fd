"""VCD: the lines of every simulated bus, from the chips' set-up to their going dark."""

import codecs
import heapq
import math
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import IO, BinaryIO, cast

from vcd.writer import VCDWriter

from luxcue.engine import EngineOptions
from luxcue.errors import InputError
from luxcue.export.frames import Frames
from luxcue.hal.trace import Trace
from luxcue.values.time import TIME_EPSILON

# PulseView makes a sample of every tick, so ticks are no finer than the fastest clock, 25 MHz, needs.
_TICK_NS = 10
_TICKS_PER_S = 1e9 / _TICK_NS
_TAIL_TICKS = 1000  # a decoder sees an edge only if time goes on after it


def write(frames: Frames, file: BinaryIO) -> None:
    with frames.playing(EngineOptions(sim=True, skip_errors=False, trace=True)) as (engine, runner):
        if not engine.traces:
            raise InputError(
                "this rig has no wires to trace; put a chip on an i2c, spi or gpio bus, or render another format"
            )
        dump = _Dump(engine.traces, file, f"The first frame is due at {engine.epoch:.8f} s.")
        for frame in range(1, frames.count + 1):
            runner.wait(engine.epoch + min(frame / frames.fps, frames.duration) - TIME_EPSILON)
            dump.write(before=runner.now())
            frames.on_frame()
    dump.finish()


class _Dump:
    def __init__(self, traces: Mapping[str, Trace], file: BinaryIO, comment: str) -> None:
        text = cast(IO[str], codecs.getwriter("ascii")(file))
        self._writer = VCDWriter(text, f"{_TICK_NS} ns", date="", comment=comment, version="luxcue")
        self._traces = dict(zip(_identifiers(traces), traces.values(), strict=True))
        self._signals = {
            (bus, line): self._writer.register_var("luxcue", f"{bus}_{line}", "wire", size=1, init=level)
            for bus, trace in self._traces.items()
            for line, level in trace.idle.items()
        }
        self._tick = 0

    def write(self, before: float) -> None:
        """No bus can add an edge before the present, so up to there the buses can be merged."""
        edges = (self._edges(bus, before) for bus in self._traces)
        for tick, bus, line, level in heapq.merge(*edges):
            self._writer.change(self._signals[bus, line], tick, level)
            self._tick = tick

    def finish(self) -> None:
        self.write(before=math.inf)
        self._writer.close(self._tick + _TAIL_TICKS)

    def _edges(self, bus: str, before: float) -> Iterator[tuple[int, str, str, bool]]:
        for t, line, level in self._traces[bus].take(before):
            yield round(t * _TICKS_PER_S), bus, line, level


def _identifiers(names: Iterable[str]) -> list[str]:
    """Each name as a distinct Verilog identifier. A name that is already one is not changed."""
    plain = {name: re.sub(r"[^A-Za-z0-9_]|^(?=[0-9])", "_", name) for name in names}
    taken = {name for name, identifier in plain.items() if identifier == name}
    for name in plain:
        if plain[name] != name:
            while plain[name] in taken:
                plain[name] += "_"
            taken.add(plain[name])
    return list(plain.values())
