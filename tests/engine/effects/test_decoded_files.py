"""Fonts and pictures as input files: when they are read, their limits, and the messages about them."""

import struct
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image, ImageFile

import luxcue
from luxcue import limits
from luxcue.loader.show import read_show_file
from luxcue.values.input_files import InputFiles
from tests.support.effect_bench import grid, kernel_of
from tests.support.shows import assert_mistakes, load_text
from tests.support.sign_files import bdf_text, outline_font_bytes, picture, png_bytes, save_animation

RIG = """\
rig:
  devices: {d: {type: virtual, channels: 36}}
  fixtures: {wall: {device: d, order: rgb, grid: 4x3, gamma: 1}}
"""
IMAGE, TEXT = (
    "{target: wall, effect: image, file: ^a.png}",
    "{target: wall, effect: text, text: T, font: ^a.bdf}",
)
each_kind = pytest.mark.parametrize(
    ("clip", "name"), [(IMAGE, "a.png"), (TEXT, "a.bdf")], ids=["image", "font"]
)


def show_of(*clips):
    return f"{RIG}timeline: [{', '.join(clips)}]\n"


def load(folder, *clips):
    return load_text(folder, show_of(*clips).replace("^", ""))


@pytest.fixture
def folder(tmp_path):
    picture("RRRR RRRR RRRR").save(tmp_path / "a.png")
    (tmp_path / "a.bdf").write_text(bdf_text())
    return tmp_path


@pytest.fixture
def decodes(monkeypatch):
    """A list that gets an item whenever Pillow decodes a frame."""
    calls, prepare = [], ImageFile.ImageFile.load_prepare
    monkeypatch.setattr(ImageFile.ImageFile, "load_prepare", lambda file: calls.append(1) or prepare(file))
    return calls


@each_kind
def test_the_file_is_watched_even_if_it_is_missing(folder, clip, name):
    assert folder / name in load(folder, clip)._model.files
    data = (folder / name).read_bytes()
    (folder / name).unlink()
    assert_mistakes(folder, show_of(clip), f"cannot read ...{name}: No such file")
    files = InputFiles()
    with pytest.raises(luxcue.InputError):
        read_show_file(folder / "show.yaml", files)
    assert not files.have_changed()
    (folder / name).write_bytes(data)
    assert files.have_changed()


def test_play_with_watch_reloads_when_a_picture_changes(folder):
    load(folder, IMAGE)
    command = [sys.executable, "-m", "luxcue", "play", folder / "show.yaml", "--sim", "--watch"]
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as player:
        try:
            assert "Playing" in player.stderr.readline()
            picture("G").save(folder / "new.png")
            (folder / "new.png").replace(folder / "a.png")
            assert "Reloaded" in player.stderr.readline()
        finally:
            player.terminate()


@each_kind
def test_an_export_is_never_written_over_the_file(folder, clip, name):
    before = (folder / name).read_bytes()
    (folder / "link.png").symlink_to(name)
    with pytest.raises(luxcue.InputError, match="one of this show's input files"):
        load(folder, clip).export(folder / "link.png", duration=1)
    assert (folder / "link.png").read_bytes() == before


@pytest.mark.parametrize(("clip", "key"), [(IMAGE, "file"), (TEXT, "font")])
def test_an_action_cannot_name_a_file(folder, clip, key):
    show = load_text(folder, f"{RIG}cues: {{sign: [{clip}]}}".replace("^", ""))
    action = luxcue.Action("set", cue="sign", parameter=key, value="a.png")
    with pytest.raises(luxcue.InputError, match="cannot be set while playing"):
        list(show.frames(actions=[action], duration=0.1))


def test_a_file_is_decoded_once_for_a_show_and_again_when_it_has_changed(folder, decodes):
    show = load(folder, IMAGE, IMAGE, IMAGE.replace("wall", "'wall[:2, :]', fit: cover"))
    show.add("image", target="wall", file="a.png")
    assert (len(decodes), show.render(0)[:3].tolist()) == (1, [1, 0, 0])
    picture("GGGG").save(folder / "a.png")
    show.add("image", target="wall", file="a.png", fit="stretch")
    assert (len(decodes), show.render(0)[:3].tolist()) == (2, [0, 1, 0])


@each_kind
def test_a_further_kernel_needs_no_file_and_no_more_memory(folder, clip, name, monkeypatch):
    [clip] = load(folder, clip)._model.items
    (folder / name).unlink()
    monkeypatch.setattr(limits, "DECODED_BYTES", 0)
    values = clip.effect.kernel(grid(4, 3), clip.arguments).values(12, 0)
    assert values[:4, 0].tolist() == [1, 1, 1, name == "a.png"]


@each_kind
@pytest.mark.parametrize("data", [b"", b"not what it should be"])
def test_a_file_of_another_kind_is_refused(folder, clip, name, data):
    (folder / name).write_bytes(data)
    message = "...a.png is not a PNG, JPEG" if name == "a.png" else "cannot read ...a.bdf as a font"
    assert_mistakes(folder, show_of(clip), message)


@pytest.mark.parametrize("kind", ["BMP", "TIFF", "EPS", "ICO"])
def test_other_picture_formats_are_not_opened(folder, kind):
    Image.new("RGB", (16, 16)).save(folder / "a.png", kind)
    assert_mistakes(folder, show_of(IMAGE), "...is not a PNG, JPEG, GIF or WebP picture")


