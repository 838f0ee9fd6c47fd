"""The `image` effect: fitting, transparency, file formats and animation."""

import math
import struct

import numpy as np
import pytest
from PIL import Image

import luxcue
from luxcue.effects.pixels import Geometry
from luxcue.effects.shapes import Steady
from tests.support.effect_bench import grid, kernel_of
from tests.support.shows import YEAR, rig_of
from tests.support.sign_files import color_art_of, picture, png_bytes, save_animation


@pytest.fixture
def saved(tmp_path):
    def saved(image, name="a.png", **options):
        image.save(tmp_path / name, **options)
        return tmp_path / name

    return saved


def shown(file, columns, rows=1, t=0.0, **keys):
    return " ".join(
        color_art_of(kernel_of("image", grid(columns, rows), file=file, **keys), columns, rows, t)
    )


@pytest.mark.parametrize(
    ("keys", "size", "art"),
    [
        ({}, (4, 2), "RGBW WBGR"),
        ({}, (4, 4), "____ RGBW WBGR ____"),
        ({}, (9, 4), "RRGGBBWW_ RRGGBBWW_ WWBBGGRR_ WWBBGGRR_"),
        ({"fit": "cover"}, (4, 4), "GGBB GGBB BBGG BBGG"),
        ({"fit": "Stretch"}, (4, 4), "RGBW RGBW WBGR WBGR"),
        ({"fit": "none"}, (6, 4), "______ _RGBW_ _WBGR_ ______"),
        ({"fit": "none"}, (2, 2), "GB BG"),
    ],
)
def test_each_fit(saved, keys, size, art):
    file = saved(picture("RGBW WBGR"))
    assert shown(file, *size, **keys) == art
    kernel = kernel_of("image", grid(*size), file=file, **keys)
    assert kernel.has_transparency == ("_" in art)
    assert kernel.shape == (None if "_" in art else Steady())
    assert kernel.steady_until(1, math.inf) == math.inf


def test_transparent_pixels_that_are_cut_off_do_not_count(saved):
    assert kernel_of("image", grid(2), file=saved(picture("_RG_")), fit="none").shape == Steady()


def test_pixel_art_is_exact_at_any_opacity(saved):
    cells = np.random.default_rng(1).integers(1, 256, (30, 40, 4), np.uint8)
    kernel = kernel_of("image", grid(40, 30), file=saved(Image.fromarray(cells)))
    found = np.column_stack([kernel.values(1200, 0), kernel.opacities(1200)])
    assert np.abs(found - cells.reshape(-1, 4) / 255).max() < 1e-6


def test_a_transparent_pixel_gives_no_colour_when_the_picture_is_reduced(saved):
    red_and_clear_green = Image.fromarray(np.array([[[255, 0, 0, 255], [0, 255, 0, 0]]], np.uint8))
    kernel = kernel_of("image", grid(1), file=saved(red_and_clear_green))
    assert [*kernel.values(1, 0)[0], *kernel.opacities(1)] == pytest.approx([1, 0, 0, 0.5], abs=1 / 255)


def test_the_layer_below_shows_through_on_a_slice_of_any_wiring(saved):
    show = luxcue.Show(
        rig_of(18, wall={"grid": "3x2", "order": "rgb", "wiring": "columns", "serpentine": True})
    )
    show.add("solid", target="wall", color="blue")
    show.add("image", target="wall[1:, :]", file=saved(picture("R_ KG")))
    assert show.render(0).reshape(6, 3).tolist() == [
        [0, 0, 1],
        [0, 0, 1],
        [0, 0, 0],
        [1, 0, 0],
        [0, 0, 1],
        [0, 1, 0],
    ]


def test_scattered_pixels_need_no_memory_for_the_cells_between_them(saved):
    diagonal = Geometry(np.column_stack([np.arange(200_000.0)] * 2))
    values = kernel_of("image", diagonal, file=saved(picture("RG GB"))).values(200_000, 0)
    assert values[[0, 99_999, 100_000, -1]].tolist() == [[1, 0, 0], [1, 0, 0], [0, 0, 1], [0, 0, 1]]


@pytest.mark.parametrize(("name", "options"), [("a.png", {}), ("a.gif", {}), ("a.webp", {"lossless": True})])
def test_formats_with_transparency(saved, name, options):
    assert shown(saved(picture("R_ KW"), name, **options), 2, 2) == "R_ KW"


@pytest.mark.parametrize("mode", ["RGB", "L", "CMYK"])
def test_jpeg(saved, mode):
    file = saved(Image.new("RGB", (16, 16), (102, 102, 102)).convert(mode), "a.jpg", quality=95)
    assert kernel_of("image", grid(1), file=file).values(1, 0)[0] == pytest.approx([0.4] * 3, abs=0.01)


def test_the_second_picture_in_a_cameras_jpeg_is_not_a_frame(saved):
    first, second = (Image.new("RGB", (8, 8), color) for color in ("white", "black"))
    file = saved(first, "a.jpg", format="MPO", save_all=True, append_images=[second])
    assert shown(file, 1, t=0.15) == "W"


