import dataclasses
import json
import weakref

import numpy as np
import pytest

import luxcue
from luxcue import Action
from luxcue.cli import main
from luxcue.effects import registry
from luxcue.effects.effect import Effect
from luxcue.loader.plugins import load_plugins
from tests.support.live_shows import perform
from tests.support.shows import RIG, levels, load_text, prepared, problems_of, strip
from tests.support.simulation import simulate

pytestmark = pytest.mark.usefixtures("own_effects")

PLUGIN = '''\
from __future__ import annotations
from dataclasses import KW_ONLY, dataclass, field
import luxcue

@luxcue.effect
@dataclass
class FillUp:
    """Gets brighter."""

    pixels: luxcue.Pixels
    _: KW_ONLY
    takes: luxcue.Time = "4s"
    filled: float = field(default=0.0, init=False)

    def __call__(self, t: float, dt: float) -> list[float]:
        self.filled += dt / self.takes
        return [self.filled] * len(self.pixels)
'''


@pytest.fixture
def instances():
    """Defines the effect `Counter`, whose light is `gain` times a hundredth of the number of its calls."""
    made = []

    @luxcue.effect
    class Counter:
        def __init__(self, pixels, *, gain: float = 1, period: luxcue.Time = 1):
            self.gain, self.calls = gain, []
            made.append(self)

        def __call__(self, t, dt):
            self.calls.append((t, dt))
            return [self.gain * len(self.calls) / 100] * 3

    return made


def playing(effect, **keys):
    show = strip(**keys)
    show.add(effect, target="bar")
    return show


def new_kernel(effect):
    [clip] = playing(effect)._model.clips
    return clip.effect.kernel(clip.target.geometry, clip.arguments)


def counts(kernel, *times):
    return [round(float(kernel.values(1, t)[0, 0]) * 100) for t in times]


def test_the_instance_is_made_at_the_first_frame_and_gets_each_step(instances):
    kernel = new_kernel("counter")
    assert (kernel.has_state, instances) == (True, [])
    assert counts(kernel, 3, 3.5, 5) == [1, 2, 3]
    assert [each.calls for each in instances] == [[(3, 0), (3.5, 0.5), (5, 1.5)]]


def test_a_recent_time_gets_the_picture_that_showed_then(instances):
    kernel = new_kernel("counter")
    assert counts(kernel, 0, 0.1, 0.2, 0.2, 0.2 + 1e-9, 0.15, 0.1, 0.05, 0.3) == [1, 2, 3, 3, 3, 2, 2, 1, 4]
    assert len(instances) == 1


def test_at_a_low_frame_rate_the_frame_before_is_still_kept(instances):
    assert counts(new_kernel("counter"), 0, 1, 2, 1.95, 1, 3) == [1, 2, 3, 2, 2, 4]


@pytest.mark.parametrize("times", [(1, 1.1, 0.99), (0, 1, 2, 1.5), (0, 1, 2, 0)])
def test_going_further_back_starts_a_new_instance(instances, times):
    assert counts(new_kernel("counter"), *times)[-1] == 1
    assert instances[1].calls == [(times[-1], 0)]


@pytest.mark.parametrize(("step", "most"), [(0.01, 27), (1e-4, 128)])
def test_few_pictures_are_kept(instances, step, most):
    from luxcue.effects.user_pictures import StatefulPicture

    new_kernel("counter").values(1, 0)
    picture = StatefulPicture(type(instances[0]), luxcue.Pixels(np.zeros((1, 2))), {})
    drawn = [weakref.ref(picture(frame * step)) for frame in range(500)]
    assert most - 2 <= sum(each() is not None for each in drawn) <= most


def test_set_assigns_an_attribute_and_a_new_instance_gets_the_value(instances):
    kernel = new_kernel("counter")
    kernel.set("gain", 2.0)
    assert counts(kernel, 1) == [2]
    kernel.set("gain", 10.0)
    assert kernel.retime(1, "period", 4.0) == 1
    assert counts(kernel, 2) == [20]
    assert instances[0].period == 4
    instances[0].gain = 1  # what the instance itself assigns stays, until the parameter changes again
    assert counts(kernel, 3, 0) == [3, 10]


