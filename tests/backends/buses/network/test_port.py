"""Real sockets on 127.0.0.1, read by other people's decoders."""

import shutil
import socket
import struct
import subprocess
import threading
import time

import pytest
import sacn
from sacn.receiving.receiver_socket_base import ReceiverSocketBase

import luxcue
from luxcue_backends.buses.network.link import NetworkLink
from luxcue_backends.buses.network.port import SocketPort
from luxcue_backends.buses.network.stream import Packet, Stream
from luxcue_backends.dmx.device import Dmx
from tests.support.network import light, listening, network_rig, open_link

FIRST = [0x12, 0x34, *range(1, 23)]

needs_tshark = pytest.mark.skipif(not shutil.which("tshark"), reason="tshark is not installed")


def one_frame(kind, **bus):
    """All that is sent for a 16-bit 0x1234 and then 1 to 25, in universes of 24 slots, from opening to closing."""
    with listening() as listener:
        link = open_link(
            network_rig(kind, (1, 16), (25, 8), port=listener.port, per_universe=24, **bus), sim=False
        )
        link.write(light([0x1234 / 257, *range(1, 26)]), 0)
        link.close(False)
        return listener.drain()


def tshark(folder, datagrams, port, *fields):
    capture = struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, 228)  # a pcap of bare IPv4
    for datagram in datagrams:
        udp = struct.pack(">HHHH", 50000, port, 8 + len(datagram), 0) + datagram
        ip = struct.pack(">BxH4xBB2x", 0x45, 20 + len(udp), 64, 17) + 2 * socket.inet_aton("127.0.0.1") + udp
        capture += struct.pack("<8xII", len(ip), len(ip)) + ip
    (folder / "out.pcap").write_bytes(capture)
    command = ["tshark", "-n", "-r", "out.pcap", "-T", "fields", "--enable-heuristic", "acn"]
    command += ["-oacn.dmx_enable:TRUE", "-oacn.dmx_display_view:hex", "-oacn.dmx_display_zeros:TRUE"]
    command += [f"-e{field}" for field in fields]
    output = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True).stdout
    return [line.split("\t") for line in output.splitlines()]


def slots_in(table):
    """The levels in tshark's table, which has a heading and then rows such as `001-020: 12 34 | 56`."""
    rows = [row.partition(":")[2].replace("|", "") for row in table.split(",")]
    return [int(word, 16) for row in rows for word in row.split()]


@needs_tshark
def test_tshark_decodes_sacn(tmp_path):
    fields = ["source_name", "priority", "universe", "seq_number", "option_s", "data"]
    packets = one_frame("sacn", universe=300, priority=150)
    rows = tshark(tmp_path, packets, 5568, *(f"acn.dmx.{field}" for field in fields))
    assert [(*row[:4], row[4] in ("1", "True"), slots_in(row[5])) for row in rows] == [
        ("luxcue net", "150", universe, str(sequence), sequence >= 2, slots)
        for sequence in range(5)
        for universe, slots in (("300", FIRST), ("301", [23, 24, 25] + [0] * 21))
    ]


@needs_tshark
def test_tshark_decodes_art_net(tmp_path):
    fields = ["header.opcode", "header.protver", "output.universe", "output.sequence"]
    packets = one_frame("artnet", universe=0x1FF, sync=True)
    rows = tshark(tmp_path, packets, 6454, *(f"artnet.{field}" for field in fields), "dmx_chan.data_filter")
    assert [(*row[:4], list(bytes.fromhex(row[4]))) for row in rows[:4]] == [
        ("0x5000", "14", "511", "1", FIRST),
        ("0x5000", "14", "512", "1", [23, 24, 25, 0]),
        ("0x5200", "14", "", "", []),
        ("0x5000", "14", "511", "2", FIRST),
    ]


def test_the_sacn_library_reads_the_sync_packet():
    data, _, sync, *_ = one_frame("sacn", universe=7, sync=True)
    assert sacn.DataPacket.make_data_packet(data).syncAddr == 7
    assert sync == bytes(sacn.messages.sync_packet.SyncPacket(tuple(data[22:38]), syncAddr=7).getBytes())


