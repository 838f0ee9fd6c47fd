import pkgutil
from importlib import import_module

from luxcue.effects import built_in, registry


def test_each_built_in_effect_is_listed_under_the_module_that_defines_it():
    for module in pkgutil.iter_modules(built_in.__path__, f"{built_in.__name__}."):
        import_module(module.name)
    homes = {
        name: effect.function.__module__.rpartition(".")[2] for name, effect in registry._built_in.items()
    }
    assert homes == registry._FAMILY_OF
