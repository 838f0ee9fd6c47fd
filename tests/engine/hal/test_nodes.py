import errno
import os

import pytest

from luxcue import DeviceError
from luxcue.hal import nodes


@pytest.mark.parametrize(
    ("kind", "fix"), [("i2c", "dtparam=i2c_arm=on"), ("spi", "dtparam=spi=on"), ("gpio", "gpiodetect")]
)
def test_a_missing_node_says_how_to_get_one(tmp_path, kind, fix):
    message = f"bus 'main': .*absent does not exist.*{fix}.*--sim"
    with pytest.raises(DeviceError, match=message), nodes.opening(str(tmp_path / "absent"), kind, "main"):
        pytest.fail("the block ran")


@pytest.mark.parametrize("kind", ["i2c", "spi", "gpio"])
def test_a_file_a_folder_or_another_device_is_never_opened(tmp_path, kind):
    (tmp_path / "notes").touch()
    for path in (tmp_path / "notes", tmp_path, os.devnull):
        with pytest.raises(DeviceError, match="wrong kind of file"), nodes.opening(str(path), kind, "main"):
            pytest.fail("the block ran")


@pytest.mark.parametrize(
    ("code", "message"),
    [(errno.EACCES, "usermod -aG spi"), (errno.EBUSY, "is busy"), (errno.EIO, "Input/output error")],
)
def test_a_failure_in_the_block_says_what_to_do(monkeypatch, code, message):
    monkeypatch.setattr(nodes, "_is_a", lambda kind, path: True)
    with pytest.raises(DeviceError, match=message), nodes.opening("node", "spi", "main"):
        raise OSError(code, os.strerror(code))


def test_a_lock_refuses_others_by_naming_its_holder_until_it_is_closed(tmp_path):
    path = tmp_path / "node"
    with path.open("w") as second:
        with path.open("w") as first:
            nodes.lock(first.fileno(), str(path), "main")
            with pytest.raises(DeviceError, match=rf"node is in use by process {os.getpid()} \(.*python"):
                nodes.lock(second.fileno(), str(path), "main")
        nodes.lock(second.fileno(), str(path), "main")
