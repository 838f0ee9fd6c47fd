import pytest
from pytest import approx

from tests.support.live_shows import live_show, solid
from tests.support.midi_bench import midi_bench

GO, STOP, RESUME, ALL_OFF, RESTORE, GO_OFF = 0x01, 0x02, 0x03, 0x08, 0x09, 0x0B


def msc(command, *fields, device=5, kind=0x01):
    return bytes([0xF0, 0x7F, device, 0x02, kind, command, *"\0".join(fields).encode(), 0xF7]).hex(" ")


@pytest.fixture
def bench():
    cues = {name: [solid(target=f"bar[{pixel}]")] for pixel, name in enumerate("abc")}
    lists = {"main": ["a", {"cue": "b", "number": 2.5, "fade": 2}], "side": ["c"]}
    with midi_bench(live_show(cues=cues, cuelists=lists, midi={"device_id": 5})) as bench:
        yield bench


def test_go_with_and_without_a_number_and_a_list(bench):
    bench.send(msc(GO))
    assert bench.player.steps == {"main": 1, "side": None}
    bench.send(msc(GO, "2.50"), msc(GO, "1", "2", "9"))
    assert bench.player.steps == {"main": 2.5, "side": 1}
    bench.send(msc(GO_OFF, "1", "side"))
    assert bench.player.steps == {"main": 2.5, "side": None}


def test_stop_holds_a_fade_until_resume(bench):
    bench.send(msc(GO, "2.5"))
    bench.send(msc(STOP), at=0.5)
    assert bench.send(msc(RESUME), at=5)[1] == approx(0.25)
    assert bench.wait_until(5.5)[1] == approx(0.5)


@pytest.mark.parametrize("ending", [msc(RESTORE), msc(GO, "1")])
def test_all_off_is_dark_until_restore_or_go(bench, ending):
    assert bench.send(msc(GO), msc(ALL_OFF))[0] == 0
    assert bench.send(ending)[0] == 1


def test_only_lighting_commands_to_this_device_or_to_all_are_obeyed(bench):
    bench.send(msc(GO, device=6), msc(GO, kind=0x10), "f0 7f 05 02 01 f7", "f0 f7")
    assert bench.actions == []
    assert bench.send(msc(GO, device=0x7F, kind=0x7F))[0] == 1
