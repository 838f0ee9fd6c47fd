"""Entry points. `importlib.metadata` is the reference."""

import os.path
from importlib.metadata import entry_points
from zipfile import ZipFile

import pytest

from luxcue.installed import entry_points_in

GROUP = "luxcue.tested"
TEXT = f"""
[console_scripts]
other = os:getcwd

[{GROUP}]
# commented = os
module=os.path
  function = os : path.join [extra, more]
"""


def install(folder, name, text):
    (folder / name).mkdir(parents=True)
    (folder / name / "entry_points.txt").write_text(text)


def found(group=GROUP):
    loaded = {entry.name: entry.load() for entry in entry_points_in(group)}
    assert loaded == {entry.name: entry.load() for entry in entry_points(group=group)}
    return loaded


def test_the_chips_and_buses_of_this_package_are_found():
    assert "tlc59116" in found("luxcue.devices")
    assert "i2c" in found("luxcue.buses")


@pytest.mark.parametrize("name", ["pack-1.dist-info", "pack.egg-info"])
def test_modules_and_attributes_are_loaded(tmp_path, monkeypatch, name):
    install(tmp_path, name, TEXT)
    (tmp_path / "bare-1.dist-info").mkdir()
    (tmp_path / "old-1.egg-info").touch()
    monkeypatch.syspath_prepend(tmp_path)
    assert found() == {"module": os.path, "function": os.path.join}


def test_a_package_hides_its_copy_later_on_the_path(tmp_path, monkeypatch):
    install(tmp_path / "late", "My.Pack-1.dist-info", TEXT)
    install(tmp_path / "early", "my_pack-2.dist-info", f"[{GROUP}]\nnew = os")
    monkeypatch.syspath_prepend(tmp_path / "late")
    monkeypatch.syspath_prepend(tmp_path / "early")
    assert found() == {"new": os}


def test_a_package_in_a_zip_file_is_found(tmp_path, monkeypatch):
    with ZipFile(tmp_path / "pack.zip", "w") as archive:
        archive.writestr("pack-1.dist-info/METADATA", "Name: pack\nVersion: 1\n")
        archive.writestr("pack-1.dist-info/entry_points.txt", TEXT)
    monkeypatch.syspath_prepend(tmp_path / "pack.zip")
    assert found() == {"module": os.path, "function": os.path.join}
