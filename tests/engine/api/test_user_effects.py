import functools
import math

import numpy as np
import pytest

import luxcue
from luxcue.effects import registry
from luxcue.loader.plugins import load_plugins
from tests.support.shows import RIG, YEAR, levels, load_text, problems_of, strip

PLUGIN = """\
import numpy as np
import luxcue

@luxcue.effect
def dim(t, pixels, *, amount: float = 0.5):
    return np.full(3, amount)
"""


@pytest.fixture(autouse=True)
def _forget_own_effects(monkeypatch):
    monkeypatch.setattr(registry, "_from_users", {})


def playing(effect, count=2, order="rgb", **keys):
    show = strip(count, order)
    show.add(effect, target="bar", **keys)
    return show


def returning(picture):
    @luxcue.effect
    def fixed(t, pixels):
        return picture

    return playing(fixed)


def test_an_effect_gets_its_clips_time_and_its_targets_pixels():
    @luxcue.effect
    def ramp(t: float, pixels: luxcue.Pixels, *, color: luxcue.Color):
        return np.outer(pixels.x * t, color)

    light = playing(ramp(color="yellow"), 1025, at=YEAR).render(YEAR + 0.5)
    np.testing.assert_array_equal(light.reshape(-1, 3), np.outer(np.arange(1025) / 2048, [1, 1, 0]))


@pytest.mark.parametrize(
    ("picture", "light"),
    [
        ((1, 0.5, 0), [1, 0.5, 0, 1, 0.5, 0]),
        ([[0, 0, 1], [1, 0, 0]], [0, 0, 1, 1, 0, 0]),
        (np.array([[True, False]] * 3).T, [1, 1, 1, 0, 0, 0]),
        ([0.25, 1], [0.25, 0.25, 0.25, 1, 1, 1]),
        ([[0.25], [2]], [0.25, 0.25, 0.25, 1, 1, 1]),
        ([[2, -1, 0.5], [math.inf, -math.inf, 0]], [1, 0, 0.5, 1, 0, 0]),
    ],
)
def test_any_array_of_numbers_will_do_and_is_clamped(picture, light):
    assert returning(picture).render(0).tolist() == light


@pytest.mark.parametrize(
    ("picture", "message"),
    [
        (None, "returned nothing; return numbers in shape"),
        (0.5, r"returned shape \(\)"),
        (np.zeros((3, 2)), r"returned shape \(3, 2\); return numbers in shape \(2, 3\), or \(3,\)"),
        (np.zeros(4), r"returned shape \(4,\); .*, or \(2,\) for one value a pixel"),
        ([[0, 0, 0], [0]], "returned rows of unequal length"),
        ("red", "returned values that are not real numbers"),
        ([1j, 0, 0], "returned values that are not real numbers"),
        ([[0, 0, 0], [0, 0, math.nan]], "returned NaN at t = 2 s"),
    ],
)
def test_what_is_not_a_picture_is_an_effect_error(picture, message):
    with pytest.raises(luxcue.EffectError, match=rf"test_user_effects.py:\d+:1: effect 'fixed' {message}"):
        returning(picture).render(2)


def test_three_values_are_one_colour_even_on_three_pixels():
    @luxcue.effect
    def three(t, pixels, *, as_column: bool):
        return np.reshape([1, 0.5, 0], (3, 1) if as_column else 3)

    assert playing(three(as_column=False), 3).render(0).tolist() == [1, 0.5, 0] * 3
    assert playing(three(as_column=True), 3).render(0).tolist() == [1, 1, 1, 0.5, 0.5, 0.5, 0, 0, 0]


def test_a_parameter_may_be_named_stagger():
    @luxcue.effect
    def offset(t, pixels, *, stagger: float = 0):
        return [stagger] * 3

    assert levels(playing("offset", stagger=0.25), 0) == [0.25]


def test_an_exception_names_its_line_and_spoils_only_its_frame():
    def inverse(t, pixels):
        return [1 / t] * 3

    show = playing(luxcue.effect(inverse))
    with pytest.raises(luxcue.EffectError, match="raised ZeroDivisionError") as caught:
        show.render(0)
    assert str(caught.value).startswith(
        f"{__file__}:{inverse.__code__.co_firstlineno + 1}:1: effect 'inverse'"
    )
    assert isinstance(caught.value.__cause__, ZeroDivisionError)
    assert levels(show, 2) == [0.5]


