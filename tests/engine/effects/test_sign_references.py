"""`text`, `digits` and `image` against their references, on targets that are wired in any order."""

import math
from itertools import count

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from luxcue.effects.pixels import Geometry
from luxcue.values.color import Color
from tests.support import reference_signs
from tests.support.effect_bench import grid, kernel_of
from tests.support.shows import YEAR
from tests.support.sign_files import TINY_GLYPHS, bdf_text, levels_of, save_animation

seeded = settings(derandomize=True, max_examples=60, deadline=None, database=None)
colors = st.builds(Color, *[st.integers(0, 4).map(lambda quarters: quarters / 4)] * 3)
times = st.integers(0, 12_000).map(lambda ms: ms / 1000)
speeds = st.sampled_from([0.5, 1, 7, 10, 12.5, 100])
texts = st.text(list(TINY_GLYPHS), max_size=12)


def shuffled(size, seed):
    places = grid(*size).pixels
    return Geometry(np.random.default_rng(seed).permutation(np.column_stack([places.x, places.y])))


sizes = st.sampled_from([(1, 1), (1, 5), (7, 1), (2, 2), (5, 3), (8, 8), (16, 4), (45, 13), (600, 1)])
targets = st.builds(shuffled, sizes, st.integers(0, 9))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("signs")
    (folder / "tiny.bdf").write_text(bdf_text())
    return folder


def line_of(text, rows):
    """In the tiny font, whose 1 is a column narrower than its other digits, and so is widened."""
    glyphs = [levels_of("#.. #.. ..." if each == "1" else TINY_GLYPHS[each]) for each in text]
    scale = max(rows // 3, 1)
    return np.kron(np.hstack([np.zeros((3, 0)), *glyphs]), np.ones((scale, scale)))


@seeded
@given(target=targets, first=texts, text=texts, color=colors, speed=speeds, t=times)
def test_text_matches_its_reference_as_built_and_as_set(folder, target, first, text, color, speed, t):
    keys = {"text": text, "color": color, "speed": float(speed)}
    built = kernel_of("text", target, font=folder / "tiny.bdf", **keys)
    changed = kernel_of("text", target, font=folder / "tiny.bdf", text=first)
    for name, value in keys.items():
        changed.set(name, value)
    for time in (t, t + YEAR):
        expected = reference_signs.text(
            time, target.pixels, line_of(text, target.pixels.height), color, speed
        )
        assert np.abs(built.values(len(target), time) - expected).max() < 1e-6
        assert np.abs(changed.values(len(target), time) - expected).max() < 1e-6


@seeded
@given(
    size=st.sampled_from([(1, 1), (2, 3), (4, 1), (5, 3), (9, 6)]),
    text=st.text("  --Tj", max_size=12),
    speed=speeds,
    t=times | times.map(YEAR.__add__),
)
def test_text_is_steady_until_exactly_its_next_change(folder, size, text, speed, t):
    target = grid(*size)

    def expected(time):
        return reference_signs.text(time, target.pixels, line_of(text, size[1]), (1, 1, 1), speed)

    step, now = math.floor((t + 1e-7) * speed), expected(t)
    later = (each / speed for each in range(step + 1, step + 110))  # longer than any pass
    change = next((time for time in later if (expected(time) != now).any()), math.inf)
    kernel = kernel_of("text", target, font=folder / "tiny.bdf", text=text, speed=speed)
    assert kernel.steady_until(t, math.inf) == pytest.approx(change, rel=0, abs=1e-7)


@seeded
@given(
    pixels=st.sampled_from([1, 7, 8, 30, 32, 56, 520, 1030]),
    characters=st.lists(st.tuples(st.sampled_from("0123456789AbCdEF-"), st.booleans()), max_size=6),
    segments=(st.permutations("abcdefg.") | st.permutations("abcdefg")).map("".join),
    color=colors,
    t=times,
)
def test_digits_match_their_reference_as_built_and_as_set(pixels, characters, segments, color, t):
    characters = [(character, has_point and "." in segments) for character, has_point in characters]
    text = "".join(character + "." * has_point for character, has_point in characters)
    keys = {"text": text, "color": color, "segments": segments}
    changed = kernel_of("digits", grid(pixels), text="8.8")
    for name, value in keys.items():
        changed.set(name, value)
    expected = reference_signs.digits(pixels, characters, color, segments)
    for kernel in (kernel_of("digits", grid(pixels), **keys), changed):
        assert np.abs(kernel.values(pixels, t) - expected).max() < 1e-6
        assert np.abs(kernel.values(pixels, t + YEAR) - expected).max() < 1e-6


_file_numbers = count()


@seeded
@given(
    target=targets,
    # With a power of two, no pixel's centre lies on the edge of a cell, where rounding would choose the side.
    size=st.tuples(*[st.sampled_from([1, 2, 4, 8, 32])] * 2),
    milliseconds=st.lists(st.integers(1, 900), min_size=1, max_size=5),
    fit=st.sampled_from(["contain", "cover", "stretch", "none"]),
    seed=st.integers(0, 99),
    t=times,
)
def test_image_matches_its_reference(folder, target, size, milliseconds, fit, seed, t):
    frames = np.random.default_rng(seed).integers(0, 256, (len(milliseconds), *size, 4), np.uint8)
    file = folder / f"{next(_file_numbers)}.png"
    save_animation(file, list(map(Image.fromarray, frames)), milliseconds)
    kernel = kernel_of("image", target, file=file, fit=fit)
    for time in (t, t + YEAR):
        values, opacities = kernel.values(len(target), time), kernel.opacities(len(target))[:, None]
        expected = reference_signs.image(time, target.pixels, frames / 255, milliseconds, fit)
        # Scaling rounds to 8 bits four times.
        assert np.abs(np.hstack([values * opacities, opacities]) - expected).max() < 2.5 / 255
