"""Reads a show's `variables`."""

import time
from collections.abc import Mapping
from functools import partial
from typing import Any, get_args

from luxcue import limits
from luxcue.errors import InputError
from luxcue.loader.ranges import read_range
from luxcue.loader.size_checks import keep_within
from luxcue.model.variables import Variable, VariableKind, parse_as
from luxcue.values.error_messages import unknown_key
from luxcue.values.node import Node
from luxcue.values.time import Musical
from luxcue.values.words import fold, quote

KINDS: tuple[VariableKind, ...] = get_args(VariableKind)
_EXAMPLES = "{level: 50%}, {color: red} or {text: Hello}"


def read_variables(section: Node, variables: dict[str, Variable], tempo: float) -> None:
    """Adds those that have no mistake to `variables`."""
    keep_within(section, len(variables) + len(section.names()), limits.VARIABLES, "variables")
    for name, node in section.named():
        if name in variables:
            node.report_key(f"there is already a variable named {quote(name)}; choose another name")
        elif name.startswith("$"):
            node.report_key("a variable is declared without its $; remove that")
        elif (kind := _kind(node)) and (variable := _variable(name, len(variables), kind, node, tempo)):
            variables[name] = variable


def _kind(node: Node) -> VariableKind | None:
    if not isinstance(node.value, Mapping):
        node.report(f"a variable needs its kind and its first value; write it like {_EXAMPLES}")
        return None
    unknown = [key for key in map(str, node.value) if fold(key) not in (*KINDS, "range")]
    for key in unknown:
        node[key].report_key(unknown_key(key, [*KINDS, "range"]))
    kinds = [kind for kind in KINDS if kind in node]
    if len(kinds) > 1:
        node.report(f"a variable is of one kind, and this has `{kinds[0]}` and `{kinds[1]}`; remove one")
    elif not kinds and not unknown:
        node.report(f"this variable has no kind; add one of: {', '.join(KINDS)}")
    return kinds[0] if len(kinds) == 1 and not unknown else None


def _variable(name: str, index: int, kind: VariableKind, node: Node, tempo: float) -> Variable | None:
    written, mistakes = node[kind], node.mistakes
    ends = (0.0, 1.0) if kind == "level" else None
    if "range" in node and kind not in ("number", "time"):
        node["range"].report_key("only a `number` or a `time` has a range here; remove it")
    elif "range" in node:
        ends = _read_ends(node["range"], kind, tempo)
    initial: Any
    if kind == "clock":
        initial = written.attempt(_check_format, written.value)
    else:
        value = "" if kind == "text" and written.value is None else written.value
        initial = written.attempt(Variable(name, index, kind, None, ends).parse, value, tempo)
    if node.mistakes > mistakes:
        return None
    if kind == "time" and ends and isinstance(ends[1], Musical) != isinstance(initial, Musical):
        if initial:
            node["range"].report("the time and its range mix beats with clock time; use one or the other")
            return None
        initial = type(ends[1])(0)
    return Variable(name, index, kind, initial, ends)


def _read_ends(node: Node, kind: VariableKind, tempo: float) -> tuple[Any, Any] | None:
    if isinstance(node.value, list | tuple) and len(node.value) == 2:
        ends = read_range(node, partial(parse_as, kind, tempo=tempo))
        if ends is None or (ends[0] < ends[1] and max(map(abs, ends)) <= limits.NUMBER):
            return ends and (ends[0], ends[1])
    node.report(
        f"a variable's range is its lowest and then its highest value, within ±{limits.NUMBER:g}; write it like [0, 9]"
    )
    return None


def _check_format(value: object) -> str:
    fix = 'write it in quotes, like "%H:%M"'
    if not isinstance(value, str) or "%" not in value or not value.isprintable():
        raise InputError(f"{quote(value)} is not a format for the time; {fix}")
    if len(value) > limits.TEXT_LENGTH or not 0 < len(time.strftime(value)) <= limits.TEXT_LENGTH:
        raise InputError(f"this format gives no text, or over {limits.TEXT_LENGTH:,} characters; {fix}")
    return value
