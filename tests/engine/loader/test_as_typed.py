"""The sample shows, saved and typed in other ways, play as they did; or the message names the cause."""

import re
from functools import cache
from pathlib import Path

import pytest
import yaml

import luxcue
from tests.support.samples import ROOT, SHOWS, everything_played

NAMED = ("buses", "devices", "fixtures", "groups", "sequences", "cues", "cuelists", "variables")
WORDS = (
    "type",
    "effect",
    "color",
    "colors",
    "from",
    "to",
    "blend",
    "direction",
    "curve",
    "order",
    "mode",
    "do",
)
WORDS += ("quantize", "loop", "serpentine", "velocity", "note", "bend", "pressure", "marker", "grid")
TIMES = (
    "at",
    "duration",
    "period",
    "step",
    "fade",
    "fade_in",
    "fade_out",
    "up",
    "down",
    "follow",
    "rise",
    "fall",
)
QUANTITIES = (*TIMES, "speed", "oscillator", "level", "duty", "density", "length", "range")
COUNTS = ("count", "channel", "cc", "lat", "repeat", "device_id", "tail", "tempo", "priority")


class Plain(yaml.SafeDumper):
    """Quotes nothing for looking like a number."""

    yaml_implicit_resolvers = {}  # noqa: RUF012


def retyped(value, change_value, change_key, key=None):
    if isinstance(value, list):
        return [retyped(item, change_value, change_key, key) for item in value]
    if not isinstance(value, dict):
        return change_value(key, value)
    if key in NAMED:
        return {name: retyped(item, change_value, change_key) for name, item in value.items()}
    return {change_key(own): retyped(item, change_value, change_key, own) for own, item in value.items()}


def values(keys, pattern, replacement):
    return lambda key, text: re.sub(pattern, replacement, text) if key in keys and text[:1] != "$" else text


def as_it_is(_key, text):
    return text


def comma(match):
    return f"{float(match[1]) / (1000 if match[2] == 'ms' else 1):.4f}s".replace(".", ",")


SAME = {
    "unchanged": (as_it_is, str),
    "capitals": (values(WORDS + QUANTITIES + ("address",), r".+", lambda match: match[0].upper()), str.upper),
    "spaced words": (
        values(WORDS, r"^(dark|deep|sky|slate|midnight|spring|tlc|tca|ease)-?", lambda m: f"{m[1].title()} "),
        lambda key: key.replace("_", " ").title(),
    ),
    "colour": (as_it_is, lambda key: key.replace("color", "colour").replace("_", "-")),
    "spaced units": (values(QUANTITIES, r"(\d)([a-zA-Z%])", r"\1 \2"), str),
    "0x colours": (
        values(WORDS, r"^(gold|#601800)$", lambda m: {"g": "0xffd700", "#": "0x601800"}[m[0][0]]),
        str,
    ),
    "colour functions": (values(WORDS, r"^gold$", "rgb(255, 215, 0)"), str),
    "minutes": (values(TIMES, r"([\d.]+s)$", r"0m\1"), str),
    "bare seconds": (values(TIMES, r"^(\d00)ms$", r".\1"), str),
    "decimal commas": (values(TIMES, r"([\d.]+)(m?s)$", comma), str),
    "leading zeros": (values(COUNTS + TIMES, r"^(?=\d)", "0"), str),
}
WRONG = {
    "thousands": (values(TIMES, r"^\d+m?s$", "1,500ms"), "could mean 1500 or 1.500"),
    "no per cent": (values(("level", "duty"), r"%$", ""), r"write \d+% or (0\.\d|1)"),
    "8-bit address": (values(("address",), r"0x60", "0xC0"), "8-bit"),
    "decimal address": (values(("address",), r"0x60", "60"), "0x60"),
    "nan": (values(TIMES, r".+", ".nan"), "is not a time"),
    "negative": (values(TIMES, r"^(?=\d)", "-"), "is negative"),
    "zero period": (values(("period", "step"), r".+", "0s"), "cannot be zero"),
    "zero count": (values(("count",), r".+", "0"), "1 or more"),
    "bare hash": (values(("color", "from"), r".+", "HASH"), "takes #ff0000 for a comment"),
}
SAVED = {
    "BOM": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 with no mark": lambda text: text.encode("utf-16-be"),
    "Windows-1252": lambda text: f"# café\n{text}".replace("\n", "\r\n").encode("cp1252"),
    "no-break spaces": lambda text: text.replace(": ", ":\xa0").encode(),
    "anchors and merges": lambda text: (
        "x-bus: &on {bus: main}\nx-fade: &second 1s\n"
        + text.replace("bus: main", "<<: *on").replace(": 1s", ": *second ")
    ).encode(),
}