def test_a_list_that_one_instance_changes_does_not_reach_the_next():
    @luxcue.effect
    class Consumer:
        def __init__(self, pixels, *, colors: list[luxcue.Color] = ("white", "black")):
            self.colors = colors

        def __call__(self, t, dt):
            return self.colors.pop(0)

    assert levels(playing(Consumer), 1, 2, 0) == [1, 0, 1]


@pytest.mark.parametrize("fps", [2, 100, 2000])
def test_time_only_rises_in_a_player_that_takes_actions(instances, fps):
    with simulate(playing("counter", fps=fps)) as simulation:
        for t in np.arange(0.013, 1.5, 0.047):
            simulation.at(t)
            simulation.player.master = 0.5
            simulation.player.light()
    [instance] = instances
    times, steps = np.array(instance.calls).T
    assert (steps[1:] > 0).all()
    assert times[-1] > 1.4
    np.testing.assert_allclose(np.cumsum(steps), times, atol=1e-9)


def test_each_playing_and_each_seek_gets_a_new_instance(instances):
    show = playing("counter", cues={"hit": [{"target": "bar", "effect": "counter", "gain": 2}]})
    with simulate(show) as simulation:
        for t, action in enumerate([Action("start", cue="hit")] * 2 + [Action("seek", time=9)], 1):
            simulation.at(t)
            simulation.player.do(action)
    assert [(each.gain, each.calls[0]) for each in instances] == [
        (1, (0, 0)),
        (2, (0, 0)),
        (2, (0, 0)),
        (1, (9, 0)),
    ]


def test_set_and_assign_reach_the_instance_that_is_playing(instances):
    show = strip(variables={"amount": {"number": 1}})
    show.add_cue("hit", {"target": "bar", "effect": Effect(registry.find_effect("counter"))(gain="$amount")})
    with simulate(show) as simulation:
        simulation.player.start("hit")
        simulation.at(1)
        simulation.player.assign("amount", 3, fade=2)
        simulation.player.set("hit", "period", 5)
        simulation.at(2)
        assert (instances[0].gain, instances[0].period) == (pytest.approx(2, abs=0.07), 5)
        simulation.at(4)
        assert simulation.player.variables == {"amount": 3}
    assert len(instances) == 1


def test_setting_a_choice_keeps_the_instance():
    @luxcue.effect
    class Total:
        def __init__(self, pixels, *, rises: bool = True):
            self.rises, self.total = rises, 0

        def __call__(self, t, dt):
            self.total += dt / 10 if self.rises else 0
            return [self.total] * 3

    show = strip(cues={"a": {"target": "bar", "effect": "total"}})
    light = perform(
        show, (0, "start", {"cue": "a"}), (2, "set", {"cue": "a", "parameter": "rises", "value": False})
    )
    assert light[500, 0] == pytest.approx(0.2, abs=0.002)


def test_the_instance_is_kept_when_an_action_takes_time_back_into_its_clip(instances):
    show = strip(timeline={"target": "bar", "effect": "counter", "duration": 1}, duration=5)
    playback, light = prepared(show).playback(), np.zeros(1, np.float32)
    for t in (0.98, 0.99, 1, 0.995):
        playback.render(t, light)
    assert len(instances) == 1


class Failing:
    def __init__(self, pixels, *, divisor: float = 1):
        self.share = 1 / divisor

    def __call__(self, t, dt):
        return [self.share / t] * 3


