"""Runs mypy on users' programs."""

import os
import subprocess
import sys

from tests.support.samples import ROOT


def strict_mypy_errors(*files):
    """It runs in the project's folder, to share the cache of `make lint`."""
    command = [sys.executable, "-m", "mypy", "--strict", "--no-error-summary", *files]
    environment = os.environ | {"MYPYPATH": str(ROOT / "examples/luxcue-glow4")}
    result = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)
    errors = (result.stdout + result.stderr).splitlines()
    assert errors or result.returncode == 0
    return errors
