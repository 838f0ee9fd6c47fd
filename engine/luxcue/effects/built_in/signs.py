"""Effects that show words, numbers and pictures."""

import numbers
from typing import Annotated, get_args

from pydantic import Field, PlainValidator, WithJsonSchema

from luxcue import limits
from luxcue.effects.built_in.signs_kernels import Animation, Digits, TextLine
from luxcue.effects.decoded_files import decoded_by
from luxcue.effects.fonts.built_in_font import FEWEST_ROWS, built_in_font
from luxcue.effects.fonts.font_file import FontFile
from luxcue.effects.images.image_file import Fit, ImageFile
from luxcue.effects.kernel import Kernel
from luxcue.effects.pixels import Geometry
from luxcue.effects.registry import built_in
from luxcue.effects.seven_segments import digits_needed, parse_segments
from luxcue.errors import InputError
from luxcue.values.color import WHITE, Color
from luxcue.values.input_files import InputFile
from luxcue.values.numbers import Speed
from luxcue.values.slips import note_slip
from luxcue.values.words import quote


def _parse_text(value: object) -> str:
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        value = f"{value:.15g}" if isinstance(value, float) else str(value)  # 0.1 + 0.2 gives 0.3
    if not isinstance(value, str):
        raise InputError(f'{quote(value)} is not text; write it in quotes, like "Hello", or "" for none')
    if len(value) > limits.TEXT_LENGTH:
        raise InputError(f"this text has over {limits.TEXT_LENGTH:,} characters; shorten it")
    return value


_Text = Annotated[
    str,
    PlainValidator(_parse_text),
    WithJsonSchema({"type": ["string", "number", "boolean"], "maxLength": limits.TEXT_LENGTH}),
]
_Segments = Annotated[str, PlainValidator(parse_segments), WithJsonSchema({"type": "string"})]
# To the loader, these two are input files. The effect's function is given the decoded file.
_AS_INPUT_FILE = get_args(InputFile)[1:]
_Font = Annotated[FontFile, *_AS_INPUT_FILE, decoded_by(FontFile)]
_Image = Annotated[ImageFile, *_AS_INPUT_FILE, decoded_by(ImageFile)]


@built_in
def text(
    geometry: Geometry,
    *,
    text: _Text,
    color: Color = WHITE,
    speed: Annotated[Speed, Field(description="columns a second, if the text scrolls")] = 12.0,
    font: Annotated[
        _Font | None, Field(description="a TTF, OTF, BDF or PCF file beside the show; luxcue's own if absent")
    ] = None,
) -> Kernel:
    """A line of text on a grid: centred if it fits, and otherwise scrolling."""
    pixels = geometry.pixels
    sized = font.sized_for(pixels.height) if font else built_in_font(pixels.height)
    if pixels.height < FEWEST_ROWS and not font and not _may_be_a_placeholder(geometry):
        note_slip(
            f"text needs {FEWEST_ROWS} rows, and this target has {pixels.height}; "
            "use a fixture with a `grid`, or `effect: digits` for seven-segment displays"
        )
    return TextLine(pixels, sized, text=text, color=color, speed=speed)


@built_in
def digits(
    geometry: Geometry,
    *,
    text: _Text,
    color: Color = WHITE,
    segments: Annotated[_Segments, Field(description="the order of one digit's pixels")] = "abcdefg.",
) -> Kernel:
    """A number or a word on seven-segment displays."""
    if len(geometry) % len(segments) and not _may_be_a_placeholder(geometry):
        note_slip(
            f"each digit takes {len(segments)} pixels, and {len(geometry)} is not a multiple of that; "
            "check the target, and `segments` (`abcdefg` has no decimal point)"
        )
    elif (needed := digits_needed(text, segments)) > len(geometry) // len(segments) > 0:
        note_slip(
            f"{quote(text)} needs {needed} digits, so every digit shows a dash; shorten it, or add digits"
        )
    return Digits(len(geometry), text=text, color=color, segments=segments)


@built_in
def image(
    geometry: Geometry,
    *,
    file: Annotated[_Image, Field(description="a PNG, JPEG, GIF or WebP file beside the show")],
    fit: Annotated[Fit, Field(description="how the picture is scaled to the target")] = "contain",
) -> Kernel:
    """A still or animated picture on a grid."""
    return Animation(file.scaled_for(geometry.pixels, fit))


def _may_be_a_placeholder(geometry: Geometry) -> bool:
    """The loader checks a sequence on one pixel, before it knows the real target."""
    return len(geometry) == 1
