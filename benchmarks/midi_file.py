"""Playing a MIDI file of 400,000 events, each of which fires a trigger: start-up, memory, seeks and reloads."""

import os
import random
import statistics
import struct
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import yaml

import luxcue
from benchmarks.measure import Result, at_most, in_new_process
from benchmarks.start_up import play
from benchmarks.stub_nodes import FOURTEEN_CHIPS, stub_nodes

EVENTS = 400_000
STARTS = 3
LENGTH_S = 3600
TICKS_PER_BEAT = 480
LENGTH_TICKS = LENGTH_S * 2 * TICKS_PER_BEAT  # at MIDI's default of 120 beats a minute
LAST_VELOCITY, LAST_VOLUME = 101, 89
"""The file's last second has one note of this velocity on `probe`, and this value for the master."""

_PADS = [f"pad{number}" for number in range(16)]
SHOW: dict[str, Any] = {
    "rig": FOURTEEN_CHIPS
    | {
        "fixtures": {
            "wall": {"device": list(FOURTEEN_CHIPS["devices"])[:8], "count": 128},
            "keys": {"device": list(FOURTEEN_CHIPS["devices"])[8:], "count": 88},
            "probe": {"device": list(FOURTEEN_CHIPS["devices"])[-1], "channel": 15, "count": 1, "gamma": 1},
        }
    },
    "variables": {"glow": {"level": "20%"}, "tint": {"color": "white"}},
    "timeline": [{"target": "wall", "effect": "solid", "color": "$tint", "level": "$glow"}],
    "cues": {
        name: {"fade_out": "200ms", "clips": [{"target": f"wall[{8 * n}:{8 * n + 8}]", "effect": "comet"}]}
        for n, name in enumerate(_PADS)
    }
    | {"last": {"clips": [{"target": "probe", "effect": "solid"}]}},
    "triggers": [
        {"note": "36..51", "channel": 10, "cue": _PADS, "mode": "hold", "velocity": True},
        {"note": "21..108", "channel": 1, "pixels": "keys", "fade_out": "300ms"},
        {"note": 0, "channel": 16, "cue": "last", "mode": "hold", "velocity": True},
        {"cc": 7, "set": "master"},
        {"cc": 11, "set": "keys"},
        {"cc": 1, "set": "$tint", "range": ["red", "lime", "blue"]},
        {"cc": 2, "fine": True, "set": "$glow", "range": ["5%", "60%"]},
        {"bend": True, "set": "pad0.length", "range": ["10%", "100%"]},
    ],
}

_Event = tuple[int, bytes]


def run() -> Iterator[Result]:
    with stub_nodes(), tempfile.TemporaryDirectory() as folder:
        show = write_show(Path(folder))
        _, *plays = (play(show, [], 2) for _ in range(1 + STARTS))
        changes = in_new_process(_seek_and_reload, show)
    # Without the file's events, the show is one steady picture.
    if (frames := min(each.frames for each in plays)) < 50:
        raise RuntimeError(f"only {frames} frames were sent in two seconds, so the file was not played")
    starts = [each.start_s for each in plays]
    note = f"(slowest of {STARTS}: {max(starts):.2f} s; load {os.getloadavg()[0]:.1f})"
    yield at_most(f"Start to first light, {EVENTS:,} MIDI events", statistics.median(starts), 5, " s", note)
    yield at_most("Peak resident memory, the same file", max(each.megabytes for each in plays), 200, " MB")
    yield from changes


def _seek_and_reload(path: Path) -> list[Result]:
    ending_s = LENGTH_S - 1
    with luxcue.Player(luxcue.load(path), sim=True) as player:
        seek_s = _cpu_seconds(lambda: player.seek(ending_s - 0.1))
        time.sleep(0.3)
        player.paused = True
        _check_probe(player, LAST_VELOCITY / 127 * LAST_VOLUME / 127)
        reload_s = _cpu_seconds(lambda: player.load(luxcue.load(path)))
        _check_probe(player, LAST_VELOCITY / 127 * LAST_VOLUME / 127)
        # The edit changes the file's actions, so the reload runs through all of them up to this position.
        path.write_text(path.read_text().replace("velocity: true", "velocity: false"))
        edit_s = _cpu_seconds(lambda: player.load(luxcue.load(path)))
        _check_probe(player, LAST_VOLUME / 127)
    return [
        Result("A seek to the file's end", f"{seek_s * 1e3:.2g} ms of CPU"),
        Result("A reload there", f"{reload_s:.2g} s of CPU"),
        Result("The same after a trigger is edited", f"{edit_s:.3g} s of CPU"),
    ]


def _cpu_seconds(work: Callable[[], None]) -> float:
    began = time.thread_time()
    work()
    return time.thread_time() - began


def _check_probe(player: luxcue.Player, expected: float) -> None:
    time.sleep(0.1)
    if abs((light := player.light()[-1]) - expected) > 0.01:
        raise RuntimeError(f"the file's last note gives {light:.3f}, and it should give {expected:.3f}")


def write_show(folder: Path) -> Path:
    (folder / "song.mid").write_bytes(_song())
    (show := folder / "show.yaml").write_text(yaml.safe_dump(SHOW | {"midi": "song.mid"}, sort_keys=False))
    return show


def _song() -> bytes:
    """Drums, a piano, three 7-bit faders, a 14-bit fader and pitch bend, at random times and with random values."""
    dice = random.Random(1)

    def ticks(count: int) -> list[int]:
        return [dice.randrange(LENGTH_TICKS - 4 * TICKS_PER_BEAT) for _ in range(count)]

    def notes(channel: int, numbers: range, count: int) -> Iterator[_Event]:
        for tick in ticks(count):
            note = dice.choice(numbers)
            yield tick, bytes([0x90 | channel, note, dice.randint(1, 127)])
            yield tick + dice.randint(30, TICKS_PER_BEAT), bytes([0x80 | channel, note, 64])

    def fine_fader(count: int) -> Iterator[_Event]:
        for tick in ticks(count):
            yield from ((tick, bytes([0xB0, controller, dice.randrange(128)])) for controller in (2, 34))

    ending = LENGTH_TICKS - 2 * TICKS_PER_BEAT
    tracks = [
        [*notes(9, range(36, 52), 60_000)],
        [*notes(0, range(21, 109), 60_000)],
        [(tick, bytes([0xB0, dice.choice([1, 7, 11]), dice.randrange(128)])) for tick in ticks(99_997)],
        [*fine_fader(15_000)],
        [(tick, bytes([0xE0, dice.randrange(128), dice.randrange(128)])) for tick in ticks(30_000)],
        [
            (ending, bytes([0xB0, 7, LAST_VOLUME])),
            (ending, bytes([0x9F, 0, LAST_VELOCITY])),
            (LENGTH_TICKS, bytes([0x8F, 0, 64])),
        ],
    ]
    assert sum(map(len, tracks)) == EVENTS
    return b"MThd" + struct.pack(">IHHH", 6, 1, len(tracks), TICKS_PER_BEAT) + b"".join(map(_track, tracks))


def _track(events: list[_Event]) -> bytes:
    body, before = bytearray(), 0
    for tick, message in sorted(events, key=lambda event: event[0]):
        delta, before = tick - before, tick
        body += bytes(0x80 | delta >> shift & 0x7F for shift in (21, 14, 7) if delta >> shift)
        body += bytes([delta & 0x7F]) + message
    body += b"\x00\xff\x2f\x00"
    return b"MTrk" + struct.pack(">I", len(body)) + body
