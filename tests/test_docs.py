"""Runs the examples in the README and under docs/, each page from top to bottom in an empty folder.

- A `yaml` block with a top-level `rig:` is loaded as a show. Any other must at least be YAML.
- `python` blocks run in one namespace, on the injected clock.
- A block whose first line is a comment with a file's name, such as `# lobby.yaml`, is saved as that file.
- A block opened with ```python fragment or ```yaml fragment is left alone. Mark so whatever needs real
  devices or would never end.
- Each page's `python` blocks, fragments included, pass `mypy --strict` as one module.
- A `luxcue` command in an `sh` block must exist and take its options. The walk-throughs' are also run, on
  simulated chips and for a moment, and must print what their comments say.
"""

import json
import os
import re
import shlex
import shutil
import socket
import subprocess
import sys
from pathlib import Path
from textwrap import dedent

import pytest
import typer

import luxcue
from luxcue.cli import main
from luxcue.cli.app import make_app
from luxcue.effects import registry
from luxcue.loader.yaml_file import read_yaml
from luxcue.output.runner import ManualRunner
from luxcue.socket_paths import SERVICE_SOCKET
from luxcue.values.node import checking
from tests.support.type_checks import strict_mypy_errors

ROOT = Path(__file__).parent.parent
BLOCK = re.compile(r"^ *```(yaml|python|sh)\n(.*?)^ *```$", re.MULTILINE | re.DOTALL)
ANY_BLOCK = re.compile(r"^ *```.*?^ *```$", re.MULTILINE | re.DOTALL)
PYTHON_BLOCK = re.compile(r"^ *```python\b.*?\n(.*?)^ *```$", re.MULTILINE | re.DOTALL)
FILE_NAME = re.compile(r"# ([\w-]+\.(?:yaml|py))\n")
COMMAND = re.compile(r"^luxcue (.*?)(?: +# (.*))?$", re.MULTILINE)
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
WALKTHROUGHS = ROOT / "docs/walkthroughs.md"
UNITS = ROOT / "packaging/systemd"

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def read(page):
    return page.read_text(encoding="utf-8")


def options_by_command():
    return {
        name: {option for parameter in command.params for option in parameter.opts if option.startswith("--")}
        for name, command in typer.main.get_command(make_app()).commands.items()
    }


def briefly_simulated(words):
    if words[0] == "play":
        return [*words, "--sim", "--duration", "500ms"]
    if words[0] == "scan":
        return [*words, "--sim", *(["--step", "20ms"] if "--test" in words else [])]
    return words


