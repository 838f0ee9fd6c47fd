import socket
import sys
import threading
import time
from contextlib import closing
from types import SimpleNamespace

import pytest
from pythonosc.osc_bundle_builder import OscBundleBuilder
from pythonosc.osc_message_builder import build_msg

import luxcue
from luxcue.inputs.osc.receiver import OscInput
from luxcue.values.address import Address
from tests.support.live_shows import live_show, solid

ANY_PORT = Address("127.0.0.1", 0)


def test_a_player_acts_on_packets_past_bad_ones_and_future_time_tags(caplog):
    caplog.set_level("INFO", "luxcue")
    next_year = OscBundleBuilder(time.time() + 3e7)
    next_year.add_content(build_msg("/luxcue/cue/nothing", 1))
    next_year.add_content(build_msg("/luxcue/cue/flash", 1.0))
    with (
        luxcue.Player(live_show(cues={"flash": [solid()]}), osc=0) as player,
        socket.socket(type=socket.SOCK_DGRAM) as sender,
    ):
        address = caplog.records[0].args[-1]
        assert address.host == "127.0.0.1"
        for packet in (b"junk", next_year.build().dgram, build_msg("/luxcue/master", 0.25).dgram):
            sender.sendto(packet, address)
        deadline = time.monotonic() + 20
        while player.master == 1 and time.monotonic() < deadline:
            time.sleep(0.005)
        assert player.light() == pytest.approx([0.25] * 4)
        [thread] = [each for each in threading.enumerate() if each.name == "luxcue OSC"]
    assert not thread.is_alive()
    assert caplog.messages[-1] == "OSC: 2 dropped in all"
    OscInput(address, print).close()  # the port is free again


def test_drops_are_counted_and_told_of_once_in_five_seconds(caplog):
    seconds = iter(range(12))
    with closing(OscInput(ANY_PORT, print, clock=lambda: next(seconds))) as receiver:
        for _ in range(12):
            receiver.receive(b"/ping\0\0\0")
    counts = [message.split("): ")[0] for message in caplog.messages]
    assert counts == [*(f"OSC: dropped '/ping' ({n} so far" for n in (1, 6, 11)), "OSC: 12 dropped in all"]


@pytest.mark.parametrize("is_loopback", [True, False])
def test_it_warns_when_other_machines_can_reach_it(caplog, monkeypatch, is_loopback):
    monkeypatch.setattr("ipaddress.ip_address", lambda _: SimpleNamespace(is_loopback=is_loopback))
    with closing(OscInput(ANY_PORT, print)) as receiver:
        receiver.follow(None)
    assert ("no password" in caplog.text) != is_loopback


def test_a_port_in_use_is_named():
    with closing(OscInput(ANY_PORT, print)) as first:
        player = luxcue.Player(live_show(), osc=first.address.port)
        with pytest.raises(luxcue.Error, match=f"cannot listen for OSC on {first.address}"), player:
            pass


def test_without_the_library_the_extra_is_named(monkeypatch):
    monkeypatch.delitem(sys.modules, "luxcue.inputs.osc.packets", raising=False)
    monkeypatch.setitem(sys.modules, "pythonosc", None)
    with pytest.raises(luxcue.Error, match=r'pip install "\.\[osc\]"'):
        OscInput(ANY_PORT, print)
