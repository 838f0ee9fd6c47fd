"""Writes a show as a C header."""

from collections.abc import Iterator
from importlib.resources import files
from typing import BinaryIO
from zlib import crc32

from luxcue.errors import Problem
from luxcue.export.c import checks
from luxcue.export.c.commands import Opcode, PieceBits
from luxcue.export.c.compiler import CompiledShow, compile_show
from luxcue.export.c.names import comment
from luxcue.model.show import ShowModel
from luxcue.values.words import quote

_BYTES_ON_A_LINE = 18

_TEMPLATE = """\
{introduction}

#if defined(LUXCUE_SHOW_H) && LUXCUE_SHOW_H != {checksum}
#error "a program can have only one compiled show; put all the cues in one show"
#endif

#ifndef LUXCUE_SHOW_H
#define LUXCUE_SHOW_H {checksum}

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {{
#endif

/* The tracks, for luxcue_play. */
enum {{
{tracks}
    LUXCUE_TRACK_COUNT
}};

{pins}{api}
#ifdef __cplusplus
}}
#endif

#endif

#if defined(LUXCUE_IMPLEMENTATION) && !defined(LUXCUE_IS_IMPLEMENTED)
#define LUXCUE_IS_IMPLEMENTED

/* On another processor that copies constants to RAM, define these two before you include this file. */
#ifndef LUXCUE_IN_FLASH
#ifdef __AVR__
#include <avr/pgmspace.h>
#define LUXCUE_IN_FLASH PROGMEM
#define LUXCUE_READ_FLASH(place) pgm_read_byte(place)
#else
#define LUXCUE_IN_FLASH
#define LUXCUE_READ_FLASH(place) (*(place))
#endif
#endif

{too_large}{constants}

{tables}
{player}
#endif
"""
_TOO_LARGE_FOR_AVR = """\
#ifdef __AVR__
#error "this show is too large for an AVR; lower its fps, or shorten it"
#endif

"""


def write_header(model: ShowModel, duration: float, file: BinaryIO) -> tuple[CompiledShow, list[Problem]]:
    """Compiles the show into `file`. Returns the compiled show, and its warnings."""
    show = compile_show(model, duration)
    file.write(header_text(show).encode())
    return show, checks.warnings(model)


def header_text(show: CompiledShow) -> str:
    tables = {"starts": show.tables.starts, "commands": show.tables.commands, "values": show.tables.values}
    constants = [f"    LUXCUE_OP_{each.name} = {each:#04x}," for each in Opcode]
    constants += [f"    LUXCUE_PIECE_{each.name} = {each:#04x}," for each in PieceBits]
    pins = ", ".join(map(str, show.pins))
    return _TEMPLATE.format(
        introduction="\n".join(map(comment, _introduction(show))),
        checksum=f"{crc32(b''.join(tables.values())):#010x}ul",
        tracks="\n".join(f"    {track.identifier}, {comment(track.description)}" for track in show.tracks),
        pins=pins and f"/* SIN, SCLK and LAT of each chain. */\n#define LUXCUE_PINS {{{pins}}}\n\n",
        api=_source("api.h"),
        too_large="" if show.tables.fit_an_avr else _TOO_LARGE_FOR_AVR,
        constants="\n".join(["enum {", *constants, "};"]),
        tables="\n".join(_table(name, data) for name, data in tables.items()),
        player=_source("player.h"),
    )


def _introduction(show: CompiledShow) -> Iterator[str]:
    model = show.model
    name = model.settings.title or (model.path and model.path.name)
    subject = f"The show {quote(name)}" if name else "A show"
    yield f"{subject}, compiled by luxcue. To change it, render the show again."
    yield "In one source file, define LUXCUE_IMPLEMENTATION before you include this."
    yield from show.notes


def _table(name: str, data: bytes) -> str:
    data = data or b"\0"  # C has no empty array
    lines = (data[start : start + _BYTES_ON_A_LINE] for start in range(0, len(data), _BYTES_ON_A_LINE))
    rows = "".join(f"    {', '.join(f'{byte:#04x}' for byte in line)},\n" for line in lines)
    return f"static const uint8_t luxcue_{name}[] LUXCUE_IN_FLASH = {{\n{rows}}};\n"


def _source(name: str) -> str:
    return files(__package__).joinpath(name).read_text("ascii")
