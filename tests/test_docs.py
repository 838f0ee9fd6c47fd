"""Runs the examples in the README and under docs/, each page from top to bottom in an empty folder.

- A `yaml` block with a top-level `rig:` is loaded as a show. Any other must at least be YAML.
- `python` blocks run in one namespace, on the injected clock.
- A block whose first line is a comment with a file's name, such as `# lobby.yaml`, is saved as that file.
- A block opened with ```python fragment or ```yaml fragment is left alone. Mark so whatever needs real
  devices or would never end.
"""

import re
from pathlib import Path
from textwrap import dedent

import pytest

import luxcue
from luxcue.effects import registry
from luxcue.schedule.clock import ManualClock
from luxcue.show.yaml_file import read_yaml
from luxcue.values.node import checking

ROOT = Path(__file__).parent.parent
BLOCK = re.compile(r"^ *```(yaml|python)\n(.*?)^ *```$", re.MULTILINE | re.DOTALL)
FILE_NAME = re.compile(r"# ([\w-]+\.(?:yaml|py))\n")
PAGES = [
    page
    for page in (ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md")))
    if BLOCK.search(page.read_text(encoding="utf-8"))
]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_work(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("luxcue.api.player.RealClock", ManualClock)
    monkeypatch.setattr(registry, "_from_users", {})
    text, namespace = page.read_text(encoding="utf-8"), {"__name__": "__main__"}
    for block in BLOCK.finditer(text):
        source = dedent(block[2])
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


def test_every_picture_is_shown_and_every_one_shown_is_there():
    pages = [ROOT / "README.md", *ROOT.glob("docs/*.md")]
    shown = {name for page in pages for name in re.findall(r"images/(\w+\.\w+)\)", page.read_text("utf-8"))}
    assert shown == {path.name for path in ROOT.glob("docs/images/*") if path.suffix != ".py"}