class NoSocket(ReceiverSocketBase):
    """The library's own socket binds every interface on Linux, whatever address it is given."""

    def stop(self):
        pass


def test_the_sacn_librarys_receiver_follows_a_show_from_start_to_end():
    events = []
    receiver = sacn.sACNreceiver(socket=NoSocket(None))
    receiver.register_listener("universe", lambda packet: events.append(packet.dmxData[:3]), universe=2)
    receiver.register_listener(
        "availability", lambda universe, changed: universe == 2 and events.append(changed)
    )
    with listening() as listener:
        clip = {"target": "all", "effect": "solid", "level": 0.2}
        with luxcue.Player(luxcue.Show(network_rig("sacn", (512, 8), port=listener.port), timeline=[clip])):
            listener.socket.settimeout(10)
            first = [listener.socket.recv(2048) for _ in range(2)]
            listener.socket.settimeout(0.05)
        for datagram in first + listener.drain():
            receiver._handler.on_data(list(datagram), 0)
    assert events[:4] == ["available", (51, 51, 0), (0, 0, 0), "timeout"]


def test_a_refusing_host_is_reported_once_and_heals(caplog):
    with listening() as listener, socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as other:
        other.bind(("127.0.0.1", 0))
        listener.socket.connect(other.getsockname())  # it keeps the port, and refuses everyone else
        link = open_link(network_rig("artnet", (4, 8), port=listener.port, per_universe=2), sim=False)
        for second in range(10):
            link.write(light([second] * 4), second)
            link.service(second, None)
        assert [record.message for record in caplog.records] == [
            f"bus 'net' cannot reach 127.0.0.1:{listener.port} (Connection refused); "
            "check `host`, `port` and the receiver"
        ]
    with listening(listener.port) as listener:
        for second in range(10, 16):
            link.service(second, None)
        assert listener.drain()[0][18:] == b"\x09\x09"
        assert not link.health.faults
        link.close(False)


def tend_until(link, now, done):
    for _ in range(2000):
        link.service(now, None)
        if done():
            return
        time.sleep(0.005)
    pytest.fail("it never happened")


def test_a_slow_name_server_holds_nothing_up_and_the_newest_frame_follows(monkeypatch):
    answer = threading.Event()
    monkeypatch.setattr(socket, "gethostbyname", lambda name: answer.wait() and "127.0.0.1")
    with listening() as listener:
        link = open_link(network_rig("ddp", (1, 8), host="node.test", port=listener.port), sim=False)
        link.write(light([1]), 0)
        link.write(light([2]), 1)
        link.service(3, None)
        assert "name server does not answer" in link.health.faults[""]
        answer.set()
        tend_until(link, 4, lambda: link.free_at > 0)
        assert [packet[10:] for packet in listener.drain()] == [b"\2"]
        link.close(False)


def test_a_name_that_stands_for_a_group_opens_no_socket(monkeypatch):
    monkeypatch.setattr(socket, "gethostbyname", lambda name: "239.255.0.1")
    monkeypatch.delattr(socket, "socket")
    link = open_link(network_rig("sacn", (1, 8), host="node.test"), sim=False)
    tend_until(link, 0, lambda: link.health.faults)
    assert "not one host" in link.health.faults[""]


def test_multicast_addresses_each_packet_by_itself():
    """The group is 127.0.0.1, so nothing is really multicast."""
    stream = Stream([Packet(b"a\0", None, "127.0.0.1"), Packet(b"b\0", None, "127.0.0.1")], 1, 1, range(1))
    with listening() as listener:
        port = SocketPort(stream.packets, "multicast", listener.port)
        NetworkLink("net", port, stream, [Dmx(channels=2)], 44).write(light([1, 2]), 0)
        port.close()
        assert listener.drain() == [b"a\1", b"b\2"]
