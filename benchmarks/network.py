"""The share of a core that rendering and sending 600 universes takes, to a receiver in another process."""

import multiprocessing
import socket
import time
from collections.abc import Iterator
from multiprocessing.sharedctypes import RawValue
from typing import Any

import luxcue
from benchmarks.measure import Result, at_least, at_most

UNIVERSES, PIXELS_EACH, FPS = 600, 170, 40
SETTLING_S, SECONDS = 1, 5
PIXELS = UNIVERSES * PIXELS_EACH
DDP_PIXELS_EACH = 480


def run() -> Iterator[Result]:
    for kind, packets in (("sacn", UNIVERSES), ("artnet", UNIVERSES), ("ddp", -(-PIXELS // DDP_PIXELS_EACH))):
        percent, packets_per_s = playing(kind)
        yield at_most(f"CPU for {PIXELS:,} pixels at {FPS} fps by {kind}", percent, 50, "%")
        yield at_least(f"Frames received by {kind}", packets_per_s / packets, 0.98 * FPS, " fps")


def playing(kind: str) -> tuple[float, float]:
    """The percentage of a core used, and the packets that arrived each second."""
    received = RawValue("q", 0)
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as udp:
        udp.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 8 << 20)
        udp.bind(("127.0.0.1", 0))
        receiver = multiprocessing.Process(target=count, args=(udp, received), daemon=True)
        receiver.start()
        try:
            with luxcue.Player(wall(kind, udp.getsockname()[1])) as player:
                player.wait(SETTLING_S)
                began, used, before = time.monotonic(), time.process_time(), received.value
                player.wait(SECONDS)
                seconds = time.monotonic() - began
                return 100 * (time.process_time() - used) / seconds, (received.value - before) / seconds
        finally:
            receiver.terminate()


def wall(kind: str, port: int) -> luxcue.Show:
    """Every universe changes in every frame."""
    rig = {
        "buses": {"net": {"type": kind, "host": "127.0.0.1", "port": port}},
        "devices": {"pixels": {"type": "dmx", "bus": "net", "channels": 3 * PIXELS}},
        "fixtures": {"wall": {"device": "pixels", "order": "rgb", "count": PIXELS}},
    }
    return luxcue.Show(rig, fps=FPS, timeline=[{"target": "wall", "effect": "rainbow", "period": 1}])


def count(udp: socket.socket, received: Any) -> None:
    while udp.recv(2048):
        received.value += 1
