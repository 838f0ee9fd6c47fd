"""Writes the sample shows' pictures beside itself."""

from pathlib import Path

from PIL import Image, ImageDraw

HERE = Path(__file__).parent
SIZE = (16, 16)
COLORS = {".": (0, 0, 0, 0), "W": (255, 255, 255, 255), "B": (190, 100, 30, 255), "S": (60, 160, 255, 255)}

CUP = """
    ................
    ................
    ................
    ................
    ................
    ................
    ..WWWWWWWWWW....
    ..WBBBBBBBBWWWW.
    ..WBBBBBBBBW..W.
    ..WBBBBBBBBW..W.
    ..WBBBBBBBBWWWW.
    ..WBBBBBBBBW....
    ...WBBBBBBW.....
    ....WWWWWW......
    .SSSSSSSSSSSS...
    ..SSSSSSSSSS....
"""


def cup(frame: int) -> Image.Image:
    """A cup of coffee. Its steam rises by a row in each frame, and repeats after four."""
    image = Image.frombytes(
        "RGBA", SIZE, bytes(part for cell in "".join(CUP.split()) for part in COLORS[cell])
    )
    for left in (4, 8):
        for y in range(5):
            grey = 120 + 20 * y
            image.putpixel((left + (y + frame) // 2 % 2, y), (grey, grey, grey, 255))
    return image


def sun() -> Image.Image:
    image = Image.new("RGBA", SIZE)
    draw = ImageDraw.Draw(image)
    for ray in ((7, 0, 8, 0), (7, 1, 8, 1), (2, 2, 3, 3)):
        draw.line(ray, "darkorange")
    for _ in range(3):
        image.alpha_composite(image.rotate(90))
    draw.ellipse((4, 4, 11, 11), "gold")
    return image


if __name__ == "__main__":
    sun().save(HERE / "sun.png", optimize=True)
    first, *rest = map(cup, range(4))
    first.save(HERE / "cup.gif", save_all=True, append_images=rest, duration=200, loop=0, disposal=2)
