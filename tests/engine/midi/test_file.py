import struct
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from luxcue import InputError, limits
from luxcue.midi.file import read_midi_file
from tests.support.midi_files import chunk, midi_file, track

# At 96 ticks a beat and 120 BPM, a delta of 60 (hexadecimal) is half a second.
FIRST, SECOND = "00 903c64", "60 903e64"
TWO_NOTES = [(0, 60), (0.5, 62)]
PLAIN = midi_file(track(FIRST), track(SECOND))
BPM_60, BPM_240 = "ff5103 0f4240", "ff5103 03d090"


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("songs") / "song.mid"

    def read(data):
        path.write_bytes(data)
        return read_midi_file(path)

    return read


def notes(song):
    return [(time, message.note) for time, _, message in song.events if message.type == "note_on"]


def riff(data):
    body = b"RMID" + b"DISP\x03\0\0\0abc\0" + b"data" + struct.pack("<I", len(data)) + data + b"LIST\0\0\0\0"
    return b"RIFF" + struct.pack("<I", len(body)) + body


ODD_FILES = {
    "plain": PLAIN,
    "type 0": midi_file(track(FIRST + SECOND), kind=0),
    "riff": riff(PLAIN),
    "unknown chunk": midi_file(track(FIRST), chunk(b"XFIH", track(FIRST)), track(SECOND)),
    "long header": chunk(b"MThd", PLAIN[8:14] + b"\0\0") + PLAIN[14:],
    "padding between tracks": midi_file(track(FIRST), b"\0", track(SECOND)),
    "padding at the end": PLAIN + b"\x1a" * 100,
    "last byte missing": PLAIN[:-1],
    "no end of track": midi_file(track(FIRST, end=""), track(SECOND, end="")),
    "lengths too small": midi_file(track(FIRST, size=0), track(SECOND, size=3)),
    "lengths too large": midi_file(track(FIRST, size=11), track(SECOND, size=2**32 - 1)),
    "count too small": midi_file(track(FIRST), track(SECOND), count=1),
    "running status": midi_file(track(FIRST + "60 3e64")),
    "running status across sysex": midi_file(track(FIRST + "00 f003 7e01f7  60 3e64")),
    "running status across meta": midi_file(track(FIRST + "00 ff0101 41  60 3e64")),
    "system messages": midi_file(track(FIRST + "00 f8  00 f20000  00 f4  60 3e64")),
    "velocity over 127": midi_file(track("00 903cff" + SECOND)),
    "impossible key": midi_file(track(FIRST + "00 ff5902 40ff" + SECOND)),
    "empty and zero tempos": midi_file(track(FIRST + "00 ff5100  00 ff5103 000000" + SECOND)),
    "padded delta": midi_file(track(FIRST + "808080" + SECOND)),
}


@pytest.mark.parametrize("kind", ODD_FILES)
def test_odd_files_play_like_the_plain_one(read, kind):
    song = read(ODD_FILES[kind])
    assert (notes(song), song.duration, song.tempos) == (TWO_NOTES, 0.5, [(0, 0, 120)])


def test_one_tracks_tempo_times_them_all(read):
    song = read(midi_file(track(FIRST + SECOND * 2, end="60 ff2f00"), track(f"00 {BPM_60} 60 {BPM_240}")))
    assert notes(song) == [(0, 60), (1, 62), (1.25, 62)]
    assert [event.beat for event in song.events] == [0, 0, 1, 1, 2]
    assert (song.duration, song.tempos) == (1.5, [(0, 0, 60), (1, 1, 240)])


def test_events_at_one_time_keep_their_order_and_silent_notes_are_note_offs(read):
    song = read(midi_file(track("00 994064  00 4000  00 1064"), track("00 800140")))
    assert [event.message.hex() for event in song.events] == ["99 40 64", "89 40 00", "99 10 64", "80 01 40"]


@pytest.mark.parametrize(("division", "seconds"), [(0xE728, 96 / 1000), (0xE350, 96 / 80 * 1.001 / 30)])
def test_smpte_ticks_are_parts_of_a_second_whatever_the_tempo(read, division, seconds):
    song = read(midi_file(track(f"00 {BPM_60}" + SECOND), division=division))
    assert (notes(song), song.tempos) == ([(pytest.approx(seconds), 62)], [])


def test_type_2_tracks_play_in_turn_each_at_its_own_tempo(read):
    song = read(midi_file(track(f"00 {BPM_60}" + FIRST, end="60 ff2f00"), track(SECOND), kind=2))
    assert (notes(song), song.tempos) == ([(0, 60), (1.5, 62)], [(0, 0, 60), (1, 1, 120)])


