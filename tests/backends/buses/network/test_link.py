"""The packets and their timing, on the simulated port."""

import socket
import uuid
from pathlib import Path

import numpy as np
import pytest

import luxcue
from luxcue_backends.buses.network import sacn as sacn_module
from luxcue_backends.simulation import Violation
from tests.support.network import capture, light, network_rig, open_link
from tests.support.simulation import simulate

KINDS = ["sacn", "artnet", "ddp"]
SOLID = {"target": "all", "effect": "solid"}
MOVING = {"target": "all", "effect": "fade", "duration": 2}


def timed_packets(kind, clip, seconds, **bus):
    show = luxcue.Show(network_rig(kind, (2, 16), **bus), fps=100, timeline=[{**clip, "at": 0.1}])
    heard = []
    with simulate(show) as simulation:
        simulation.at(0.099)
        simulation.player._engine._outputs.links["net"].port.observer = lambda *_: heard.append(
            simulation.runner.now()
        )
        simulation.at(0.1 + seconds)
        return np.array(heard)


@pytest.mark.parametrize(
    ("kind", "keys"), [*((kind, {}) for kind in KINDS), ("sacn", {"sync": True}), ("artnet", {"sync": True})]
)
def test_a_simulated_show_gives_its_light_and_opens_no_socket(kind, keys, monkeypatch):
    monkeypatch.delattr(socket, "socket")
    rig = network_rig(kind, (800, 16), (701, 8), universe=250, **keys)
    show = luxcue.Show(rig, fps=40, timeline=[{"target": "all", "effect": "noise", "period": 0.3}])
    with simulate(show) as simulation:
        for t in (0.5, 1, 8):  # by when every sequence number has wrapped
            error = abs(simulation.at(t + 0.001) - show.render(t))
            assert error[:800].max() < 0.51 / 65535
            assert error[800:].max() < 0.51 / 255


@pytest.mark.parametrize(("kind", "burst"), [("sacn", 4), ("artnet", 1), ("ddp", 1)])
def test_a_steady_look_is_repeated_and_then_only_kept_alive(kind, burst):
    gaps = np.diff(timed_packets(kind, SOLID, 10))
    assert (gaps[: burst - 1] < 0.03).all()
    assert len(gaps[burst - 1 :]) >= 19
    assert gaps[burst - 1 :].min() >= 0.3
    # Falcon Player goes dark after a second of silence, which the loss of any one packet must not cause.
    assert (gaps[1:] + gaps[:-1]).max() < 0.9


@pytest.mark.parametrize(
    ("kind", "keys", "fps"),
    [("sacn", {}, 44), ("artnet", {}, 44), ("ddp", {}, 100), ("sacn", {"max_fps": "60 fps"}, 60)],
)
def test_frames_go_no_faster_than_the_limit(kind, keys, fps):
    assert np.diff(timed_packets(kind, MOVING, 1, **keys))[2:] == pytest.approx(1 / fps)


def test_only_the_universe_that_changed_is_sent_until_the_others_must_be():
    link = open_link(network_rig("artnet", (6, 8), per_universe=2), sim=True)
    link.write(light([0] * 6), 0)
    heard = capture(link)
    link.write(light([0, 0, 9, 0, 0, 0]), 0.2)
    link.write(light([0, 0, 8, 0, 0, 0]), 0.35)
    assert [packet[14] for packet in heard] == [2, 1, 2, 3]


def test_ddp_pushes_with_the_last_packet_that_it_sends():
    link = open_link(network_rig("ddp", (1443, 8), universe=2, per_universe=256), sim=True)
    heard = capture(link)
    link.write(light([0] * 1440 + [1, 2, 3]), 0)
    link.write(light([7] * 1440 + [1, 2, 3]), 0.1)
    assert heard == [  # flags, sequence, 8-bit RGB, default output, offset, length
        bytes.fromhex("40 01 0b 01 00000100 05a0") + bytes(1440),
        bytes.fromhex("41 02 0b 01 000006a0 0003 010203"),
        bytes.fromhex("41 03 0b 01 00000100 05a0") + b"\7" * 1440,
    ]


@pytest.mark.parametrize(
    ("orders", "bits", "data_type"),
    [
        (["rgbw", "grbw"], 8, 0x1B),
        (["rgbw", "rgbw"], 16, 0x1C),
        (["rgbw", "rgb"], 8, 0x0B),
        (["w", "w"], 8, 0x0B),
    ],
)
def test_ddp_says_rgbw_if_all_its_fixtures_are(orders, bits, data_type):
    rig = network_rig("ddp", (8, bits))
    rig["devices"]["other"] = {"type": "virtual", "channels": 1}
    rig["fixtures"] = {f"f{n}": {"device": "d0", "channel": 4 * n, "order": orders[n]} for n in range(2)}
    rig["fixtures"]["elsewhere"] = {"device": "other"}
    link = open_link(rig, sim=True)
    heard = capture(link)
    link.write(light([0] * 8), 0)
    assert heard[0][2] == data_type


@pytest.mark.parametrize(("hold", "options"), [(False, [0, 0x40, 0x40, 0x40]), (True, [0])])
def test_sacn_terminates_three_times_unless_it_is_to_hold(hold, options):
    link = open_link(network_rig("sacn", (3, 8)), sim=True)
    link.write(light([0, 0, 0]), 0)
    heard = capture(link)
    link.close(hold)
    assert [packet[112] for packet in heard] == options


def test_the_cid_is_the_same_at_each_start_and_differs_between_machines(monkeypatch):
    def cid():
        link = open_link(network_rig("sacn", (1, 8)), sim=True)
        heard = capture(link)
        link.write(light([0]), 0)
        return heard[0][22:38]

    first = cid()
    assert cid() == first
    monkeypatch.setattr(socket, "gethostname", lambda: "another")
    assert cid() != first


def test_multicast_gives_each_universe_its_group_and_sync_the_first():
    link = open_link(network_rig("sacn", (600, 8), host="multicast", universe=511, sync=True), sim=True)
    groups = []
    link.port.observer = lambda datagram, group: groups.append(group)
    link.write(light([0] * 600), 0)
    assert groups == ["239.255.1.255", "239.255.2.0", "239.255.1.255"]


@pytest.mark.parametrize("kind", KINDS)
def test_the_simulated_receiver_rejects_a_short_or_a_repeated_packet(kind):
    link = open_link(network_rig(kind, (4, 8)), sim=True)
    heard = capture(link)
    link.write(light([1, 2, 3, 4]), 0)
    with pytest.raises(Violation, match="length"):
        link.port.receiver.receive(heard[0][:-2])
    with pytest.raises(Violation, match="sequence"):
        link.port.receiver.receive(heard[0])


def test_the_cid_is_a_version_5_uuid_of_the_machine_and_the_bus(monkeypatch):
    monkeypatch.setattr(socket, "gethostname", lambda: "pi")
    monkeypatch.setattr(Path, "read_bytes", lambda _: b"42")
    namespace = uuid.UUID("6f0b6c0e-52c7-4d0a-9a43-1b8e7d35c2f4")
    assert sacn_module._cid("net") == uuid.uuid5(namespace, "(b'42', 'pi', 'net')").bytes
