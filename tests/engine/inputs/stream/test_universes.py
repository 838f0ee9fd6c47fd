import pytest

from luxcue import InputError, limits
from luxcue.effects.stream_buffer import StreamSpec
from luxcue.inputs.stream.receiver import DECODERS
from luxcue.values.address import Address
from tests.support.stream_packets import art_dmx, art_sync, ddp, sacn_data, sacn_sync


def listener(protocol, timeout_s=2.5):
    """A function that takes a packet, and gives the two channels that then show, or None."""
    decoder, spec = (
        DECODERS[protocol](),
        StreamSpec(protocol, Address("127.0.0.1", 0), range(2), timeout_s, 1, 510),
    )
    decoder.follow([spec])

    def handle(packet=None, at=0.0, sender="127.0.0.1"):
        if packet is not None:
            decoder.handle(packet, sender, at)
        data, spans = decoder.frame(spec, at)
        return list(data) if spans else None

    return handle


def test_the_highest_priority_wins_and_equals_merge():
    handle = listener("sACN")
    assert handle(sacn_data([9, 1])) == [9, 1]
    assert handle(sacn_data([2, 5], source=2)) == [9, 5]
    assert handle(sacn_data([99, 99], source=3, priority=99), 1) == [9, 5]
    assert handle(sacn_data([1, 1], source=4, priority=101)) == [1, 1]
    assert handle(sacn_data([7, 7], source=4, sequence=1, streamTerminated=True), 1) == [9, 5]
    assert [handle(at=at) for at in (2.49, 2.5, 3.5)] == [[9, 5], [99, 99], None]


@pytest.mark.parametrize(("step", "taken"), [(1, True), (0, False), (-19, False), (-20, True), (127, True)])
@pytest.mark.parametrize("before", [5, 255])
def test_late_packets_are_left_out(before, step, taken):
    handle = listener("sACN")
    handle(sacn_data([1, 1], sequence=before))
    assert handle(sacn_data([2, 2], sequence=(before + step) % 256)) == ([2, 2] if taken else [1, 1])


@pytest.mark.parametrize("fields", [{"previewData": True}, {"dmxStartCode": 0xDD}, {"universe": 2}])
def test_what_is_not_our_live_levels_shows_nothing(fields):
    assert listener("sACN")(sacn_data([1, 1], **fields)) is None


@pytest.mark.parametrize(("force", "once_lost"), [(False, [2, 2]), (True, [4, 4])])
def test_levels_wait_for_sync_once_it_has_come(force, once_lost):
    handle = listener("sACN")

    def levels(n, at=0):
        return handle(sacn_data([n, n], sequence=n, sync_universe=7, forceSync=force), at)

    assert levels(1) == handle(sacn_sync(7, 1)) == levels(2) == [1, 1]
    assert handle(sacn_sync(8, 2)) == handle(sacn_sync(7, 0)) == [1, 1]
    assert handle(sacn_sync(7, 2)) == levels(3, at=2) == [2, 2]
    assert levels(4, at=3) == once_lost
    assert handle(sacn_data([5, 5], sequence=5), 3) == [5, 5]


def test_sources_are_bounded_but_a_higher_priority_gets_in():
    handle = listener("sACN")
    for source in range(limits.STREAM_SOURCES):
        handle(sacn_data([1, 1], source=source))
    with pytest.raises(InputError, match="sources already"):
        handle(sacn_data([2, 2], source=99))
    assert handle(sacn_data([0, 3], source=99, priority=150)) == [0, 3]


def test_art_sync_holds_its_own_sender_for_four_seconds():
    handle = listener("Art-Net", 10)
    handle(art_dmx([1, 1], 1))
    assert (
        handle(art_sync()) == handle(art_dmx([2, 2], 1)) == handle(art_sync(), sender="127.0.0.2") == [1, 1]
    )
    assert handle(art_sync()) == handle(art_dmx([3, 3], 1), 3.9) == [2, 2]
    assert handle(art_dmx([4, 4], 1), 4) == [4, 4]


def test_art_net_merges_without_sync():
    handle = listener("Art-Net")
    handle(art_dmx([1, 1], 1))
    handle(art_sync())
    assert handle(art_dmx([0, 5], 1), sender="127.0.0.2") == [1, 5]
    assert handle(art_dmx([2, 2], 1)) == [2, 5]


def test_art_net_sequence_0_is_always_in_order():
    handle = listener("Art-Net")
    assert [handle(art_dmx([n, n], 1, n))[0] for n in (5, 4, 0, 3)] == [5, 5, 0, 3]


def test_art_poll_is_passed_over():
    assert listener("Art-Net")(b"Art-Net\0\x00\x20\x00\x0e\x00\x00") is None


def test_ddp_waits_for_a_push_once_one_has_come():
    handle = listener("DDP")
    assert handle(ddp([1], flags=0)) == [1, 0]
    assert handle(ddp([2, 9], offset=1)) == handle(ddp([3, 4], flags=0)) == [1, 2]
    assert handle(ddp([])) == [3, 4]
    assert handle(ddp([5, 6], flags=0x11, timecode=bytes(4))) == [5, 6]
    assert handle(ddp([7, 7], destination=250)) == handle(ddp([7, 7], flags=0x03)) == [5, 6]
    assert handle(at=2.5) is None
    assert handle(ddp([8]), 3) == [8, 0]


@pytest.mark.parametrize(
    ("protocol", "packet"),
    [("sACN", sacn_data([1])), ("sACN", sacn_sync(1)), ("Art-Net", art_dmx([1, 2], 1)), ("DDP", ddp([1]))],
    ids=["sACN", "sync", "Art-Net", "DDP"],
)
def test_a_packet_cut_anywhere_is_malformed(protocol, packet):
    handle = listener(protocol)
    for length in range(len(packet)):
        with pytest.raises(InputError):
            handle(packet[:length])
    assert handle() is None