each_show = pytest.mark.parametrize("show", SHOWS, ids=lambda path: path.stem)
each_style = pytest.mark.parametrize("flow", [False, True], ids=["block", "flow"])


@cache
def tree(show):
    return yaml.load(show.read_text(), yaml.BaseLoader)


@cache
def clean(show):
    return everything_played(luxcue.load(show))


def typed(show, flow, change_value, change_key=str):
    """As a person would, with no quotes round commas and slices."""
    changed = retyped(tree(show), change_value, change_key)
    text = yaml.dump(changed, Dumper=Plain, default_flow_style=flow, sort_keys=False, width=10**6)
    return (
        re.sub(r"'([^']*)'", lambda m: m[0] if "#" in m[1] or m[1].startswith("%") else m[1], text)
        .replace("HASH", "#ff0000")
        .encode()
    )


@pytest.fixture
def load(tmp_path):
    for folder in ("music", "pictures"):
        (tmp_path / folder).symlink_to(ROOT / "shows" / folder)

    def load(data):
        Path(tmp_path, "show.yaml").write_bytes(data)
        return luxcue.load(tmp_path / "show.yaml")

    return load


@each_show
@each_style
def test_other_spellings_play_the_same(show, flow, load):
    for form, changes in SAME.items():
        assert everything_played(load(typed(show, flow, *changes))) == clean(show), form


@each_show
def test_other_ways_of_saving_play_the_same(show, load):
    for form, save in SAVED.items():
        assert everything_played(load(save(show.read_text()))) == clean(show), form


@each_style
@pytest.mark.parametrize("form", WRONG)
def test_every_message_names_the_cause(form, flow, load):
    change, cause = WRONG[form]
    affected = [show for show in SHOWS if retyped(tree(show), change, str) != tree(show)]
    assert affected
    for show in affected:
        with pytest.raises(luxcue.InputError) as caught:
            load(typed(show, flow, change))
        assert [each for each in caught.value.problems if not re.search(cause, each.message)] == []


@each_show
def test_tabs_are_named(show, load):
    with pytest.raises(luxcue.InputError, match="tab here; indent with spaces"):
        load(show.read_bytes().replace(b"\n  ", b"\n\t"))


@pytest.mark.parametrize(
    ("words", "encoding"),
    [("Рассвет", "cp1251"), ("黎明", "gbk"), ("ショー", "cp932"), ("새벽", "cp949"), ("Café", "utf-8")],
)
def test_an_unknown_or_mixed_encoding_is_refused_except_in_comments(words, encoding, load):
    rest = b"\n# caf\xe9\nrig: {devices: {d: {type: virtual, channels: 1}}}"
    assert load(b"title: x # " + words.encode(encoding) + rest).title == "x"
    with pytest.raises(luxcue.InputError, match=r":2:1: .* save it as UTF-8"):
        load(b"\ntitle: " + words.encode(encoding) + rest)


def test_western_text_is_read_as_windows_1252(load):
    title = "“Été” – Größe, coração, 5 €"
    assert (
        load((ROOT / "shows/demo.yaml").read_text().replace("Dawn to night", title).encode("cp1252")).title
        == title
    )


def test_a_markdown_fence_is_named(load):
    with pytest.raises(luxcue.InputError, match="Markdown"):
        load(b"```yaml\n" + SHOWS[0].read_bytes() + b"```\n")
