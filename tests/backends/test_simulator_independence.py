"""A simulator that shared a table with its driver would let one misreading pass in both."""

import ast
import sys
from pathlib import Path

import pytest

import luxcue_backends

PACKAGE = Path(luxcue_backends.__file__).parent
SIMULATORS = sorted(PACKAGE.glob("*/simulat*.py"))


def imports(source):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = "." * node.level + (node.module or "")
            yield from (f"{module}.{alias.name}" for alias in node.names)


def foreign_imports(source, chip):
    allowed = ("luxcue_backends.simulation.", f"luxcue_backends.{chip}.simulat", ".simulat")
    return [
        name
        for name in imports(source)
        if name.split(".")[0] not in sys.stdlib_module_names and not name.startswith(allowed)
    ]


@pytest.mark.parametrize("path", SIMULATORS, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_a_simulator_imports_only_the_standard_library_and_simulation_modules(path):
    assert foreign_imports(path.read_text(encoding="utf-8"), path.parent.name) == []


def test_every_chip_has_a_simulator():
    assert {path.parent.name for path in SIMULATORS} >= {"tca6507", "tlc591xx", "tlc59482"}


@pytest.mark.parametrize(
    "source",
    [
        "import luxcue_backends.tca6507.driver",
        "from luxcue_backends.tca6507 import registers",
        "from . import registers",
        "def lazily():\n    from .registers import TIMES",
    ],
)
def test_each_way_of_importing_from_a_driver_is_noticed(source):
    assert foreign_imports(source, "tca6507")
