"""Running plugin files again."""

import gc
import sys

import pytest

from luxcue.effects import registry
from luxcue.loader.plugins import load_plugins
from tests.support.shows import levels, problems_of, strip

EFFECT = """
import luxcue

@luxcue.effect
def {name}(t, pixels, *, amount: luxcue.Level = 0.5, period: luxcue.Time = 1):
    return [amount] * 3
"""


@pytest.fixture
def load(tmp_path, monkeypatch):
    monkeypatch.setattr(registry, "_from_users", {})

    def write_and_load(text):
        (tmp_path / "mine.py").write_text(text)
        load_plugins([tmp_path / "mine.py"])

    return write_and_load


def show_of(effect):
    return strip(timeline=[{"target": "bar", "effect": effect}])


def test_an_effect_that_was_renamed_is_no_longer_known(load):
    load(EFFECT.format(name="dim"))
    load(EFFECT.format(name="dimmer"))
    assert levels(show_of("dimmer"), 0) == [0.5]
    assert "unknown effect 'dim'" in problems_of(show_of, "dim")[0]


def test_a_built_in_effect_comes_back_when_the_plugin_stops_hiding_it(load):
    load(EFFECT.format(name="solid"))
    assert levels(show_of("solid"), 0) == [0.5]
    load("")
    assert levels(show_of("solid"), 0) == [1]


def test_the_effects_of_a_module_that_the_plugin_imports_stay(load, tmp_path, monkeypatch):
    (tmp_path / "my_effects.py").write_text(EFFECT.format(name="dim"))
    monkeypatch.syspath_prepend(tmp_path)
    try:
        load("import my_effects")
        load("import my_effects")
    finally:
        del sys.modules["my_effects"]
    assert levels(show_of("dim"), 0) == [0.5]


def test_reloading_keeps_nothing_of_the_old_effects(load):
    def reload(times):
        for _ in range(times):
            load(EFFECT.format(name="dim"))
            show_of("dim")
        gc.collect()

    def classes():
        return sum(isinstance(each, type) and each.__name__ == "dim" for each in gc.get_objects())

    reload(2)
    before = classes()
    reload(10)
    assert classes() == before