def test_an_effect_cannot_move_the_pixels_that_others_share():
    @luxcue.effect
    def shift(t, pixels):
        pixels.x[:] += t

    with pytest.raises(luxcue.EffectError, match="read-only"):
        playing(shift).render(1)


def no_star(t, pixels, speed=1): ...
def no_pixels(t, *, speed=1): ...
def loose(t, **keys): ...
def takes_level(t, pixels, *, level=1): ...
def takes_fadein(t, pixels, *, fadein=1): ...
def two_spellings(t, pixels, *, color=1, colour=1): ...


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (no_star, "define it as no_star(t, pixels, *, ...)"),
        (no_pixels, "has the wrong arguments"),
        (loose, "has the wrong arguments"),
        (takes_level, "'level', which is a key of every clip; rename it"),
        (takes_fadein, "'fadein', which is a key of every clip"),
        (two_spellings, "'colour', which is the same as 'color' in a show"),
        (lambda t, pixels: 0, "an effect needs a name"),
        ("name", "is not a function; put a bare @luxcue.effect above a `def`"),
        (functools.partial(no_star, speed=2), "is not a function"),
    ],
)
def test_a_bad_signature_is_refused(function, message):
    assert message in problems_of(luxcue.effect, function)[0]


def test_a_function_that_lacks_the_decorator_is_told_so():
    assert "put @luxcue.effect above its `def`" in problems_of(playing, no_star)[0]


def test_a_users_effect_hides_a_built_in_one():
    @luxcue.effect
    def solid(t, pixels):
        return [0.25] * 3

    assert levels(playing("solid"), 0) == [0.25]


def test_a_plugins_effects_can_be_named_in_a_file(tmp_path):
    text = RIG + "timeline: [{target: bar, effect: Dim, amount: .25}]"
    assert "--plugin FILE.py" in problems_of(load_text, tmp_path, text)[0]
    (tmp_path / "mine.py").write_text(PLUGIN)
    load_plugins([tmp_path / "mine.py"])
    assert levels(load_text(tmp_path, text), 0) == [0.25]


@pytest.mark.parametrize(
    ("source", "problem"),
    [
        ("x = 1\ndef f(:\n", "2:7: invalid syntax"),
        ("\nimport absent_module", "2:1: the plugin failed to load: ModuleNotFoundError"),
        ("raise SystemExit(3)", "1:1: the plugin failed to load: SystemExit(3)"),
        (PLUGIN.replace("*, ", ""), "4:1: the plugin failed to load: effect 'dim' has the wrong arguments"),
    ],
)
def test_a_faulty_plugin_is_reported_at_its_line(tmp_path, source, problem):
    (tmp_path / "mine.py").write_text(source)
    assert problems_of(load_plugins, [tmp_path / "mine.py"])[0].startswith(
        f"{tmp_path / 'mine.py'}:{problem}"
    )


def test_a_missing_plugin_is_reported(tmp_path):
    assert "there is no plugin file" in problems_of(load_plugins, [tmp_path / "absent.py"])[0]


@pytest.fixture
def _installed(tmp_path, monkeypatch):
    """A package with one entry point that is broken and one that defines `dim`."""
    module = f"pack_{tmp_path.name}"
    (tmp_path / f"{module}.py").write_text(PLUGIN)
    (info := tmp_path / "pack-1.dist-info").mkdir()
    (info / "METADATA").write_text("Name: pack\nVersion: 1\n")
    (info / "entry_points.txt").write_text(f"[luxcue.effects]\nbroken = absent_module\npack = {module}\n")
    monkeypatch.syspath_prepend(tmp_path)
    registry._load.cache_clear()


@pytest.mark.usefixtures("_installed")
def test_installed_effects_are_found_although_another_package_is_broken(caplog):
    assert levels(playing("dim"), 0) == [0.5]
    assert "absent_module cannot be loaded" in caplog.text


@pytest.mark.usefixtures("_installed")
def test_a_programs_own_effect_hides_an_installed_one():
    @luxcue.effect
    def dim(t, pixels):
        return [0.25] * 3

    assert levels(playing("dim"), 0) == [0.25]