@pytest.mark.parametrize(
    ("divisor", "method", "when"), [(0, Failing.__init__, "in __init__"), (1, Failing.__call__, "at t = 0 s")]
)
def test_an_exception_names_its_line(divisor, method, when):
    show = playing(luxcue.effect(Failing)(divisor=divisor))
    with pytest.raises(luxcue.EffectError, match=f"raised ZeroDivisionError.* {when}$") as caught:
        show.render(0)
    assert str(caught.value).startswith(
        f"{__file__}:{method.__code__.co_firstlineno + 1}:1: effect 'Failing'"
    )
    assert isinstance(caught.value.__cause__, ZeroDivisionError)


def test_an_instance_that_failed_is_not_called_again(instances):
    kernel = new_kernel("counter")
    counts(kernel, 0)
    instances[0].gain = "text"
    with pytest.raises(luxcue.EffectError):
        counts(kernel, 1)
    assert counts(kernel, 1) == [1]


def test_an_attribute_that_cannot_be_assigned_is_an_effect_error():
    @luxcue.effect
    @dataclasses.dataclass(frozen=True)
    class Frozen:
        pixels: luxcue.Pixels
        gain: float = dataclasses.field(default=1, kw_only=True)

        def __call__(self, t, dt):
            return [0] * 3

    assert Frozen.__doc__ is None
    kernel = new_kernel(Frozen)
    counts(kernel, 0)
    kernel.set("gain", 2.0)
    with pytest.raises(luxcue.EffectError, match="when its attribute 'gain' was assigned"):
        counts(kernel, 1)


def class_with(init=lambda self, pixels: None, call=lambda self, t, dt: None):
    methods = {"__init__": init, "__call__": call}
    return type("Mine", (), {name: method for name, method in methods.items() if method})


@pytest.mark.parametrize(
    ("kind", "message"),
    [
        (class_with(init=None), "define it as __init__(self, pixels, *, ...)"),
        (class_with(init=lambda self, *, rate=1: None), "wrong arguments for __init__"),
        (class_with(init=lambda self, pixels, rate=1: None), "wrong arguments for __init__"),
        (class_with(init=lambda self, pixels, *, level=1: None), "'level', which is a key of every clip"),
        (class_with(call=None), "has no __call__; add __call__(self, t, dt)"),
        (class_with(call=lambda self, t: None), "define it as __call__(self, t, dt)"),
        (class_with(call=lambda self, dt, t: None), "wrong arguments for __call__"),
        (class_with(call=lambda self, t, pixels: None), "wrong arguments for __call__"),
        (
            class_with(call=lambda self, t, dt, *, rate: None),
            "take the pixels and the parameters in __init__",
        ),
        (dataclasses.make_dataclass("Mine", ["pixels", "rate"]), "then `_: dataclasses.KW_ONLY`"),
    ],
)
def test_a_bad_signature_is_refused(kind, message):
    assert message in problems_of(luxcue.effect, kind)[0]


def test_a_plugins_dataclass_plays_and_is_listed_and_replaced(tmp_path, capsys):
    (plugin := tmp_path / "mine.py").write_text(PLUGIN)
    assert main(["effects", "--plugin", str(plugin), "FillUp"]) == 0
    assert {"Gets", "takes", "time"} <= set(capsys.readouterr().out.split())
    assert main(["schema", "--plugin", str(plugin)]) == 0
    assert '"takes": {' in json.dumps(json.loads(capsys.readouterr().out))

    show = load_text(tmp_path, RIG + "timeline: [{target: bar, effect: fill up, takes: 4 beats}]")
    assert levels(show, 0, 0.5, 1.5) == [0, 0.25, 0.75]
    plugin.write_text("")
    load_plugins([plugin])
    assert registry._from_users == {}


def test_a_class_in_a_module_that_a_plugin_imports_outlasts_a_reload(tmp_path, monkeypatch):
    (tmp_path / "filling_module.py").write_text(PLUGIN)
    (plugin := tmp_path / "mine.py").write_text("import filling_module")
    monkeypatch.syspath_prepend(tmp_path)
    load_plugins([plugin])
    load_plugins([plugin])
    assert registry.find_effect("FillUp").name == "FillUp"
