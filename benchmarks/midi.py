"""From a note-on's bytes being written to the first bus transfer that carries its cue, with the real threads."""

import random
import threading
import time
from collections.abc import Iterator, Sequence

import numpy as np

import luxcue
from benchmarks.measure import Result, at_most
from benchmarks.midi_rig import ADDRESSES, RIG, BarePort, playing

NOTES = 500
# Each leaves the last chip dark, so that a write to it can only be the cue's.
BENEATH = {
    "nothing": None,
    "a streamed effect": {"effect": "noise"},
    "blinks in hardware": {"effect": "blink", "period": 0.5, "offload": "prefer"},
}


class _Stopwatch(BarePort):
    def __init__(self) -> None:
        super().__init__()
        self.written = threading.Event()
        self.written_at = 0.0

    def transfer(self, messages: Sequence[tuple[int, bytes]]) -> None:
        now = time.perf_counter()
        if not self.written.is_set() and any(address == ADDRESSES[-1] for address, _ in messages):
            self.written_at = now
            self.written.set()


def run() -> Iterator[Result]:
    for name, clip in BENEATH.items():
        show = luxcue.Show(RIG, timeline=[{"target": "wall[:-16]", **clip}] if clip else [])
        show.add_cue("hit", [{"target": "wall", "effect": "gradient", "colors": ["#404040", "white"]}])
        show.add_trigger(note=60, cue="hit", mode="hold", velocity=True)
        median, p99 = np.percentile(latencies_ms(show), [50, 99])
        yield at_most(f"MIDI note to bus, 14 chips, over {name}", median, 1, " ms", f"(p99 {p99:.2f} ms)")


def latencies_ms(show: luxcue.Show) -> list[float]:
    port, chance, latencies = _Stopwatch(), random.Random(1), []
    with playing(show, port) as (_, fifo), fifo.open("wb", buffering=0) as cable:
        for _ in range(NOTES):
            time.sleep(chance.uniform(0.01, 0.02))  # so that notes fall anywhere in a frame
            note_on = bytes([0x90, 60, chance.randint(64, 127)])
            port.written.clear()
            sent_at = time.perf_counter()
            cable.write(note_on)
            if not port.written.wait(5):
                raise RuntimeError("a note never reached the bus")
            latencies.append(1e3 * (port.written_at - sent_at))
            time.sleep(0.005)
            cable.write(b"\x80\x3c\x00")
    return latencies
