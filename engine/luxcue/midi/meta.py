"""Decodes a MIDI file's meta events. Text is decoded here, by guessing its encoding; mido decodes the rest."""

import re
from contextlib import suppress

from mido import KeySignatureError, MetaMessage, UnknownMetaMessage
from mido.midifiles.meta import build_meta_message

_TEXTS = {
    0x01: ("text", "text"),
    0x02: ("copyright", "text"),
    0x03: ("track_name", "name"),
    0x04: ("instrument_name", "name"),
    0x05: ("lyrics", "text"),
    0x06: ("marker", "text"),
    0x07: ("cue_marker", "text"),
    0x09: ("device_name", "name"),
}
_TIME_SIGNATURE = 0x58
_USUAL_METRONOME = bytes([24, 8])
_KANA = re.compile("[\u3041-\u30ff]|[\uff66-\uff9f]{3}")
_COMMON_KANJI = (b"\x88\x9f", b"\x98\x72")  # JIS level 1, in Shift-JIS


def decode_meta(kind: int, data: bytes) -> MetaMessage:
    """An event that cannot be decoded is kept as `unknown_meta`."""
    if kind in _TEXTS:
        name, attribute = _TEXTS[kind]
        return MetaMessage(name, **{attribute: decode_text(data)})
    if kind == _TIME_SIGNATURE and len(data) == 2:
        data += _USUAL_METRONOME
    try:
        return build_meta_message(kind, data)
    except (LookupError, ValueError, KeySignatureError):
        return UnknownMetaMessage(kind, data)


def decode_text(data: bytes) -> str:
    """UTF-8, or else Shift-JIS if that reads as Japanese, or else Windows-1252. A NUL ends the text."""
    data = data.partition(b"\0")[0]
    with suppress(UnicodeDecodeError):
        return data.decode("utf-8-sig")
    with suppress(UnicodeDecodeError):
        if _is_japanese(text := data.decode("cp932")):
            return text
    return data.decode("cp1252", errors="replace")


def _is_japanese(text: str) -> bool:
    """Western text is often valid Shift-JIS too, but it decodes to rare kanji, or to single kanji among letters."""
    if _KANA.search(text):
        return True
    first, last = _COMMON_KANJI
    kanji = "".join(char for char in set(text) if first <= char.encode("cp932") <= last)
    needed = 2 if re.search("[A-Za-z]", text) else 1
    return bool(kanji and re.search(f"[{kanji}]{{{needed}}}", text))