def test_a_palette_with_a_transparent_entry(saved):
    image = Image.frombytes("P", (3, 1), bytes([2, 0, 1]))
    image.putpalette([255, 0, 0, 0, 255, 0, 0, 0, 255])
    assert shown(saved(image, transparency=1), 3) == "BR_"


@pytest.mark.parametrize(
    ("bit_depth", "color_type", "row", "transparent", "grey", "opacities"),
    [
        (1, 0, b"\x40", b"", [0, 1, 0], [1, 1, 1]),
        (2, 0, b"\x6c", b"\0\2", [1 / 3, 0, 1], [1, 0, 1]),
        (8, 0, b"\x33\x66\xff", b"\0\x66", [0.2, 0, 1], [1, 0, 1]),
        (8, 4, b"\x33\xff\x66\x33\xff\xff", b"", [0.2, 0.4, 1], [1, 0.2, 1]),
        (16, 0, struct.pack(">3H", 0x3333, 0x00FF, 0xFFFF), b"", [0.2, 0, 1], [1, 1, 1]),
        (16, 0, struct.pack(">3H", 0x3333, 0x6666, 0xFFFF), b"\x66\x66", [0.2, 0, 1], [1, 0, 1]),
        (16, 2, b"\x33" * 6 + b"\x66\x01" * 3 + b"\xff" * 6, b"\x66\x01" * 3, [0.2, 0, 1], [1, 0, 1]),
        (16, 4, struct.pack(">6H", 0x3333, 0xFFFF, 0x6666, 0x3333, 0, 0), b"", [0.2, 0.4, 0], [1, 0.2, 0]),
    ],
)
def test_png_at_each_bit_depth(tmp_path, bit_depth, color_type, row, transparent, grey, opacities):
    (tmp_path / "a.png").write_bytes(png_bytes(3, 1, bit_depth, color_type, [row], transparent))
    kernel = kernel_of("image", grid(3), file=tmp_path / "a.png")
    assert kernel.values(3, 0) == pytest.approx(np.outer(grey, [1, 1, 1]), abs=1 / 255)
    assert kernel.opacities(3) == pytest.approx(opacities, abs=1 / 255)


@pytest.mark.parametrize(
    ("orientation", "art"),
    [(1, "RGB KKW"), (2, "BGR WKK"), (3, "WKK BGR"), (6, "KR KG WB"), (8, "BW GK RK"), (99, "RGB KKW")],
)
def test_exif_orientation(saved, orientation, art):
    exif = Image.Exif()
    exif[0x0112] = orientation
    assert shown(saved(picture("RGB KKW"), exif=exif), len(art.split()[0]), len(art.split())) == art


def test_exif_orientation_of_a_jpeg(saved):
    exif = Image.Exif()
    exif[0x0112] = 6
    file = saved(picture("WK").resize((16, 8), Image.Resampling.NEAREST).convert("L"), "a.jpg", exif=exif)
    assert shown(file, 1, 2) == "W K"


@pytest.mark.parametrize(
    ("name", "options"), [("a.gif", {"disposal": 2}), ("a.png", {}), ("a.webp", {"lossless": True})]
)
@pytest.mark.parametrize("start", [0, 0.6, YEAR])
def test_an_animation_loops_with_its_own_frame_times(tmp_path, name, options, start):
    frames = [picture(art) for art in ("R_", "_G", "BB")]
    file = save_animation(tmp_path / name, frames, [100, 200, 300], loop=1, **options)
    kernel, times = kernel_of("image", grid(2), file=file), [0, 0.099, 0.1, 0.299, 0.3, 0.599]
    assert [color_art_of(kernel, 2, 1, start + t)[0] for t in times] == ["R_", "R_", "_G", "_G", "BB", "BB"]
    ends = [kernel.steady_until(start + t, math.inf) - start for t in times]
    assert ends == pytest.approx([0.1, 0.1, 0.3, 0.3, 0.6, 0.6], abs=1e-7)
    assert kernel.shape is None


def test_a_frame_with_no_time_lasts_a_tenth_of_a_second(tmp_path):
    file = save_animation(tmp_path / "a.gif", [picture("R"), picture("G")], 0)
    assert [shown(file, 1, t=t) for t in (0.09, 0.1, 0.2)] == ["R", "G", "R"]


def test_an_apngs_still_for_old_programs_is_left_out(tmp_path):
    file = save_animation(tmp_path / "a.png", [picture(art) for art in "WRG"], 100, default_image=True)
    assert [shown(file, 1, t=t) for t in (0, 0.1, 0.2)] == ["R", "G", "R"]


def test_frames_that_are_the_same_on_the_target_are_one_steady_picture(tmp_path):
    file = save_animation(tmp_path / "a.png", [picture(art) for art in ("KRK", "WRK", "KGK", "KRW")], 100)
    kernel = kernel_of("image", grid(1), file=file, fit="none")
    assert [kernel.steady_until(t, math.inf) for t in (0, 0.2, 0.3)] == pytest.approx([0.2, 0.3, 0.6])
    save_animation(file, [picture("KRK"), picture("WRK")], 100)
    assert kernel_of("image", grid(1), file=file, fit="none").shape == Steady()
