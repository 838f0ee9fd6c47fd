"""YAML as plain dicts, lists and text, with the place of every value. No scalar's type is guessed."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, NoReturn

import yaml

from luxcue import limits
from luxcue.errors import InputError, Problem
from luxcue.loader.text import GUESSED_ENCODING, read_text
from luxcue.loader.yaml_mistakes import explain, unquoted_colors
from luxcue.values.marks import BlankMark, Mark, MarkedDict, MarkedList
from luxcue.values.node import Node
from luxcue.values.words import fold, quote

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_EMPTY = frozenset(("", "~", "null"))
_BEFORE_A_VALUE = (",", "- ", ": ")
_MERGE = "<<"
_USERS_OWN = "x-"  # top-level keys with this prefix are ignored, so they can hold anchors
_PLAIN_TAGS = ("!", "str", "int", "float", "bool", "map", "seq")
_LONGEST_SPLIT_VALUE = 50
_new_mark: Callable[[tuple[str, int, int]], Mark] = partial(tuple.__new__, Mark)  # twice as quick as Mark()
_NAMED_SECTIONS = ("buses", "devices", "fixtures", "groups", "sequences", "cues", "cuelists")

# Inside {...}, YAML reads the brackets of `bar[0:3]` as a list. So a slice's punctuation is replaced by private-use
# characters during parsing. The pattern starts with the bracket, and not with the name before it, to search faster.
_SLICE = re.compile(r"\[(?<=\w\[)[-\d: ]+(?:,[-\d: ]+)?\]")
_HIDE = str.maketrans("[]: ,", "\ue000\ue001\ue002\ue003\ue004")
_REVEAL = {hidden: shown for shown, hidden in _HIDE.items()}

# JSON writes an emoji as two escapes, such as \ud83c\udf84, and the YAML parser refuses each of them. So their
# backslashes are hidden in the same way. An escaped backslash is matched only so that the search skips it.
_SURROGATE = r"u([dD][89a-fA-F][0-9a-fA-F]{2})"
_ESCAPE = re.compile(rf"\\(?:\\|(?={_SURROGATE}))")
_HIDDEN_BACKSLASH = "\ue005"
_HIDDEN_ESCAPE = re.compile(_HIDDEN_BACKSLASH + _SURROGATE)


def read_yaml(path: Path, within: Node) -> Node:
    """The top node of a file. Problems are reported through `within`. Raises if the file cannot be parsed."""
    text, is_guessed = read_text(path)
    if sum(map(text.count, _BEFORE_A_VALUE)) > limits.VALUES:  # far quicker than parsing that many
        raise InputError([Problem(f"{path}:1:1", _too_many_values())])
    if problems := unquoted_colors(text, str(path)):
        raise InputError(problems)
    builder = _Builder(str(path), within, is_guessed)
    try:
        builder.take_all(iter(_LOADER(_hidden(text)).get_event, None))
    except yaml.YAMLError as error:
        raise InputError([explain(error, text, str(path))]) from error
    if isinstance(builder.top, dict):
        for key in [key for key in builder.top if key.startswith(_USERS_OWN)]:
            del builder.top[key]
    return within.beside(builder.top, Mark(str(path), 1, 1))


def _hidden(text: str) -> str:
    """`text` with what the YAML parser would misread replaced. Every line keeps its length."""
    text = _SLICE.sub(lambda match: match[0].translate(_HIDE), text)
    return _ESCAPE.sub(lambda match: _HIDDEN_BACKSLASH if match[1] else match[0], text)


def _too_many_values() -> str:
    return f"the file expands to over {limits.VALUES:,} values; repeat with `sequences`"


@dataclass
class _Open:
    """A mapping or list that is still being read. A mapping's items alternate between keys and values."""

    start: Any
    first_value: int
    items: MarkedList


