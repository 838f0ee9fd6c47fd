"""Reads a text file in any common encoding, with any line endings."""

import codecs
import re
from pathlib import Path

from luxcue.errors import InputError, Problem
from luxcue.values.input_files import read_bytes

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# Bytes that Western text in Windows-1252 never has outside comments: UTF-8 sequences, bytes that start Japanese kana
# or are unassigned, and four non-ASCII characters in a row.
_NOT_WESTERN = re.compile(
    rb"^[^#\n]*?(?:[\xc2\xc3][\x80-\xbf]|\xe2[\x80-\xbf]{2}|[\x81-\x83\x8d\x8f\x90\x9d]|[\xa1-\xff]{4})",
    re.MULTILINE,
)
_PLAIN_SPACING = str.maketrans({"\xa0": " ", "\u202f": " ", "\u2009": " ", "\ufeff": None, "\u200b": None})


def read_text(path: Path) -> str:
    """The file's text, with Unix line ends and without the odd spaces that word processors leave."""
    data = read_bytes(path)
    try:
        text = _decode(data, path)
    except UnicodeError as error:
        raise InputError([Problem(f"{path}:1:1", "this is not a text file; save it as UTF-8")]) from error
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a").translate(_PLAIN_SPACING)


def _decode(data: bytes, path: Path) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return data.decode(encoding)
    if b"\0" in data[:2]:
        return data.decode("utf-16-be" if data[0] == 0 else "utf-16-le")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        if odd := _NOT_WESTERN.search(data):
            line = data.count(b"\n", 0, odd.end()) + 1
            cause = "this is not text, or is in an unknown or mixed encoding; save it as UTF-8"
            raise InputError([Problem(f"{path}:{line}:1", cause)]) from None
        return data.decode("cp1252", errors="replace")
