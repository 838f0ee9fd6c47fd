"""The colours and the font that all exported pictures use."""

import unicodedata
from functools import cache

from PIL import ImageFont

from luxcue.errors import printable

BACKGROUND = (13, 15, 20)
RULE = (52, 57, 68)
FAINT_TEXT = (128, 136, 150)
TEXT = (208, 214, 224)

_LONGEST_TEXT = 200


@cache
def font(size: int = 12) -> ImageFont.FreeTypeFont | ImageFont.ImageFont:
    """Pillow's own font, so that a picture is the same on every machine."""
    return ImageFont.load_default(size)


def fitted(text: str, width: float, size: int = 12) -> str:
    """One line, cut short if it is more than `width` dots wide, and without accents, which the font lacks."""
    letters = unicodedata.normalize("NFKD", printable(text)[:_LONGEST_TEXT])
    line = kept = "".join(letter for letter in letters if not unicodedata.combining(letter))
    while kept and font(size).getlength(line) > width:
        kept = kept[:-1]
        line = f"{kept}..."
    return line
