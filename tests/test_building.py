"""setup.py, the Makefile and the scripts in packaging/. The slow checks are `make wheels` and `make install-guide`."""

import os
import re
import shutil
import subprocess
import sys

import pytest

from benchmarks.building import cost_of
from tests.support.samples import ROOT

COUNTER = """
cdef double total(const double[::1] values) noexcept:
    return values[0] + values[1]

cdef class Counter:
    cdef double start

    def __init__(self, start):
        self.start = start

    def add(self, values):
        return self.start + total(values)
"""


def run(*command, folder, **options):
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, **options)


def build(project):
    return run(sys.executable, "setup.py", "build_ext", "--inplace", folder=project)


@pytest.fixture(scope="module")
def built_project(tmp_path_factory):
    """Two small modules, built by luxcue's setup.py."""
    folder = tmp_path_factory.mktemp("project")
    shutil.copy(ROOT / "setup.py", folder)
    (folder / "setup.cfg").write_text("[options]\npackage_dir =\n    =engine\npackages = luxcue\n")
    package = folder / "engine/luxcue"
    package.mkdir(parents=True)
    (package / "__init__.py").touch()
    (package / "counter.pyx").write_text(COUNTER)
    (package / "other.pyx").write_text("VALUE = 1\n")
    result = build(folder)
    assert result.returncode == 0, result.stderr
    return folder


@pytest.fixture
def project(built_project, tmp_path):
    return shutil.copytree(built_project, tmp_path / "project")


def test_a_changed_module_alone_is_compiled_again(project):
    (project / "engine/luxcue/other.pyx").write_text("VALUE = 2\n")
    later = (project / "engine/luxcue/other.pyx").stat().st_mtime + 2
    os.utime(project / "engine/luxcue/other.pyx", (later, later))
    assert re.findall(r"building '(.*)' extension", build(project).stdout) == ["luxcue.other"]
    imported = run(
        sys.executable, "-c", "from luxcue.other import VALUE; print(VALUE)", folder=project / "engine"
    )
    assert imported.stdout == "2\n"


def test_a_mistake_in_cython_fails_the_build(project):
    (project / "engine/luxcue/other.pyx").write_text("cdef missing_type value\n")
    result = build(project)
    assert result.returncode
    assert "other.pyx:1:" in result.stderr
    assert result.stderr.splitlines()[-1] == "error: Cython failed"


def test_constructors_get_less_optimisation_than_other_functions(built_project):
    code = (built_project / "build/engine/luxcue/counter.c").read_text()
    functions = re.findall(
        r"^static (.*?)__pyx_(?:f|pf|pw)_6luxcue\w*?(total|add|__init__)\(", code, re.MULTILINE
    )
    levels = {(name, "-Og" if '"Og"' in start else "-O3") for start, name in functions}
    assert levels == {("total", "-O3"), ("add", "-O3"), ("__init__", "-Og")}


def test_the_cost_of_a_build_includes_the_processes_that_it_starts(tmp_path):
    (tmp_path / "child.py").write_text(
        "import sys, time\n"
        "memory = b'x' * 100_000_000\n"
        "while time.process_time() < 0.5: pass\n"
        "print(flush=True)\n"
        "sys.stdin.read()\n"
    )
    (tmp_path / "parent.py").write_text(
        "import sys, time\n"
        "from subprocess import PIPE, Popen\n"
        "children = [Popen([sys.executable, 'child.py'], stdin=PIPE, stdout=PIPE) for _ in range(2)]\n"
        "for child in children: child.stdout.readline()\n"
        "time.sleep(1)\n"
        "for child in children: child.communicate()\n"
    )
    cost = cost_of([sys.executable, "parent.py"], tmp_path)
    assert cost.cpu_seconds >= 1
    assert 200 < cost.peak_megabytes < 300


@pytest.mark.parametrize(("target", "installs_tools"), [("demo", False), ("test", True), ("lint", True)])
def test_only_the_checks_install_the_development_tools(target, installs_tools, tmp_path):
    commands = run("make", "--dry-run", target, f"VENV={tmp_path}", folder=ROOT, check=True).stdout
    [installed] = re.findall(r"--editable (.*)", commands)
    assert ("dev" in installed) == installs_tools


def test_a_missing_cross_compiler_is_named_with_its_package(tmp_path):
    for program in ("bash", "dirname"):
        (tmp_path / program).symlink_to(shutil.which(program))
    (tmp_path / "mmdebstrap").touch(0o755)
    result = run("packaging/build-wheels", "trixie-arm64", folder=ROOT, env={"PATH": str(tmp_path)})
    assert result.returncode
    assert "sudo apt-get install gcc-aarch64-linux-gnu" in result.stderr
