import errno
import os

import pytest

from luxcue import Error, InputError
from luxcue.export.whole_file import whole_file


def test_the_old_file_stands_until_the_new_one_is_whole_and_passes_on_its_mode_and_links(tmp_path):
    path, link = tmp_path / "out", tmp_path / "link"
    path.write_text("old")
    path.chmod(0o640)
    link.symlink_to(path)
    with whole_file(link) as file:
        file.write(b"new")
        file.flush()
        assert path.read_text() == "old"
    assert (path.read_text(), path.stat().st_mode & 0o777) == ("new", 0o640)
    assert sorted(tmp_path.iterdir()) == [link, path]


def test_a_full_disk_is_a_failure_that_leaves_nothing(tmp_path):
    with pytest.raises(Error, match="No space") as raised, whole_file(tmp_path / "out"):
        raise OSError(errno.ENOSPC, "No space left on device")
    assert not isinstance(raised.value, InputError)
    assert not list(tmp_path.iterdir())


def test_what_is_not_a_file_is_not_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(InputError, match="not a file"), whole_file(tmp_path / "pipe"):
        pass
    assert (tmp_path / "pipe").is_fifo()


def test_the_file_is_synced_and_then_its_folder(tmp_path, monkeypatch):
    synced = []
    monkeypatch.setattr(
        os, "fsync", lambda fd: synced.append((os.fstat(fd).st_ino, (tmp_path / "out").exists()))
    )
    with whole_file(tmp_path / "out"):
        pass
    assert synced == [((tmp_path / "out").stat().st_ino, False), (tmp_path.stat().st_ino, True)]