def test_a_damaged_picture_is_decoded_once_and_reported_at_each_key(folder, decodes):
    noise = np.random.default_rng(0).bytes(3000)
    (folder / "a.png").write_bytes(png_bytes(1000, 1, 8, 2, [noise])[:2000])
    assert_mistakes(folder, show_of(IMAGE, IMAGE), "...a.png is damaged", "...a.png is damaged")
    assert len(decodes) == 1


@pytest.mark.parametrize("name", ["b.png", "b.gif", "b.webp", "b.jpg", "b.bdf", "b.ttf"])
def test_damage_anywhere_gives_a_picture_or_a_message(tmp_path, name):
    file, is_font = tmp_path / name, name in ("b.bdf", "b.ttf")
    if is_font:
        file.write_bytes(bdf_text().encode() if name == "b.bdf" else outline_font_bytes())
    elif name == "b.jpg":
        picture("RG BW").convert("RGB").save(file)
    else:
        save_animation(file, [picture("RG BW"), picture("K_ WR")], 50)
    whole = file.read_bytes()
    effect, keys = ("text", {"font": file, "text": "T0j"}) if is_font else ("image", {"file": file})

    @settings(derandomize=True, max_examples=60, deadline=None, database=None)
    @given(st.integers(0, len(whole) - 1), st.binary(min_size=1, max_size=3), st.booleans())
    def check(at, junk, is_cut):
        file.write_bytes(whole[:at] + junk + (b"" if is_cut else whole[at + len(junk) :]))
        try:
            assert kernel_of(effect, grid(8, 8), **keys).values(64, 0.07).max() <= 1
        except luxcue.InputError as error:
            assert name in str(error)  # noqa: PT017

    check()


@each_kind
def test_a_large_file_is_refused(folder, clip, name, monkeypatch):
    monkeypatch.setattr(limits, "IMAGE_BYTES" if name == "a.png" else "FONT_BYTES", 50)
    assert_mistakes(folder, show_of(clip), f"...{name} is over ... MB")


@pytest.mark.parametrize("side", [5001, 10_000, 100_000])
def test_too_many_pixels_are_refused_before_decoding(folder, side, decodes):
    (folder / "a.png").write_bytes(png_bytes(side, side, 8, 2, []))
    assert_mistakes(folder, show_of(IMAGE), "...a.png has over 25,000,000 pixels")
    assert not decodes


def test_a_gif_cannot_grow_past_the_limit_in_a_later_frame(folder):
    data = save_animation(folder / "a.png", [picture("R"), picture("G")], 50, format="GIF").read_bytes()
    before, _, after = data.rpartition(b"," + struct.pack("<4H", 0, 0, 1, 1))
    (folder / "a.png").write_bytes(before + b"," + struct.pack("<4H", 6000, 6000, 1, 1) + after)
    assert_mistakes(folder, show_of(IMAGE), "...a.png has over 25,000,000 pixels")


@pytest.mark.parametrize(
    ("limit", "value", "message"),
    [
        ("IMAGE_FRAMES", 2, "...has over 2 frames"),
        ("DECODED_BYTES", 100_000, "...need over 0.1 MB of memory"),
    ],
)
def test_a_long_animation_is_refused_before_decoding(folder, monkeypatch, decodes, limit, value, message):
    save_animation(folder / "a.png", [picture(art).resize((100, 100)) for art in "RGB"], 50)
    monkeypatch.setattr(limits, limit, value)
    assert_mistakes(folder, show_of(IMAGE), message)
    assert not decodes


def test_memory_is_counted_over_the_files_of_one_show(folder, monkeypatch):
    for name in ("a.png", "b.png"):
        Image.new("RGB", (100, 100)).save(folder / name)
    monkeypatch.setattr(limits, "DECODED_BYTES", 60_000)
    first, second = IMAGE.replace("^", ""), IMAGE.replace("a.png", "b.png")
    assert load(folder, first, first).channels == load(folder, second).channels
    assert_mistakes(folder, show_of(first, second), "with ...b.png, the show's fonts and pictures need over")


@pytest.mark.parametrize(("effect", "key", "name"), [("image", "file", "a.png"), ("text", "font", "a.bdf")])
def test_memory_is_counted_for_each_size_of_target(folder, monkeypatch, effect, key, name):
    monkeypatch.setattr(limits, "DECODED_BYTES", 4000)
    show = luxcue.Show(
        {
            "devices": {"d": {"type": "virtual", "channels": 200}},
            "fixtures": {"f": {"device": "d", "grid": "10x20"}},
        }
    )
    keys = {key: folder / name} | ({"text": "T"} if effect == "text" else {})
    show.add(effect, target="f", **keys)
    with pytest.raises(luxcue.InputError, match="of memory"):  # noqa: PT012
        for rows in range(10, 20):
            show.add(effect, target=f"f[:, :{rows}]", **keys)


@each_kind
def test_without_pillow_the_message_names_the_extra(folder, clip, name, monkeypatch):
    monkeypatch.setitem(sys.modules, "PIL.Image", None)
    assert_mistakes(folder, show_of(clip), f"reading {name} needs Pillow; ...[pictures]")


def test_text_and_digits_do_not_import_pillow(folder):
    load(folder, "{target: wall, effect: text, text: é}", "{target: wall, effect: digits, text: 1}")
    program = "import sys, luxcue; luxcue.load(sys.argv[1]).render(0); sys.exit('PIL' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program, Path(folder, "show.yaml")]).returncode == 0


def test_one_file_is_scaled_again_for_another_fit(folder):
    picture("RRRR").save(folder / "a.png")
    show = load(folder, IMAGE, IMAGE.replace("wall", "wall, at: 1s, fit: stretch"))
    assert [show.render(t).sum() for t in (0, 1)] == [4, 12]
