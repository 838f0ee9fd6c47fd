"""Writes the sample shows' MIDI files beside itself."""

from collections.abc import Iterator
from pathlib import Path

from mido import Message, MetaMessage, MidiFile, MidiTrack, bpm2tempo

TICKS_PER_BEAT = 480

Events = Iterator[tuple[float, Message | MetaMessage]]
"""Messages with their beats."""


def note(beat: float, number: int, beats: float, velocity: int, channel: int = 0) -> Events:
    yield beat, Message("note_on", channel=channel, note=number, velocity=velocity)
    yield beat + beats, Message("note_off", channel=channel, note=number)


def control(number: int, value: int) -> Message:
    return Message("control_change", control=number, value=value)


def tempo(bpm: float) -> MetaMessage:
    return MetaMessage("set_tempo", tempo=bpm2tempo(bpm))


def show_control_go(number: str = "") -> Message:
    return Message("sysex", data=[0x7F, 1, 0x02, 0x01, 0x01, *number.encode()])


def drum_pad() -> Events:
    kick, snare, hat, crash, cowbell = 36, 38, 42, 49, 56
    yield 0, tempo(100)
    for bar in range(0, 16, 4):
        hits = [(0, kick, 127), (1, snare, 110), (2, kick, 120), (2.5, kick, 80), (3, snare, 127)]
        hits += [(eighth / 2, hat, 60 if eighth % 2 else 110) for eighth in range(8)]
        for beat, drum, velocity in hits:
            yield from note(bar + beat, drum, 0.25, velocity, channel=9)
    for beat, pad, beats in (3.5, cowbell, 0.25), (16, cowbell, 0.25), (16, crash, 2):
        yield from note(beat, pad, beats, 127, channel=9)
    yield from ((8 + step / 16, control(1, step)) for step in range(128))
    yield 20, MetaMessage("end_of_track")


def keyboard() -> Events:
    chords = (48, 55, 64, 72), (45, 52, 60, 69), (41, 53, 65, 77), (43, 55, 71, 79)
    yield 0, tempo(90)
    yield 0, Message("program_change", program=0)
    yield 8, Message("program_change", program=1)
    yield 12, tempo(70)
    for bar, chord in zip(range(0, 16, 4), chords, strict=True):
        yield bar, control(64, 127)
        for eighth, index in enumerate((0, 1, 2, 3, 2, 1)):
            yield from note(bar + eighth / 2, chord[index], 0.4, 127 - 8 * eighth)
        yield bar + 3.5, control(64, 0)
    yield 17, MetaMessage("end_of_track")


def theatre() -> Events:
    yield 0, tempo(60)
    yield 0, show_control_go("1")
    yield 2, control(80, 127)
    yield 2.2, control(80, 0)
    yield 6, MetaMessage("marker", text="Storm")
    yield 8.5, MetaMessage("marker", text="Thunder")
    yield 13, show_control_go()
    yield 15, show_control_go("5")
    yield 18, MetaMessage("end_of_track")


def write(name: str, events: Events) -> None:
    track, last = MidiTrack(), 0
    for beat, message in sorted(events, key=lambda event: event[0]):
        tick = round(beat * TICKS_PER_BEAT)
        track.append(message.copy(time=tick - last))
        last = tick
    MidiFile(type=0, ticks_per_beat=TICKS_PER_BEAT, tracks=[track]).save(Path(__file__).with_name(name))


if __name__ == "__main__":
    write("drum-pad.mid", drum_pad())
    write("keyboard.mid", keyboard())
    write("theatre.mid", theatre())
