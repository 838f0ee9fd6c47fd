import struct

import numpy as np
import pytest

import luxcue
from luxcue.export.formats import writer_for
from luxcue.export.frames import Frames
from tests.support.network import network_rig
from tests.support.shows import prepared, strip
from tests.support.sound import tone, write_sound


def exported(show, path):
    with path.open("wb") as file:
        writer_for(path)(Frames(prepared(show), 0, show.duration), file)
    again = strip(5, "rgb", fps=show.fps)
    again.add("fseq", target="bar", file=path)
    return again


def test_an_export_reads_back_equal(tmp_path, caplog):
    show = strip(5, "rgb", fps=40)
    show.add("rainbow", target="bar", duration=2)
    again = exported(show, tmp_path / "a.fseq")
    data = (tmp_path / "a.fseq").read_bytes()
    assert struct.unpack_from("<4sHBBHIIBxBBB", data) == (b"PSEQ", 32, 0, 2, 32, 15, 80, 25, 0, 0, 0)
    assert len(data) == 32 + 15 * 80
    assert np.abs(np.array(list(again.frames())) - np.array(list(show.frames()))).max() <= 0.501 / 255
    assert not caplog.text


@pytest.mark.parametrize(("fps", "step_ms"), [(30, 33), (60, 17), (1, 255), (2000, 1)])
def test_an_odd_frame_time_is_told_of_and_keeps_the_length(tmp_path, caplog, fps, step_ms):
    show = strip(5, "rgb", fps=fps)
    show.add("solid", target="bar", at=4, duration=1)
    again = exported(show, tmp_path / "a.fseq")
    assert f"of {step_ms} ms" in caplog.text
    assert 5 <= again.duration < 5 + step_ms / 1000
    assert [again.render(t)[0] for t in (3.999, 4 + step_ms / 1000)] == [0, 1]


def test_a_16_bit_channel_takes_two_bytes_as_it_does_two_slots(tmp_path):
    show = luxcue.Show(network_rig("sacn", (2, 8), (2, 16), (1, 8)), fps=20, duration=0.1)
    show.add("solid", target="all", level=0x1234 / 0xFFFF)
    show.export(tmp_path / "a.fseq")
    data = (tmp_path / "a.fseq").read_bytes()
    assert struct.unpack_from("<I", data, 10) == (7,)
    assert data[32:] == bytes.fromhex("12 12 1234 1234 12") * 2


def test_an_export_names_the_shows_song(tmp_path):
    show = strip(5, "rgb", fps=40, audio=write_sound(tmp_path / "café.wav", tone(50, 1)))
    show.add("rainbow", target="bar")
    again = exported(show, tmp_path / "a.fseq")
    data = (tmp_path / "a.fseq").read_bytes()
    assert struct.unpack_from("<HxxH", data, 4) == (48, 32)
    assert data[32:48] == b"\x0e\0mf" + "café.wav".encode() + bytes(3)
    assert np.abs(np.array(list(again.frames())) - np.array(list(show.frames()))).max() <= 0.501 / 255


@pytest.mark.parametrize(("start", "is_named"), [(0.5, False), (1, True)])
def test_an_export_that_starts_part_way_through_the_song_does_not_name_it(tmp_path, caplog, start, is_named):
    show = strip(audio=write_sound(tmp_path / "song.wav", tone(50, 1)), loop=True)
    show.export(tmp_path / "a.fseq", from_=start)
    assert (b"song.wav" in (tmp_path / "a.fseq").read_bytes()) == is_named
    assert ("does not name the song" in caplog.text) != is_named
