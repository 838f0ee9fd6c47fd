"""How long `luxcue` takes to refuse a file past each limit, start-up included, with 1 GB of address space."""

import os
import resource
import struct
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import Result, at_most
from luxcue import limits

ADDRESS_SPACE_BYTES = 1 << 30
TARGET_S = 2.0
GIVE_UP_S = 15

DEVICES = "rig:\n devices: {d: {type: virtual, channels: 1000000}}\n"
RIG = DEVICES + " fixtures: {f: {device: d, count: 1000}}\n"
CLIP = "{target: f, effect: solid}"
SONG = RIG + "midi: other\n"

Case = tuple[str, str, str, bytes]
"""Its name, words that the refusal must have, the show, and the file `other` beside it."""


def run() -> Iterator[Result]:
    for name, words, show, other in (*_shows(), *_songs(), *_recordings()):
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "show.yaml").write_text(show)
            Path(folder, "other").write_bytes(other)
            seconds, said = _render(folder, *(["--replay", "other"] if name.startswith("recording") else []))
        if words in said and "Traceback" not in said:
            yield at_most(f"Refusing: {name}", seconds, TARGET_S, " s", "of CPU")
        else:
            yield Result(f"Refusing: {name}", said.strip()[-80:] or "no refusal", words, met=False)


def _render(folder: str, *options: str) -> tuple[float, str]:
    def cap() -> None:
        resource.setrlimit(resource.RLIMIT_AS, (ADDRESS_SPACE_BYTES, ADDRESS_SPACE_BYTES))
        resource.setrlimit(resource.RLIMIT_CPU, (GIVE_UP_S, GIVE_UP_S))

    command = [sys.executable, "-m", "luxcue", "render", "show.yaml", "-o", "out.npy", "--duration", "10ms"]
    before = os.times()
    done = subprocess.run([*command, *options], cwd=folder, preexec_fn=cap, capture_output=True, text=True)
    after = os.times()
    seconds = after.children_user + after.children_system - before.children_user - before.children_system
    return seconds, done.stderr


def _lines(template: str, count: int) -> str:
    """With N for each line's number, and M for the next."""
    return "".join(template.replace("N", str(n)).replace("M", str(n + 1)) + "\n" for n in range(count))


def _doubling(levels: int) -> str:
    pair = " sN: [{sequence: sM}, {sequence: sM}]"
    return f"{RIG}sequences:\n{_lines(pair, levels)} s{levels}: [{CLIP}]\n"


def _shows() -> Iterator[Case]:
    def over(name: str, limit: int, start: str, line: str, count: int = 0) -> Case:
        return name, f"over {limit:,}", start + _lines(line, count or limit + 1), b""

    yield "file size", "MB", "#" * (limits.FILE_BYTES + 1), b""
    yield "nesting", "deep", "[" * 1_000_000, b""
    yield over("values", limits.VALUES, "", "- N")
    yield over("aliases", limits.VALUES, "x-0: &a0 x\n", "x-M: &aM [*aN, *aN]", 60)
    yield "channels", "channels", DEVICES.replace("1000000", "1000000000"), b""
    chain = " buses: {b: {type: gpio, lat: 1, sclk: 2, sin: 3}}\n devices: {d: {type: tlc59482, bus: b, count: 1e9}}"
    yield "chips in a chain", "channels", "rig:\n" + chain, b""
    yield over("buses", limits.BUSES, RIG + " buses:\n", "  bN: {type: i2c, device: /dev/i2c-N}")
    yield over("devices", limits.DEVICES, "rig:\n devices:\n", "  dN: {type: virtual, channels: 1}")
    yield over("fixtures", limits.FIXTURES, DEVICES + " fixtures:\n", "  fN: {device: d, channel: N}")
    yield over("groups", limits.GROUPS, RIG + " groups:\n", "  gN: [f]")
    wide = RIG.replace("count: 1000", "count: 1000000")
    yield over("targets' pixels", limits.TARGET_PIXELS, wide + " groups:\n", "  gN: f[N:]", 100)
    yield over("clips", limits.CLIPS, RIG + "timeline:\n", f"- {CLIP}")
    yield over("sequences", limits.SEQUENCES, RIG + "sequences:\n", f" sN: [{CLIP}]")
    yield "sequences in sequences", "clips", _doubling(30), b""
    yield over(
        "sequences in cues", limits.SHOW_CLIPS, _doubling(15) + "cues:\n", " cN: [{sequence: s0}]", 100
    )
    colors = f"sequences: {{s: [{{effect: gradient, colors: [{'red,' * 100_000}]}}]}}\ntimeline:\n"
    yield over("listed values", limits.LISTED_VALUES, RIG + colors, "- {sequence: s, target: f[N]}", 1000)
    yield over("cues", limits.CUES, RIG + "cues:\n", f" cN: [{CLIP}]")
    yield over("cue lists", limits.CUE_LISTS, RIG + "cuelists:\n", " lN: [{fade: 1}]")
    yield over("steps", limits.STEPS, RIG + "cuelists:\n l:\n", " - {fade: 1}")
    yield over("triggers", limits.TRIGGERS, RIG + "triggers:\n", "- {cc: 1, set: master}")
    yield "mistakes", "checking stopped", RIG + "timeline:\n" + _lines("- {effect: eN}", 20_000), b""
    yield over("keys", limits.KEYS, RIG, "keyN: 1", 100_000)


def _song(events: bytes, tracks: int = 1) -> bytes:
    track = b"MTrk" + struct.pack(">I", len(events) + 4) + events + b"\x00\xff\x2f\x00"
    return b"MThd" + struct.pack(">IHHH", 6, 1, 1, 96) + track * tracks


def _songs() -> Iterator[Case]:
    note = b"\x00\x90\x3c\x40"
    yield "MIDI events", "events", SONG, _song(note * 1_900_000)
    yield "MIDI junk", "events", SONG, _song(b"\x00\xf4" * 3_900_000)
    yield "MIDI SysEx", "SysEx", SONG, _song((b"\x00\xf0\x7f" + bytes(127)) * 60_000)
    yield "MIDI tracks", "tracks", SONG, _song(b"", limits.MIDI_TRACKS + 1)
    triggers = "triggers:\n" + _lines("- {note: 60, do: tap}", 1000)
    yield "MIDI events times triggers", "actions", SONG + triggers, _song(note * 50_000)


def _recordings() -> Iterator[Case]:
    line = b'{"at": 1, "action": "tap"}\n'
    yield "recording's size", "MB", RIG, bytes(limits.RECORDING_BYTES + 1)
    yield "recording's actions", "actions", RIG, b'{"luxcue_recording": 1}\n' + line * (limits.ACTIONS + 1)
