"""Small fonts and pictures for tests, and pictures written as rows of characters."""

import struct
import zlib

import numpy as np
from PIL import Image, ImageFont

LEVELS = {".": 0, "+": 0.4, "#": 1}
RGBA = {
    "R": (255, 0, 0, 255),
    "G": (0, 255, 0, 255),
    "B": (0, 0, 255, 255),
    "W": (255, 255, 255, 255),
    "K": (0, 0, 0, 255),
    "_": (0, 0, 0, 0),
}

# Three rows, of which the last is below the line. Each glyph includes its gap. A missing character shows as `?`.
TINY_GLYPHS = {
    "?": "##. .#. ...",
    " ": ".. .. ..",
    "-": "... ### ...",
    "0": "##. ##. ...",
    "1": "#. #. ..",
    "L": "#.. ##. ...",
    "T": "###. .#.. ....",
    "j": ".#. .#. ##.",
    "é": "#.. .#. ...",
}


def levels_of(art):
    return np.array([[LEVELS[cell] for cell in row] for row in art.split()])


def art_of(values, columns):
    """The brightest of each pixel's red, green and blue, as rows that compare with `art.split()`."""
    names = {level: name for name, level in LEVELS.items()}
    rows = np.asarray(values).max(axis=1).reshape(-1, columns).tolist()
    return ["".join(names.get(round(level, 3), "?") for level in row) for row in rows]


def picture(art):
    return Image.fromarray(np.array([[RGBA[cell] for cell in row] for row in art.split()], np.uint8))


def color_art_of(kernel, columns, rows, t=0.0):
    names = {rgba: name for name, rgba in RGBA.items()}
    cells = np.column_stack([kernel.values(columns * rows, t), kernel.opacities(columns * rows)])
    cells = np.rint(255 * cells).astype(int).reshape(rows, columns, 4).tolist()
    return ["".join(names.get(tuple(cell), "?") for cell in row) for row in cells]


def save_animation(path, images, milliseconds, **options):
    images[0].save(path, save_all=True, append_images=images[1:], duration=milliseconds, **options)
    return path


def png_bytes(width, height, bit_depth, color_type, rows, transparent=b""):
    """Written from the PNG specification, as Pillow cannot write every bit depth."""

    def chunk(name, data):
        return struct.pack(">I", len(data)) + name + data + struct.pack(">I", zlib.crc32(name + data))

    return (
        b"\x89PNG\r\n\x1a\n"
        + chunk(b"IHDR", struct.pack(">IIBBBBB", width, height, bit_depth, color_type, 0, 0, 0))
        + (chunk(b"tRNS", transparent) if transparent else b"")
        + chunk(b"IDAT", zlib.compress(b"".join(b"\0" + row for row in rows)))
        + chunk(b"IEND", b"")
    )


def bdf_text(glyphs=TINY_GLYPHS):
    """A font with one row below the line. Its glyphs are at most 8 columns wide."""
    height = len(glyphs["?"].split())
    lines = [
        "STARTFONT 2.1",
        f"FONT -luxcue-tiny-medium-r-normal--{height}-{height}0-72-72-p-30-iso10646-1",
        f"SIZE {height} 72 72",
        f"FONTBOUNDINGBOX 8 {height} 0 -1",
        "STARTPROPERTIES 6",
        f"PIXEL_SIZE {height}",
        f"FONT_ASCENT {height - 1}",
        "FONT_DESCENT 1",
        f"DEFAULT_CHAR {ord('?')}",
        'CHARSET_REGISTRY "ISO10646"',
        'CHARSET_ENCODING "1"',
        "ENDPROPERTIES",
        f"CHARS {len(glyphs)}",
    ]
    for character, art in sorted(glyphs.items()):
        rows = art.split()
        width = len(rows[0])
        lines += [f"STARTCHAR U+{ord(character):04X}", f"ENCODING {ord(character)}"]
        lines += [f"SWIDTH {1000 * width // height} 0", f"DWIDTH {width} 0"]
        lines += [f"BBX {width} {len(rows)} 0 -1", "BITMAP"]
        lines += [f"{int(row.ljust(8, '.').translate({35: '1', 46: '0'}), 2):02X}" for row in rows]
        lines += ["ENDCHAR"]
    return "\n".join([*lines, "ENDFONT", ""])


def outline_font_bytes():
    """The TrueType font that is part of Pillow."""
    return ImageFont.load_default(10).font_bytes
