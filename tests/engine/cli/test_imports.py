"""What `luxcue play` imports, because modules take most of its memory and its start-up time."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

SHOWS = Path(__file__).parents[3] / "shows"
LARGE = {
    "_hashlib",
    "asyncio",
    "email",
    "importlib.metadata",
    "importlib.resources",
    "mido",
    "numpy.ma",
    "numpy.random",
    "pickle",
    "rich",
    "shutil",
    "ssl",
    "subprocess",
    "typer",
}
if np.__version__.startswith("1."):  # `import numpy` itself loads these before version 2
    LARGE -= {"numpy.ma", "numpy.random", "_hashlib"}
REPORT_IMPORTS = """
import sys, threading
from luxcue.cli import main

def note_late_import(event, details):
    if event == "import" and threading.current_thread() is not threading.main_thread():
        print("late:", details[0], file=sys.stderr)

before = set(sys.modules)
sys.addaudithook(note_late_import)
status = main()
print(*set(sys.modules) - before)
sys.exit(status)
"""


def imports_of(*words):
    command = [sys.executable, "-c", REPORT_IMPORTS, "play", "--sim", "--duration", "0.2s", *words]
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True, check=True)
    assert "late:" not in done.stderr
    return set(done.stdout.split())


@pytest.mark.parametrize("show", ["demo", "diorama", "marquee", "staircase", "status-lights", "theatre"])
def test_playing_imports_no_large_module_that_it_does_not_need(show):
    assert imports_of(SHOWS / f"{show}.yaml") & LARGE == set()


def test_a_show_on_sacn_imports_no_large_module_and_only_its_own_family_of_effects(tmp_path):
    (tmp_path / "show.yaml").write_text("""
        rig:
          buses: {net: {type: sacn, host: 127.0.0.1}}
          devices: {d: {type: dmx, bus: net, channels: 3}}
          fixtures: {lamp: {device: d}}
        timeline: [{target: lamp, effect: chase}]
    """)
    imported = imports_of(tmp_path / "show.yaml")
    assert imported & LARGE == set()
    assert "luxcue.effects.built_in.trails" in imported
    assert "luxcue.effects.built_in.signs" not in imported


def test_a_plugin_gets_the_real_modules_and_the_libraries_still_work(tmp_path):
    (tmp_path / "plugin.py").write_text("""if True:
        import numpy, pydantic
        assert pydantic.SecretStr("a") == pydantic.SecretStr("a") != pydantic.SecretStr("b")
        dumped = numpy.arange(3).dumps()

        import importlib.metadata, pickle, secrets, types
        assert {type(each) for each in (importlib.metadata, pickle, secrets)} == {types.ModuleType}
        assert pickle.loads(dumped).tolist() == [0, 1, 2]
    """)
    assert "secrets" in imports_of(SHOWS / "demo.yaml", "--plugin", tmp_path / "plugin.py")


def test_pydantic_finds_its_plugins_if_the_user_enables_them(tmp_path, monkeypatch):
    (info := tmp_path / "spy-1.dist-info").mkdir()
    (info / "entry_points.txt").write_text("[pydantic]\nspy = spy:plugin\n")
    (tmp_path / "spy.py").write_text(
        "class plugin:\n    def new_schema_validator(*_): return None, None, None\n"
    )
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setenv("PYDANTIC_DISABLE_PLUGINS", "")
    assert "spy" in imports_of(SHOWS / "demo.yaml")
