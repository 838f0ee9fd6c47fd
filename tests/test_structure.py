"""Rules on the source that ruff and import-linter cannot check, mostly because they do not read Cython."""

import re
from collections import Counter
from graphlib import TopologicalSorter

from tests.support.samples import ROOT

SOURCES = {
    path: path.read_text(encoding="utf-8")
    for root in ("engine", "backends")
    for path in (ROOT / root).rglob("*")
    if path.suffix in (".py", ".pyx", ".pxd", ".pyi")
}
IMPORT = re.compile(r"^ *from (luxcue[\w.]*) c?import (\([^)]*|.*)", re.MULTILINE)


def module_of(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts[1:]).removesuffix(".__init__")


MODULES = set(map(module_of, SOURCES))
IMPORTS = [
    (module_of(path), f"{source}.{name}" if f"{source}.{name}" in MODULES else source, name)
    for path, text in SOURCES.items()
    for source, names in IMPORT.findall(text)
    for name in re.findall(r"\w+", re.sub(r"#.*| as \w+", "", names))
]


def test_there_is_no_import_cycle_through_cython():
    graph = TopologicalSorter()
    for importer, imported, _ in IMPORTS:
        graph.add(importer, imported)
    assert "luxcue.render.compositor" in list(graph.static_order())


def test_no_module_imports_a_private_name():
    assert [each for each in IMPORTS if each[2].startswith("_")] == []


def test_no_cython_module_uses_another_objects_private_attribute():
    private = re.compile(r"\b(?!self\b)\w+\._[a-z]\w*")
    assert [
        use for path, text in SOURCES.items() if path.suffix == ".pyx" for use in private.findall(text)
    ] == []


def test_backends_import_only_hal_errors_and_values_from_the_engine():
    used = {
        imported.split(".")[1]
        for importer, imported, _ in IMPORTS
        if importer.startswith("luxcue_backends") and imported.startswith("luxcue.")
    }
    assert used == {"hal", "errors", "values"}


def test_no_two_classes_share_a_name():
    texts = (text for path, text in SOURCES.items() if path.suffix in (".py", ".pyx"))
    counts = Counter(
        name for text in texts for name in re.findall(r"^(?:cdef )?class ([A-Z]\w*)", text, re.MULTILINE)
    )
    assert [name for name, count in counts.items() if count > 1] == []
