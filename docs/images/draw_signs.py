"""Draws the pictures of docs/signs.md. Run it with `make pictures`."""

import string
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw

import luxcue

HERE = Path(__file__).parent
PICTURES = HERE.parent.parent / "shows" / "pictures"
BACKGROUND, DARK_LED = (12, 12, 14), (30, 30, 34)

FONT_LINES = [
    (8, string.ascii_uppercase),
    (8, string.ascii_lowercase + string.digits),
    (8, string.punctuation),
    (8, "°¡¿£€¥«»±×÷·µ²³♥ÆæŒœØøÐðÞþŁłß"),
    (8, "ÀÁÂÄÅÇÉÑÖÜŠ àáâãäåçèéêíïñóôöúüčřšž"),
    (5, string.ascii_uppercase + string.digits),
]
# The ends of segments a to g, and of the point.
STROKES = [
    (8, 0, 28, 0),
    (34, 5, 34, 27),
    (34, 37, 34, 59),
    (8, 64, 28, 64),
    (2, 37, 2, 59),
    (2, 5, 2, 27),
    (8, 32, 28, 32),
    (42, 64, 47, 64),
]


def show_on(**shape: object) -> luxcue.Show:
    devices = {"sketch": {"type": "virtual", "channels": 30_000}}
    fixtures = {"sign": {"device": "sketch", "order": "rgb", "gamma": 1, **shape}}
    return luxcue.Show({"devices": devices, "fixtures": fixtures}, fps=12)


def colors_of(show: luxcue.Show, count: int, t: float = 0) -> list[tuple[int, ...]]:
    colors = np.rint(255 * show.render(t)[: 3 * count]).astype(int).reshape(count, 3)
    return [tuple(color) for color in np.maximum(colors, DARK_LED).tolist()]


def leds(show: luxcue.Show, columns: int, rows: int, pitch: int, t: float = 0) -> Image.Image:
    image = Image.new("RGB", (columns * pitch, rows * pitch), BACKGROUND)
    draw = ImageDraw.Draw(image)
    for index, color in enumerate(colors_of(show, columns * rows, t)):
        x, y = index % columns * pitch, index // columns * pitch
        draw.rectangle((x, y, x + pitch - 2, y + pitch - 2), color)
    return image


def draw_sign() -> None:
    show = show_on(grid="48x16")
    show.add("image", target="sign[:16, :]", file=PICTURES / "cup.gif")
    show.add("text", target="sign[16:, :8]", text="Fresh coffee", color="orange")
    show.add("text", target="sign[16:, 8:]", text="2.50€", color="springgreen")
    first, *rest = (leds(show, 48, 16, 10, step / 12) for step in range(86))  # one pass of the text
    first.save(HERE / "signs.gif", save_all=True, append_images=rest, duration=80, loop=0)


def draw_font() -> None:
    columns, rows, top = 176, sum(height + 1 for height, _ in FONT_LINES) + 1, 1
    show = show_on(grid=f"{columns}x{rows}")
    for height, line in FONT_LINES:
        show.add("text", target=f"sign[:, {top}:{top + height}]", text=line, color="orange")
        top += height + 1
    leds(show, columns, rows, 5).save(HERE / "font.png", optimize=True)


def draw_digits() -> None:
    count = 8 * 12
    show = show_on(count=count)
    show.add("digits", target="sign", text="HELLO -21.5°C", color="red")
    image = Image.new("RGB", (56 * count // 8 + 16, 96), BACKGROUND)
    draw = ImageDraw.Draw(image)
    for index, color in enumerate(colors_of(show, count)):
        corner = (16 + 56 * (index // 8), 16)
        draw.line(np.add(STROKES[index % 8], corner * 2).tolist(), color, 6)
    image.save(HERE / "digits.png", optimize=True)


def draw_fits() -> None:
    show = show_on(grid="110x20")
    for index, fit in enumerate(["contain", "cover", "stretch", "none"]):
        target = f"sign[{28 * index}:{28 * index + 26}, :]"
        show.add("solid", target=target, color="midnightblue")
        show.add("image", target=target, file=PICTURES / "sun.png", fit=fit)
    leds(show, 110, 20, 6).save(HERE / "fits.png", optimize=True)


if __name__ == "__main__":
    draw_sign()
    draw_font()
    draw_digits()
    draw_fits()
