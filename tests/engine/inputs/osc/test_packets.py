from contextlib import suppress
from functools import reduce

import pytest

from luxcue import InputError
from luxcue.inputs.osc.packets import read_packet

GO = b"/go\0,\0\0\0"
STEP = b"/to\0,fs\0" + bytes.fromhex("40066666") + b"main\0\0\0\0"  # 2.1 as a 32-bit float


def bundle(*elements, time=b"\xff" * 8):
    return b"#bundle\0" + time + b"".join(len(element).to_bytes(4) + element for element in elements)


def test_nested_bundles_give_their_messages_in_order_and_floats_as_they_were_typed():
    packet = bundle(STEP, bundle(GO, time=bytes(8)), b"/go\0")
    assert read_packet(packet) == [("/to", [2.1, "main"]), ("/go", []), ("/go", [])]


@pytest.mark.parametrize(
    "packet",
    [
        b"",
        b"go",
        b"/\xff\0\0",
        b"/go\0,Z\0\0",
        b"/go\0,f\0\0\x3f",
        b"#bundle\0\0",
        bundle(b"junk"),
        bundle(GO)[:-4],
        bundle() + (-4).to_bytes(4, signed=True),
        reduce(lambda inner, _: bundle(inner), range(2000), GO),
    ],
    ids=len,
)
def test_a_malformed_packet_is_refused_and_nothing_is_logged(packet, caplog):
    with pytest.raises(InputError):
        read_packet(packet)
    assert not caplog.records


def test_no_damaged_byte_raises_another_error_or_logs(caplog):
    packet = bundle(STEP, bundle(GO))
    for index in range(len(packet)):
        for byte in b"\0\xff[]dh,":
            with suppress(InputError):
                read_packet(packet[:index] + bytes([byte]) + packet[index + 1 :])
    assert not caplog.records
