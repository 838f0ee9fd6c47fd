"""What the engine checks of buses and their devices, whatever their types."""

from importlib.metadata import EntryPoint
from types import SimpleNamespace

import pytest

from luxcue.hal import hardware, registry
from tests.support.shows import assert_mistakes, load_text

RIG = """\
rig:
  buses:
    one: {type: wire, port: a}
    two: {type: radio, port: b}
  devices:
    lamp: {type: lamp, bus: one, channels: 2}
  fixtures:
    spot: {device: lamp}
timeline: [{target: spot, effect: solid}]
"""


class Port(hardware.Bus):
    port: str

    def claims(self):
        return {"port": f"port {self.port}"}


class Lamp(hardware.Virtual):
    bus_types = ("wire",)


@pytest.fixture(autouse=True)
def _offer_types(monkeypatch):
    port, lamp = SimpleNamespace(load=lambda: Port), SimpleNamespace(load=lambda: Lamp)
    offered = {
        "luxcue.buses": {"wire": port, "radio": port},
        "luxcue.devices": {"lamp": lamp, "gone": EntryPoint("gone", "absent_module:Gone", "luxcue.devices")},
    }
    monkeypatch.setattr(registry, "_offered", offered.get)


def test_a_device_on_a_bus_renders_like_any_other(tmp_path):
    assert load_text(tmp_path, RIG).render(0).tolist() == [1, 0]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("bus: one", "bus: ^on", "no bus is named 'on'; did you mean 'one'?"),
        ("bus: one", "bus: ^two", "a lamp cannot be on a bus of type radio; use one of type wire"),
        ("{type: lamp, bus: one,", "^{type: lamp,", "'bus' is missing; name a bus of type wire"),
        ("port: b", "port: ^a", "port a is already used by `port` of bus 'one'; use another"),
        ("port: a", "^prot: a", "unknown key 'prot'; did you mean 'port'?"),
        ("type: wire", "type: ^wier", "unknown bus type 'wier'; did you mean 'wire'?"),
        ("type: lamp", "type: ^gone", "type 'gone' cannot be loaded ... reinstall its package"),
    ],
)
def test_a_mistake_about_a_bus_gives_one_message(tmp_path, old, new, message):
    assert_mistakes(tmp_path, RIG.replace(old, new), message)
