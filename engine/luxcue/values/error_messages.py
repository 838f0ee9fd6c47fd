"""Error messages, in a show's own terms, for pydantic's validation errors and for unknown keys."""

from collections.abc import Collection, Iterable

from pydantic_core import ErrorDetails

from luxcue.values.words import fold, nearest, quote, suggest

_EXPECTATIONS = {
    "greater_than": "a number above {gt}",
    "greater_than_equal": "{ge} or more",
    "less_than": "a number below {lt}",
    "less_than_equal": "{le} or less",
    "finite_number": "a finite number",
    "float_parsing": "a number",
    "int_parsing": "a whole number",
    "too_short": "a list of at least {min_length}",
    "too_long": "a list of at most {max_length}",
    "model_type": "keys and values, like {{key: value}}",
    "dict_type": "keys and values, like {{key: value}}",
    "list_type": "a list, like [a, b]",
    "tuple_type": "a list, like [a, b]",
    "string_type": "a name or text",
}

# Other lighting software's names for keys. A search for similar spellings would not find these.
_OTHER_WORDS = {
    "brightness": ("level",),
    "delay": ("at",),
    "intensity": ("level",),
    "music": ("audio",),
    "off": ("duty", "rest"),
    "on": ("duty", "hold"),
    "pin": ("channel",),
    "song": ("audio",),
    "sound": ("audio",),
    "speed": ("period", "step"),
    "start": ("at",),
    "target": ("pixels",),
    "type": ("effect", "order"),
    "zigzag": ("serpentine",),
}


def describe(error: ErrorDetails) -> str:
    """The cause and the fix for a value that is missing or wrong."""
    if error["type"] == "value_error":
        return str(error["ctx"]["error"])
    if error["type"] == "missing":
        key = error["loc"][-1]
        return f"{quote(key) if isinstance(key, str) else f'item {key + 1}'} is missing; add it"
    if template := _EXPECTATIONS.get(error["type"]):
        expected = template.format(**error.get("ctx", {}))
    else:
        expected = error["msg"].removeprefix("Input should be ")
    return f"{quote(error['input'])} does not fit here; use {expected}"


def meant_key(key: object, known: Collection[str]) -> str | None:
    """The known key for which `key` is other software's word, or a slip of the fingers."""
    name = str(key).partition(":")[0]
    return next((word for word in _OTHER_WORDS.get(fold(name), ()) if word in known), nearest(name, known))


def unknown_key(key: object, known: Iterable[str]) -> str:
    name, colon, value = str(key).partition(":")
    keys = list(known)
    if colon:
        fix = f"put a space after the colon: {quote(f'{name}: {value}')}"
    else:
        fix = f"did you mean '{meant}'?" if (meant := meant_key(key, keys)) else suggest(key, keys)
    return f"unknown key {quote(key)}; {fix}"


def spelled_twice(key: object) -> str:
    return f"{quote(key)} is given twice, spelled two ways; remove one"