def test_a_two_byte_time_signature_is_read(read):
    message = read(midi_file(track("00 ff5802 0603"))).events[0].message
    assert (message.numerator, message.denominator) == (6, 8)


def test_split_sysex_is_joined_and_escaped_bytes_are_messages(read):
    song = read(midi_file(track("00 f002 7f01  60 f702 02f7  00 f702 faff")))
    assert [(time, message.hex()) for time, _, message in song.events] == [
        (0.5, "F0 7F 01 02 F7"),
        (0.5, "FA"),
        (0.5, "FF"),
    ]


TEXTS = {
    "utf-8": ["Refrão ♪", "サビ"],
    "cp932": ["サビ", "Aメロ", "間奏", "1番", "Gt間奏", "ｲﾝﾄﾛ"],
    "cp1252": ["Début", "préférence", "Don\u2019t stop", "© 1999", "Größe", "Ü"],
}


@pytest.mark.parametrize("ending", [b"", b"\0", b"\0\xcd\xcd"])
@pytest.mark.parametrize(("encoding", "text"), [(key, text) for key in TEXTS for text in TEXTS[key]])
def test_texts_are_read_in_their_own_encoding(read, encoding, text, ending):
    data = text.encode(encoding) + ending
    body = f"{len(data):02x}{data.hex()}"
    name, marker = read(midi_file(track(f"00 ff03 {body}  00 ff06 {body}"))).events
    assert (name.message.name, marker.message.text) == (text, text)


@pytest.mark.parametrize(
    ("data", "offset", "cause"),
    [
        (b"", 0, "empty"),
        (b"<html>Not found</html>", 0, "not a MIDI file"),
        (PLAIN[:10], 10, "inside its header"),
        (PLAIN[:14], 14, "before its first track"),
        (PLAIN[:24], 24, "cut off"),
        (PLAIN[:26], 26, "cut off"),
        (riff(PLAIN)[:20], 20, "RIFF"),
        (midi_file(track(FIRST), kind=3), 8, "type 3"),
        (midi_file(track(FIRST), division=0), 12, "tick"),
        (midi_file(track(FIRST), division=0x8028), 12, "tick"),
        (midi_file(track("00 3c64")), 23, "no status"),
        (midi_file(track("ffffffff00 903c64")), 22, "four bytes"),
        (midi_file(track("00 ff01 ffffff7f")), 29, "past the end"),
        (midi_file(track("00 ff5103 ffffff" + "ffffff7f f8" * 3), division=1), 48, "centuries"),
    ],
)
def test_damage_is_named_with_its_place_and_a_fix(read, data, offset, cause):
    with pytest.raises(InputError, match=rf"song\.mid: byte {offset}: .*{cause}.*; .*export"):
        read(data)


def test_missing_tracks_are_warned_of(read, caplog):
    assert notes(read(midi_file(track(FIRST + SECOND), count=65535))) == TWO_NOTES
    assert "only 1 of its 65535 tracks" in caplog.text


@pytest.mark.parametrize(("limit", "noun"), [("MIDI_EVENTS", "events"), ("MIDI_TRACKS", "tracks")])
def test_limits_are_kept(read, monkeypatch, limit, noun):
    monkeypatch.setattr(limits, limit, 2)
    assert notes(read(PLAIN)) == TWO_NOTES
    with pytest.raises(InputError, match=f"over 2 {noun}"):
        read(PLAIN + track(FIRST))


@st.composite
def damaged_files(draw):
    data = bytearray(draw(st.sampled_from(list(ODD_FILES.values()))))
    for _ in range(draw(st.integers(1, 3))):
        at = draw(st.integers(0, len(data)))
        data[at : at + draw(st.integers(0, 4))] = draw(st.binary(max_size=4))
    return bytes(data)


META_FILES = st.builds(
    lambda kind, data: midi_file(track(f"00 ff{kind:02x}{len(data):02x}{data.hex()}" + SECOND)),
    st.sampled_from([0x00, 0x01, 0x20, 0x21, 0x51, 0x54, 0x58, 0x59, 0x7F, 0xFF]),
    st.binary(max_size=8),
)


@settings(derandomize=True, max_examples=500, deadline=None, database=None)
@given(damaged_files() | META_FILES | st.binary().map(lambda data: midi_file(track(data.hex()))))
def test_any_file_is_read_in_order_or_refused(read, data):
    with suppress(InputError):
        song = read(data)
        times = [0, *(event.time for event in song.events), song.duration]
        assert times == sorted(times)