@each_page
def test_the_examples_work(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("luxcue.engine.ThreadRunner", ManualRunner)
    monkeypatch.setattr(registry, "_from_users", {})
    # --watch goes round until it is stopped.
    monkeypatch.setattr("luxcue.service.playlist.Playlist.advance", lambda *_: False)
    Path("shows").symlink_to(ROOT / "shows")
    text, namespace = read(page), {"__name__": "__main__"}
    for block in BLOCK.finditer(text):
        source = dedent(block[2])
        if block[1] == "sh":
            for line, printed in COMMAND.findall(source) if page == WALKTHROUGHS else ():
                with monkeypatch.context() as new_process:
                    new_process.setattr(registry, "_from_users", {})
                    status = main(briefly_simulated(shlex.split(line)))
                output = "".join(capsys.readouterr())
                assert (status, printed in output) == (0, True), f"luxcue {line}\n{output}"
            continue
        named = FILE_NAME.match(source)
        file = Path(named[1] if named else page.name)
        placed = "\n" * text.count("\n", 0, block.start(2)) + source  # so that errors name the page's lines
        file.write_text(placed, encoding="utf-8")
        if block[1] == "python":
            exec(compile(placed, page, "exec"), namespace)
        elif re.search(r"^rig:", source, re.MULTILINE):
            assert luxcue.load(file).channels
        else:
            with checking(None) as node:
                assert read_yaml(file, node).value


def test_the_python_examples_pass_strict_mypy(tmp_path):
    for page in PAGES:
        text, source = read(page), ""
        # Each block keeps its line numbers, so that errors name the page's lines.
        for block in PYTHON_BLOCK.finditer(text):
            source += "\n" * (text.count("\n", 0, block.start(1)) - source.count("\n")) + dedent(block[1])
        if source:
            (tmp_path / f"{page.stem.replace('-', '_')}_md.py").write_text(source, encoding="utf-8")
    assert (tmp_path / "python_md.py").exists()
    assert strict_mypy_errors(*tmp_path.iterdir()) == []


@each_page
def test_every_command_shown_exists_and_takes_its_options(page):
    options = options_by_command()
    for block in BLOCK.finditer(read(page)):
        for line, _ in COMMAND.findall(dedent(block[2])) if block[1] == "sh" else ():
            command, *words = shlex.split(line)
            assert {word for word in words if word.startswith("--")} <= options[command] | {"--debug"}, line


def test_every_command_and_option_is_in_the_manual():
    manual = "".join(read(ROOT / "docs" / name) for name in ("command-line.md", "scan.md"))
    for command, options in options_by_command().items():
        assert f"`luxcue {command}" in manual
        assert options <= set(re.findall(r"--[\w-]+", manual))


def anchors(page):
    """As GitHub makes them from headings."""
    headings = re.findall(r"^#+ (.*)", ANY_BLOCK.sub("", read(page)), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@each_page
def test_every_link_leads_somewhere(page):
    def is_alive(link):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        return target.exists() and (not anchor or anchor in anchors(target))

    links = re.findall(r"\]\((?!https?:)([^)\s]+)\)", ANY_BLOCK.sub("", read(page)))
    assert [link for link in links if not is_alive(link)] == []


def test_the_readme_lists_every_page():
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in read(PAGES[0])] == []


def test_every_picture_is_shown():
    shown = {name for page in PAGES for name in re.findall(r"images/(\w+\.\w+)\)", read(page))}
    assert shown == {path.name for path in ROOT.glob("docs/images/*.*") if path.suffix != ".py"}


def test_nothing_says_to_install_from_an_index():
    files = [*PAGES, *ROOT.glob("engine/**/*.py"), *ROOT.glob("backends/**/*.py")]
    assert [file for file in files if re.search(r"install\W+luxcue[\[`'\"]", read(file))] == []


@pytest.fixture
def service(tmp_path):
    """The units and the marquee, installed as the walk-through does it but into a folder of the test's."""
    shutil.copytree(UNITS, tmp_path, dirs_exist_ok=True)
    [marquee] = [block[2] for block in BLOCK.finditer(read(WALKTHROUGHS)) if block[2].startswith("# marquee")]
    (tmp_path / "show.yaml").write_text(marquee)
    unit = tmp_path / "luxcue.service"
    text = read(unit).replace("/opt/luxcue", sys.prefix)
    unit.write_text(re.sub("/(etc|run|var/lib)/luxcue", str(tmp_path), text))
    return unit


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="needs systemd-analyze")
def test_systemd_accepts_the_units(service):
    units = [service.with_name(unit.name) for unit in UNITS.iterdir()]
    verified = subprocess.run(["systemd-analyze", "verify", *units], capture_output=True, text=True)
    assert verified.returncode == 0, verified.stderr
    assert str(service.parent) not in verified.stderr  # an unknown key is only a warning


def test_the_services_command_gets_ready_and_stops_cleanly(service):
    command = shlex.split(re.search(r"^ExecStart=(.*)", read(service), re.MULTILINE)[1])
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager:
        manager.bind(str(service.with_name("notify")))
        manager.settimeout(30)
        environment = os.environ | {"NOTIFY_SOCKET": manager.getsockname()}
        with subprocess.Popen([*command, "--sim"], env=environment, stdin=subprocess.DEVNULL) as player:
            try:
                assert manager.recv(999).startswith(b"READY=1")
                assert (
                    main(["send", "blackout", "on", "--socket", str(service.with_name("control.sock"))]) == 0
                )
            finally:
                player.terminate()
    assert player.returncode == 0
    assert json.loads(read(service.with_name("state.json")))["blackout"] is True


def test_the_service_restarts_after_any_exit_and_has_its_folders():
    lines = read(UNITS / "luxcue.service").splitlines()
    assert {"Restart=always", "RuntimeDirectory=luxcue", "StateDirectory=luxcue"} <= set(lines)
    assert any(f"--socket {SERVICE_SOCKET} " in line for line in lines)
