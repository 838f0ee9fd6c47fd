import time

import numpy as np
import pytest

import luxcue
from luxcue.inputs.stream.streams import StreamInput
from tests.support.inputs import input_of
from tests.support.shows import strip

PIXELS = 600  # four universes, or two DDP packets


def comes_to(player, light):
    deadline = time.monotonic() + 10
    while (
        not (has_come := np.abs(player.light() - light).max() < 0.501 / 255) and time.monotonic() < deadline
    ):
        time.sleep(0.005)
    return has_come


@pytest.mark.parametrize(
    ("protocol", "keys"), [("sacn", {}), ("sacn", {"sync": True}), ("artnet", {"sync": True}), ("ddp", {})]
)
def test_the_follower_shows_the_leader_s_light_and_then_its_own(protocol, keys):
    local = strip(PIXELS, "rgb")
    local.add("solid", target="bar")
    local.add(protocol, target="bar", listen="127.0.0.1:0", timeout=1)
    with luxcue.Player(local, sim=True) as follower:
        [receiver] = input_of(follower, StreamInput).receivers.values()
        bus = {"type": protocol, "host": "127.0.0.1", "port": receiver.address.port, **keys}
        sent = luxcue.Show(
            {
                "buses": {"net": bus},
                "devices": {"d": {"type": "dmx", "bus": "net", "channels": 3 * PIXELS}},
                "fixtures": {"bar": {"device": "d", "order": "rgb", "count": PIXELS}},
            }
        )
        sent.add("gradient", target="bar")
        with luxcue.Player(sent):
            assert comes_to(follower, sent.render(0))
        assert comes_to(follower, 1)
        assert receiver.drops.count == 0
