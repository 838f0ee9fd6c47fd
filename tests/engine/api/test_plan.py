import json

import pytest
import yaml

import luxcue
from luxcue.cli import main
from tests.support.simulation import fourteen, i2c_rig

# Every PWM register changes every frame, and no two chips alike.
BUSY = {"target": "all", "effect": "wave", "color": "#f0f0f0", "period": 0.13, "length": "7%"}


def test_bus_load_is_what_the_wire_would_carry():
    fade = {"target": "all", "effect": "fade", "from": "#101010", "to": "#f0f0f0", "duration": 2}
    [bus] = luxcue.Show(i2c_rig(("tlc59116", 0x60)), timeline=[fade]).plan()["buses"]
    seconds = (18 * 9 + 2) / 400e3
    assert bus["bytes_per_second"] == pytest.approx(18 * 100, rel=0.01)
    assert (bus["peak_bytes"], bus["peak_load"]) == (18, pytest.approx(100 * seconds, abs=1e-4))
    assert bus["max_fps"] == pytest.approx(1 / seconds, abs=0.1)
    assert bus["worst_case_fps"] == pytest.approx(400e3 / (24 * 9 + 2), abs=0.1)
    assert not bus["sampled"]


def test_a_long_show_is_sampled():
    chase = {"target": "all", "effect": "chase", "color": "gray", "step": 0.01, "duration": "10h"}
    [bus] = luxcue.Show(i2c_rig(("tlc59116", 0x60)), timeline=[chase]).plan()["buses"]
    assert bus["sampled"]
    assert bus["bytes_per_second"] == pytest.approx(4 * 100, rel=0.02)  # two neighbours, even round the end


def test_a_chain_pays_only_for_frames_that_change():
    rig = {
        "buses": {"wall": {"type": "spi", "device": "/dev/spidev91.0", "lat": 1, "sclk": 2, "sin": 3}},
        "devices": {"panel": {"type": "tlc59482", "bus": "wall", "count": 3}},
        "fixtures": {"all": {"device": "panel", "count": 48}},
    }
    plan = luxcue.Show(rig, timeline=[{"target": "all", "effect": "blink", "duration": 10}]).plan()
    assert plan["buses"][0]["bytes_per_second"] == 2 * 96
    assert plan["clips"][0]["reason"] == "this device has no timing of its own"


@pytest.fixture
def write_show(tmp_path):
    def write(*clips, **bus):
        path = tmp_path / "show.yaml"
        path.write_text(
            yaml.safe_dump({"rig": i2c_rig(*fourteen(), ("tca6507", 0x45), **bus), "timeline": clips})
        )
        return str(path)

    return write


def test_the_command_tells_reasons_and_remedies(write_show, capsys):
    path = write_show({"target": "f14[0]", "effect": "blink", "period": "600ms"})
    assert main(["plan", path]) == 0
    text = capsys.readouterr().out
    assert "d14: streamed, as 300 ms is 15% from the nearest code: use 256 ms or 384 ms" in text
    assert "one transaction with one STOP" in text
    assert main(["plan", path, "--json", "--from", "1", "--duration", "3"]) == 0
    assert json.loads(capsys.readouterr().out) == luxcue.load(path).plan(from_=1, duration=3)


@pytest.mark.parametrize("command", [["check"], ["play", "--sim", "--duration", "10ms"]])
@pytest.mark.parametrize(("clip", "warns"), [(BUSY, True), ({"target": "all", "effect": "breathe"}, False)])
def test_a_bus_that_cannot_carry_the_show_is_warned_of(write_show, capsys, command, clip, warns):
    assert main([*command, write_show(clip | {"duration": 2}, speed="100kHz")]) == 0
    assert ("bus 'main' carries this show's busiest frames at" in capsys.readouterr().err) == warns