class _Builder:
    def __init__(self, file: str, within: Node, is_encoding_guessed: bool) -> None:
        self.top: object = None
        self._file = file
        self._within = within
        self._warns_of_encoding = is_encoding_guessed
        self._open: list[_Open] = []
        self._anchors: dict[str, tuple[object, int]] = {}
        self._values = 0

    def take_all(self, events: Iterable[Any]) -> None:
        """Nearly every event is plain text inside a mapping or a list, so that is dealt with here, with no call."""
        items = None
        for event in events:
            text = event.value if type(event) is yaml.ScalarEvent else ""
            is_plain = text not in _EMPTY and text.isascii() and not (event.tag or event.anchor)
            if is_plain and items is not None and self._values < limits.VALUES:
                start = event.start_mark
                self._values += 1
                items.append(text)
                items.marks.append(_new_mark((self._file, start.line + 1, start.column + 1)))
            else:
                self._take(event)
                items = self._open[-1].items if self._open else None

    def _take(self, event: Any) -> None:
        if isinstance(event, yaml.ScalarEvent):
            if event.tag:
                self._refuse_tag(event)
            text = event.value if event.value.isascii() else self._revealed(event)
            self._add(None if text in _EMPTY and not event.style else text, event, 1)
            if not text and not event.style and self._open:
                marks = self._open[-1].items.marks
                marks[-1] = BlankMark(*marks[-1])
        elif isinstance(event, yaml.CollectionStartEvent):
            self._refuse_tag(event)
            if len(self._open) == limits.NESTING:
                self._fail(event, f"this is nested over {limits.NESTING} deep; flatten it")
            self._open.append(_Open(event, self._values, MarkedList()))
        elif isinstance(event, yaml.CollectionEndEvent):
            self._close(self._open.pop())
        elif isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                self._fail(event, f"no anchor is named {quote(event.anchor)}; define it above, with &")
            value, size = self._anchors[event.anchor]
            self._add(value, event, size)

    def _revealed(self, event: Any) -> str:
        """The text of a scalar that is not plain ASCII."""
        text: str = event.value.translate(_REVEAL)
        if self._warns_of_encoding and not text.isascii() and not _HIDDEN_ESCAPE.search(text):
            self._warns_of_encoding = False
            self._within.beside(None, self._mark(event)).warn(
                f"{GUESSED_ENCODING}, which gives {quote(text)} here; save it as UTF-8"
            )
        if event.style != '"':  # only double quotes have escapes
            return _HIDDEN_ESCAPE.sub(r"\\u\1", text)
        halves = _HIDDEN_ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
        try:
            return halves.encode("utf-16", "surrogatepass").decode("utf-16")
        except UnicodeDecodeError:
            self._fail(
                event,
                f"{quote(halves)} has half of an escaped character; add the other half, or type the character itself",
            )

    def _close(self, done: _Open) -> None:
        is_mapping = isinstance(done.start, yaml.MappingStartEvent)
        items = _rejoin(done.items, is_mapping) if done.start.flow_style else done.items
        size, self._values = self._values - done.first_value + 1, done.first_value
        self._add(self._mapping(items) if is_mapping else items, done.start, size)

    def _add(self, value: object, event: Any, size: int) -> None:
        self._values += size
        if self._values > limits.VALUES:
            self._fail(event, _too_many_values())
        if event.anchor:
            self._anchors[event.anchor] = (value, size)
        if self._open:
            items = self._open[-1].items
            items.append(value)
            items.marks.append(self._mark(event))
        elif self.top is None:
            self.top = value
        elif value is not None:
            self._fail(event, "a second YAML document starts here; remove the --- line above it")

    def _mapping(self, items: MarkedList) -> MarkedDict:
        mapping = MarkedDict()
        merged: list[object] = []
        marks = items.marks
        for key, value, key_mark, mark in zip(items[::2], items[1::2], marks[::2], marks[1::2], strict=True):
            if not isinstance(key, str):
                self._report(key_mark, f"a key is a name, not {quote(key)}; check the brackets and colons")
            elif key == _MERGE:
                sources = value if isinstance(value, list) else [value]
                merged += sources
                if not all(isinstance(source, MarkedDict) for source in sources):
                    fix = "only keys and values can be merged; write `<<: *anchor`"
                    raise InputError([Problem(str(key_mark), fix)])
            elif key in mapping:
                first = mapping.key_marks[key].line
                self._report(
                    key_mark, f"{quote(key)} is repeated (first on line {first}); remove or rename one"
                )
                if fold(key) in _NAMED_SECTIONS:  # so that the names in the second one are not also reported
                    _add_missing(mapping[key], value)
            else:
                mapping.put(key, value, key_mark, mark)
        for source in merged:
            _add_missing(mapping, source)
        return mapping

    def _refuse_tag(self, event: Any) -> None:
        if event.tag and event.tag.rpartition(":")[2] not in _PLAIN_TAGS:
            self._fail(event, f"a show is plain data, and takes no tag such as {quote(event.tag)}; remove it")

    def _mark(self, event: Any) -> Mark:
        start = event.start_mark
        return _new_mark((self._file, start.line + 1, start.column + 1))

    def _report(self, mark: Mark, message: str) -> None:
        self._within.beside(None, mark).report(message)

    def _fail(self, event: Any, message: str) -> NoReturn:
        raise InputError([Problem(str(self._mark(event)), message)])


def _add_missing(mapping: object, source: object) -> None:
    if isinstance(mapping, MarkedDict) and isinstance(source, MarkedDict):
        for key in [key for key in source if key not in mapping]:
            mapping.put(key, source[key], source.key_marks[key], source.marks[key])


def _rejoin(items: MarkedList, is_mapping: bool) -> MarkedList:
    """Undoes YAML's split at the commas of `hsv(30, 100%, 100%)` and `1,5s` inside {...} and [...]."""
    if is_mapping and None not in items:
        return items
    joined = MarkedList()
    step = 2 if is_mapping else 1
    for index in range(0, len(items), step):
        piece, before = items[index], joined[-1] if joined else None
        has_value = is_mapping and items[index + 1] is not None
        if not has_value and _continues(before, piece, is_mapping):
            joined[-1] += f",{piece}"
        else:
            joined += items[index : index + step]
            joined.marks += items.marks[index : index + step]
    return joined


def _continues(before: object, piece: object, is_mapping: bool) -> bool:
    if not (isinstance(before, str) and isinstance(piece, str)) or len(before) > _LONGEST_SPLIT_VALUE:
        return False
    if before.count("(") > before.count(")"):
        return True
    return is_mapping and before.removesuffix("%")[-1:].isdigit() and piece[:1].isdigit()
