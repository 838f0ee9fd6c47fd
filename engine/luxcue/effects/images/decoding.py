"""Reads a picture file into frames of 8-bit RGBA."""

import warnings
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from luxcue import limits
from luxcue.effects.decoded_files import MemoryBudget, read_within
from luxcue.errors import InputError

if TYPE_CHECKING:
    from PIL.Image import Image

_FORMATS = ("PNG", "JPEG", "GIF", "WEBP")  # Pillow has many more, and runs another program for some of them
_UNTIMED_FRAME_S = 0.1  # as in web browsers
_FRAME_OVERHEAD_BYTES = 1_000
_EXIF_ORIENTATION = 0x0112
_PNG_BIT_DEPTH_AT = 24


@dataclass(frozen=True)
class ImageFrame:
    image: "Image"
    """In RGBA, and upright. All the frames of a file have the same size."""
    seconds: float


def decode_frames(path: Path, budget: MemoryBudget) -> list[ImageFrame]:
    from PIL import Image, UnidentifiedImageError

    data = read_within(path, limits.IMAGE_BYTES)
    try:
        # Pillow warns of faults that it works round, and of sizes that are refused here anyway.
        with warnings.catch_warnings(action="ignore"), Image.open(BytesIO(data), formats=_FORMATS) as file:
            return _frames_of(file, data[_PNG_BIT_DEPTH_AT] if file.format == "PNG" else 8, path, budget)
    except InputError:
        raise
    except Image.DecompressionBombError as error:
        raise _too_many_pixels(path) from error
    except UnidentifiedImageError as error:
        raise InputError(
            f"{path} is not a PNG, JPEG, GIF or WebP picture, or it is damaged; save it as one of those"
        ) from error
    except Exception as error:  # Pillow raises many types for a damaged file
        raise InputError(f"{path} is damaged: {error}; save the picture again") from error


def _frames_of(file: "Image", bit_depth: int, path: Path, budget: MemoryBudget) -> list[ImageFrame]:
    size = _checked_size(file, path)
    # A camera's JPEG may hold further pictures, such as a preview. An APNG may begin with a still for old programs.
    count = 1 if file.format == "MPO" else getattr(file, "n_frames", 1)
    numbers = range(1 if count > 1 and file.info.get("default_image") else 0, count)
    if len(numbers) > limits.IMAGE_FRAMES:
        raise InputError(f"{path} has over {limits.IMAGE_FRAMES:,} frames; use a shorter animation")
    memory = len(numbers) * (4 * size[0] * size[1] + _FRAME_OVERHEAD_BYTES)
    budget.check(memory, path)
    frames = []
    for number in numbers:
        file.seek(number)
        _checked_size(file, path)  # Pillow enlarges a GIF for a frame that lies outside it
        file.load()
        image = _in_rgba(file, bit_depth)
        image = _upright(image if image.size == size else image.crop((0, 0, *size)), file)
        frames.append(ImageFrame(image, file.info.get("duration", 0) / 1000 or _UNTIMED_FRAME_S))
    budget.take(memory, path)
    return frames


def _checked_size(file: "Image", path: Path) -> tuple[int, int]:
    if file.width * file.height > limits.IMAGE_PIXELS:
        raise _too_many_pixels(path)
    return file.size


def _too_many_pixels(path: Path) -> InputError:
    return InputError(f"{path} has over {limits.IMAGE_PIXELS:,} pixels; scale it down")


def _in_rgba(file: "Image", bit_depth: int) -> "Image":
    from PIL import Image

    key = file.info.get("transparency")  # the one colour that is transparent, at the file's own bit depth
    if file.mode.startswith("I"):  # 16-bit grey, which `convert` would clip and not scale
        grey = np.asarray(file)
        alpha = np.where(grey == (-1 if key is None else key), np.uint8(0), np.uint8(255))
        return Image.fromarray(np.dstack([(grey >> 8).astype(np.uint8), alpha])).convert("RGBA")
    if isinstance(key, tuple) and bit_depth == 16:
        file = file.copy()
        file.info["transparency"] = tuple(part >> 8 for part in key)
    elif isinstance(key, int) and file.mode == "L" and key < 2**bit_depth < 256:
        file = file.copy()
        file.info["transparency"] = key * 255 // (2**bit_depth - 1)
    return file.convert("RGBA")


def _upright(image: "Image", file: "Image") -> "Image":
    from PIL import ImageOps

    image.info.clear()  # or `exif_transpose` would write all the other tags again, and fail on faulty ones
    image.getexif()[_EXIF_ORIENTATION] = file.getexif().get(_EXIF_ORIENTATION, 1)
    ImageOps.exif_transpose(image, in_place=True)
    return image
