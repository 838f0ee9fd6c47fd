import pytest
from pytest import approx

from tests.support.live_shows import live_show, solid
from tests.support.midi_bench import midi_desk

GO, STOP, RESUME, ALL_OFF, RESTORE, GO_OFF = 0x01, 0x02, 0x03, 0x08, 0x09, 0x0B


def msc(command, *fields, device=5, kind=0x01):
    return bytes([0xF0, 0x7F, device, 0x02, kind, command, *"\0".join(fields).encode(), 0xF7]).hex(" ")


@pytest.fixture
def desk():
    cues = {name: [solid(target=f"bar[{pixel}]")] for pixel, name in enumerate("abc")}
    lists = {"main": ["a", {"cue": "b", "number": 2.5, "fade": 2}], "side": ["c"]}
    with midi_desk(live_show(cues=cues, cuelists=lists, midi={"device_id": 5})) as desk:
        yield desk


def test_go_with_and_without_a_number_and_a_list(desk):
    desk.send(msc(GO))
    assert desk.player.steps == {"main": 1, "side": None}
    desk.send(msc(GO, "2.50"), msc(GO, "1", "2", "9"))
    assert desk.player.steps == {"main": 2.5, "side": 1}
    desk.send(msc(GO_OFF, "1", "side"))
    assert desk.player.steps == {"main": 2.5, "side": None}


def test_stop_holds_a_fade_until_resume(desk):
    desk.send(msc(GO, "2.5"))
    desk.send(msc(STOP), at=0.5)
    assert desk.send(msc(RESUME), at=5)[1] == approx(0.25)
    assert desk.wait_until(5.5)[1] == approx(0.5)


@pytest.mark.parametrize("ending", [msc(RESTORE), msc(GO, "1")])
def test_all_off_is_dark_until_restore_or_go(desk, ending):
    assert desk.send(msc(GO), msc(ALL_OFF))[0] == 0
    assert desk.send(ending)[0] == 1


def test_only_lighting_commands_to_this_device_or_to_all_are_obeyed(desk):
    desk.send(msc(GO, device=6), msc(GO, kind=0x10), "f0 7f 05 02 01 f7", "f0 f7")
    assert desk.actions == []
    assert desk.send(msc(GO, device=0x7F, kind=0x7F))[0] == 1
