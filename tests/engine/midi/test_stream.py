import mido
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from luxcue import limits
from luxcue.midi.stream import Splitter


def split(*pieces):
    splitter = Splitter()
    return [message.hex() for piece in pieces for message in splitter.feed(piece)]


@pytest.mark.parametrize(
    ("stream", "messages"),
    [
        ("903c64 3e64 c005 06", "903c64 903e64 c005 c006"),
        ("90 f8 3c fe 64 f8 3e f9 64", "f8 fe 903c64 f8 903e64"),
        ("f0 7f f8 01 f7", "f8 f07f01f7"),
        ("3c64 f7 903c 803c00", "803c00"),
        ("f0 7f 903c64 f7", "903c64"),
        ("903c64 f110 3e64 f20102 f6 01", "903c64 f110 f20102 f6"),
        ("903c64 f4 3e64", "903c64"),
    ],
)
def test_a_stream_is_cut_alike_whole_or_byte_by_byte(stream, messages):
    data = bytes.fromhex(stream)
    assert split(data) == split(*(bytes([byte]) for byte in data)) == messages.split()


def test_an_oversized_sysex_is_dropped_and_the_stream_goes_on():
    longest = b"\xf0" + bytes(limits.SYSEX_BYTES)
    assert split(longest, b"\xf7", longest, b"\0\xf7\xc0\x01") == [longest.hex() + "f7", "c001"]


@settings(derandomize=True, deadline=None, database=None)
@given(st.binary(min_size=50))
def test_noise_gives_only_valid_messages(data):
    assert all(mido.Message.from_bytes(message).bin() == message for message in Splitter().feed(data))
