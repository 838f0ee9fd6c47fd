import subprocess
import sys

from luxcue_backends.buses.i2c.wire import I2cWire
from luxcue_backends.tlc591xx.simulator import Tlc591xxSimulator
from tests.support.fake_nodes import FakeNodes
from tests.support.fake_nodes_i2c import I2cFile

SHOW = """
rig:
  buses: {main: {type: i2c, device: /dev/i2c-91, speed: 400kHz, adapter: mixed}}
  devices: {a: {type: tlc59116, bus: main}, b: {type: tlc59108, bus: main}}
  fixtures: {one: {device: a, gamma: 1}, two: {device: b, gamma: 1}}
timeline:
  - {target: one, effect: solid, color: white, level: 50%}
  - {target: two, effect: solid, color: white, level: 25%}
"""


def test_a_frame_is_sent_again_if_linux_counts_fewer_messages_than_it_had(tmp_path, monkeypatch):
    chips = [Tlc591xxSimulator("tlc59116", 0x60), Tlc591xxSimulator("tlc59108", 0x40)]
    wire, whole, counts = I2cWire(chips, 400e3), I2cFile._messages, []

    def short_at_first(file, call, table, count):
        counts.append(count)
        return whole(file, call, table, count - (len(counts) == 1))

    monkeypatch.setattr(I2cFile, "_messages", short_at_first)
    (tmp_path / "show.yaml").write_text(SHOW)
    play = [sys.executable, "-m", "luxcue", "play", "show.yaml", "--duration", "500ms", "--on-exit", "hold"]
    with FakeNodes(tmp_path) as nodes:
        nodes.add_i2c("/dev/i2c-91", wire)
        subprocess.run(play, cwd=tmp_path, env=nodes.env, check=True, timeout=60)
    assert (counts[0], [chip.light(wire.free_at)[0] for chip in chips]) == (2, [0.5, 0.25])
