"""A real minute of 3,000 MIDI messages a second from another process: notes, controllers and bend."""

import multiprocessing
import random
import resource
import time
from collections import Counter, deque
from collections.abc import Iterator
from pathlib import Path
from unittest import mock

import numpy as np

import luxcue
from benchmarks.measure import Result, at_most
from benchmarks.midi_rig import RIG, BarePort, playing
from luxcue.engine import Engine

RATE, SECONDS, WARM_UP_S = 3000, 60, 10
ROUNDS = RATE * SECONDS // 3
"""Each is a note-on, a note-off and a move of a controller."""
PADS, KEYS, HELD = range(8), range(21, 109), 10


def run() -> Iterator[Result]:
    show = luxcue.Show(RIG)
    for pad in PADS:
        show.add_cue(f"pad{pad}", [{"target": f"wall[{pad}::8]", "effect": "comet"}], fade_out=0.1)
        show.add_trigger(note=pad, cue=f"pad{pad}", mode="hold", velocity=True)
    show.add_trigger(note=f"{KEYS[0]}..{KEYS[-1]}", pixels="wall", fade_out=0.3)
    show.add_trigger(cc=7, set="master", range=[0.5, 1])
    show.add_trigger(bend=True, set="pad0.length")

    done: Counter[str] = Counter()
    do = Engine.do

    def counting(engine: Engine, action: luxcue.Action) -> None:
        do(engine, action)
        done[action.name] += 1

    with (
        mock.patch.object(Engine, "do", counting),
        playing(show, BarePort()) as (player, fifo),
        fifo.open("wb"),  # outlasts the sender, or losing the port would release any stuck notes
    ):
        sender = multiprocessing.get_context("spawn").Process(target=flood, args=[fifo])
        sender.start()
        time.sleep(WARM_UP_S)
        memory, began, cpu = _resident_mb(), time.monotonic(), time.process_time()
        sender.join()
        backlog = 3 * ROUNDS - done.total()
        load = (time.process_time() - cpu) / (time.monotonic() - began)
        time.sleep(1)
        growth = _resident_mb() - memory
        stuck = int(np.count_nonzero(player._engine._scheduler.light(player._engine.now())))
    lost = ROUNDS - done["release"] - done["lift"]
    yield at_most(f"Note-offs lost, of {ROUNDS:,} in {3 * ROUNDS:,} messages", lost, 0, "")
    yield at_most("Channels left lit", stuck, 0, "")
    yield at_most("Messages still waiting as the flood ends", backlog, RATE / 10, "")
    yield at_most(f"Memory growth after the first {WARM_UP_S} s", growth, 1, " MB")
    yield Result("Processor time", f"{load:.0%} of a core")


def flood(fifo: Path) -> None:
    with fifo.open("wb", buffering=0) as cable:
        began = time.monotonic()
        for count, message in enumerate(_messages()):
            time.sleep(max(began + count / RATE - time.monotonic(), 0))
            cable.write(bytes(message))


def _messages() -> Iterator[tuple[int, int, int]]:
    chance, down = random.Random(1), deque[int]()
    for count in range(ROUNDS):
        down.append(chance.choice([note for note in (*PADS, *KEYS) if note not in down]))
        yield 0x90, down[-1], chance.randint(1, 127)
        yield (0xB0, 7, count % 128) if count % 2 else (0xE0, 0, count % 128)
        if len(down) > HELD:
            yield 0x80, down.popleft(), 0
    yield from ((0x80, note, 0) for note in down)


def _resident_mb() -> float:
    return int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize() / 1e6
