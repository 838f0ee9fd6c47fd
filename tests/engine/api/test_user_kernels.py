"""The kernels of users' functions change in place, as built-in ones do."""

import numpy as np
import pytest

import luxcue
from luxcue import Color
from luxcue.effects.shapes import Pulse
from luxcue.values.node import Node
from tests.support.shows import strip

pytestmark = pytest.mark.usefixtures("own_effects")


def kernel_of(function, **parameters):
    """A kernel of the clip's, and the clip."""
    show = strip(1, "rgb")
    show.add(luxcue.effect(function), target="bar", **parameters)
    [clip] = show._model.clips
    return clip.effect.kernel(clip.target.geometry, clip.arguments), clip


def color_at(kernel, t):
    return pytest.approx(kernel.values(1, t)[0].tolist(), abs=1e-6)


def tinted(t, pixels, *, color: Color = "red", gain: float = 1):
    return np.multiply(color, gain)


def test_set_changes_one_kernel_alone():
    kernel, clip = kernel_of(tinted)
    kernel.set("gain", 0.5)
    kernel.set("color", Color(0, 1, 1))
    assert color_at(kernel, 0) == [0, 0.5, 0.5]
    assert color_at(clip.kernel, 0) == [1, 0, 0]
    assert clip.arguments == {"color": (1, 0, 0), "gain": 1}
    assert not kernel.has_state


def one_time(t, pixels, *, cycle: luxcue.Time | None = 2, label: str = "a"):
    return [t / (cycle or 100)] * 3


def two_times(t, pixels, *, period: luxcue.Time = 2, tail: luxcue.Time = 2, step: str = "a"): ...


@pytest.mark.parametrize(
    ("function", "given", "name", "value", "expected"),
    [
        (one_time, {}, "cycle", 8.0, 4),
        (one_time, {}, "cycle", 0.0, 1),
        (one_time, {}, "cycle", None, 1),
        (one_time, {"cycle": 0}, "cycle", 8.0, 1),
        (one_time, {"cycle": None}, "cycle", 8.0, 1),
        (one_time, {}, "label", "b", 1),
        (two_times, {}, "period", 1.0, 0.5),
        (two_times, {}, "tail", 1.0, 1),
        (two_times, {}, "step", "b", 1),
    ],
)
def test_retime_scales_the_time_only_for_a_period(function, given, name, value, expected):
    assert kernel_of(function, **given)[0].retime(1, name, value) == expected


def test_retime_also_sets_the_value():
    kernel, _ = kernel_of(one_time)
    assert color_at(kernel, kernel.retime(1, "cycle", 8.0)) == [0.5] * 3


def beacon(*, color: Color = "red", beat: luxcue.Time = 1, power: float = 1, curve: str | None = None):
    peak = Color(*(part / power for part in color))
    return luxcue.Envelope(peak, rise=beat, fall=2 * beat, rest=beat, rest2=3 * beat, curve=curve)


def test_an_envelope_follows_set_without_parsing(monkeypatch):
    kernel, clip = kernel_of(beacon)
    assert kernel.shape == Pulse((1, 0, 0), 1, 0, 2, 1, 3, None)
    monkeypatch.delattr(Node, "parse")
    kernel.set("beat", 2.0)
    kernel.set("color", Color(0, 1, 0))
    assert kernel.shape == Pulse((0, 1, 0), 2, 0, 4, 2, 6, None)
    assert color_at(kernel, 0.5) == [0, 0.25, 0]
    assert clip.kernel.shape.rise == 1


def test_an_envelope_may_change_its_text():
    def named(*, name: str = "red", curve: str = "linear", rise: float = 1, hold: float = 0):
        return luxcue.Envelope(name, rise=rise, hold=hold, curve=curve)

    kernel, _ = kernel_of(named)
    assert kernel.shape.curve == "linear"
    kernel.set("name", "blue")
    kernel.set("rise", 2.0)
    kernel.set("hold", -1.0)
    assert kernel.shape == Pulse((0, 0, 1), 2, 0, 0, 0, 0, "linear")
    kernel.set("hold", 0.0)
    assert color_at(kernel, 1) == [0, 0, 0.5]
    assert kernel.shape.curve == "linear"
    kernel.set("curve", "ease-in")
    assert kernel.shape == Pulse((0, 0, 1), 2, 0, 0, 0, 0, "ease-in")


@pytest.mark.parametrize(
    ("name", "value"),
    [("power", 0.0), ("power", 0.5), ("beat", 0.0), ("beat", -1.0), ("beat", np.nan), ("curve", "wobbly")],
)
def test_an_envelope_that_fails_stays_as_it_was_and_can_recover(name, value):
    kernel, clip = kernel_of(beacon)
    kernel.set(name, value)
    assert kernel.shape == clip.kernel.shape
    kernel.set("color", Color(0, 0, 1))
    kernel.set(name, clip.arguments[name])
    assert color_at(kernel, 1) == [0, 0, 1]


def test_an_envelope_keeps_its_phase_through_retime():
    kernel, _ = kernel_of(beacon)
    assert kernel.retime(2.5, "beat", 2.0) == pytest.approx(5)
    assert color_at(kernel, 5) == [0.25, 0, 0]
