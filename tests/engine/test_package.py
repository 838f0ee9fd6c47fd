import gc
import subprocess
import sys

import pytest

import luxcue
from luxcue.garbage import collector_paused


def test_every_public_name_can_be_had_and_no_other():
    assert all(getattr(luxcue, name) for name in luxcue.__all__)
    assert dir(luxcue) == sorted(luxcue.__all__)
    assert not hasattr(luxcue, "ShowModel")


def test_the_command_can_prepare_the_process_before_numpy_loads():
    subprocess.run(
        [sys.executable, "-c", "import sys, luxcue.cli; sys.exit('numpy' in sys.modules)"], check=True
    )


def test_the_collector_is_left_as_it_was_found():
    with pytest.raises(luxcue.InputError):
        luxcue.load("no-such-show.yaml")
    assert gc.isenabled()
    with collector_paused():
        with pytest.raises(luxcue.InputError):
            luxcue.load("no-such-show.yaml")
        assert not gc.isenabled()
