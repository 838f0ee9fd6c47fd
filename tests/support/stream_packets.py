"""Packets for the receivers. Other people's libraries encode sACN and Art-Net; none of them sends anything."""

from unittest import mock

from sacn.messages.data_packet import DataPacket
from sacn.messages.sync_packet import SyncPacket
from stupidArtnet import StupidArtnet


def sacn_data(levels, universe=1, source=1, **fields):
    return bytes(DataPacket((source,) * 16, "desk", universe, tuple(levels), **fields).getBytes())


def sacn_sync(address, sequence=0, source=1):
    return bytes(SyncPacket((source,) * 16, address, sequence).getBytes())


def _unplugged(**settings):
    with mock.patch("socket.socket"):
        return StupidArtnet("127.0.0.1", **settings)


def art_dmx(levels, universe=1, sequence=0):
    node = _unplugged(universe=universe, packet_size=len(levels))
    node.sequence = sequence
    node.make_artdmx_header()
    return bytes(node.packet_header) + bytes(levels)


def art_sync():
    return bytes(_unplugged(artsync=True).artsync_header)


def ddp(levels, offset=0, flags=0x01, destination=1, timecode=b""):
    header = bytes([0x40 | flags, 0, 0x0B, destination]) + offset.to_bytes(4) + len(levels).to_bytes(2)
    return header + timecode + bytes(levels)
