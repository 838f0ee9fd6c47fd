import subprocess
import sys
from pathlib import Path

import pytest

import luxcue

SHOWS = Path(__file__).parents[3] / "shows"


@pytest.mark.parametrize("suffix", [".csv", ".gif", ".png", ".vcd"])
def test_export_writes_what_the_command_does(tmp_path, suffix):
    file, midi = SHOWS / "drum-pad.yaml", SHOWS / "midi" / "drum-pad.mid"
    ours, silent, theirs = (tmp_path / f"{name}{suffix}" for name in "abc")
    show = luxcue.load(file)
    show.export(ours, from_=1, duration="600ms", chips=True, midi=midi)
    show.export(silent, from_=1, duration="600ms", chips=True, midi=[])
    options = ["--from", "1", "--duration", "600ms", "--chips", "--midi", midi]
    subprocess.run([sys.executable, "-m", "luxcue", "render", file, "-o", theirs, *options], check=True)
    assert ours.read_bytes() == theirs.read_bytes() != silent.read_bytes()


@pytest.mark.parametrize(
    ("keys", "options", "message"),
    [
        ({}, {}, 'the show has no clips.*duration="10s"'),
        ({"duration": 1}, {"from_": 1}, "the show ends at"),
        ({}, {"duration": 0}, "cannot be zero"),
        ({"duration": 1}, {}, "no fixtures"),
    ],
)
def test_what_cannot_be_rendered_is_refused(tmp_path, keys, options, message):
    show = luxcue.Show({"devices": {"d": {"type": "virtual", "channels": 1}}}, **keys)
    with pytest.raises(luxcue.InputError, match=message):
        show.export(tmp_path / "a.png", **options)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(("suffix", "package"), [("gif", "PIL"), ("png", "PIL"), ("vcd", "vcd")])
def test_a_missing_library_names_the_extra(tmp_path, monkeypatch, suffix, package):
    for name in list(sys.modules):
        if name.startswith((f"{package}.", f"luxcue.export.{suffix}")):
            monkeypatch.delitem(sys.modules, name)
    monkeypatch.setitem(sys.modules, package, None)
    with pytest.raises(luxcue.Error, match=r'pip install "\.\[pictures\]"'):
        luxcue.load(SHOWS / "demo.yaml").export(tmp_path / f"a.{suffix}")
