"""Detects common mistakes in YAML, and explains them in plain words."""

import re

import yaml

from luxcue import limits
from luxcue.errors import Problem
from luxcue.values.marks import Mark

_HEX = r"#(?:[0-9a-fA-F]{6}|[0-9a-fA-F]{3})"
# Quoted text and real comments are also matched, but only so that the search skips them.
_UNQUOTED_COLOR = re.compile(
    rf"""[-:,\[][ \t]*+({_HEX})(?=[ \t]*+(?:[,\]}}#]|$))|"[^"\n]*+"|'[^'\n]*+'|#.*+""", re.MULTILINE
)
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x84\x86-\x9f\ufffe\uffff]")

_FIXES = {
    "mapping values are not allowed": "check this line's indentation, or quote text that has a colon in it",
    "expected ',' or '}'": "add the missing comma or }, or quote the value",
    "expected ',' or ']'": "add the missing comma or ], or quote the value",
    "expected ':'": "write `key: value`, with a space after the colon",
    "nesting depth": f"keep it under {limits.NESTING} deep",
    "end of stream": "add the closing quote",
}


def unquoted_colors(text: str, file: str) -> list[Problem]:
    problems: list[Problem] = []
    for match in _UNQUOTED_COLOR.finditer(text):
        if (color := match[1]) and len(problems) < limits.PROBLEMS:
            message = f'YAML takes {color} for a comment; put it in quotes: "{color}"'
            problems.append(Problem(str(_mark_at(text, match.start(1), file)), message))
    return problems


def explain(error: yaml.YAMLError, text: str, file: str) -> Problem:
    if not isinstance(error, yaml.MarkedYAMLError) or error.problem_mark is None:
        found = _CONTROL_CHARACTER.search(text)
        mark = _mark_at(text, found.start() if found else 0, file)
        return Problem(
            str(mark), "there is a control character here; remove it, or save the file as plain text"
        )
    mark = Mark(file, error.problem_mark.line + 1, error.problem_mark.column + 1)
    line = "".join(text.split("\n")[mark.line - 1 : mark.line])
    if "\t" in line[: mark.column]:
        return Problem(str(mark), "YAML does not allow a tab here; indent with spaces")
    if line.lstrip().startswith("```"):
        return Problem(str(mark), "this line of ``` is Markdown, not part of a show; remove it")
    if line[mark.column - 1 :].startswith("%"):
        return Problem(str(mark), 'YAML does not let a value start with %; put it in quotes, like "%H:%M"')
    cause = error.problem or "it cannot be read"
    fix = next((fix for sign, fix in _FIXES.items() if sign in cause), "check the indentation and brackets")
    if error.context_mark and error.context_mark.line != error.problem_mark.line:
        cause += f" in what starts on line {error.context_mark.line + 1}"
    return Problem(str(mark), f"this is not valid YAML ({cause}); {fix}")


def _mark_at(text: str, offset: int, file: str) -> Mark:
    return Mark(file, text.count("\n", 0, offset) + 1, offset - text.rfind("\n", 0, offset))
