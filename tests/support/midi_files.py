"""Builds Standard MIDI Files byte by byte, from hexadecimal."""

import struct

END = "00 ff2f00"


def chunk(name, body, size=None):
    return name + struct.pack(">I", len(body) if size is None else size) + body


def track(events, end=END, size=None):
    return chunk(b"MTrk", bytes.fromhex(events + end), size)


def notes(count, note="3c"):
    """A file of so many notes, each 1/96 beat long, with as long between them."""
    return midi_file(track(f"01 90{note}7f 01 80{note}00 " * count))


def midi_file(*chunks, kind=1, division=96, count=None):
    count = sum(part.startswith(b"MTrk") for part in chunks) if count is None else count
    return chunk(b"MThd", struct.pack(">HHH", kind, count, division)) + b"".join(chunks)
