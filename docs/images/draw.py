"""Draws the pictures in this folder. Run it with `make pictures`."""

from pathlib import Path

import yaml

import luxcue

HERE = Path(__file__).parent
DEMO = HERE.parent.parent / "shows" / "demo.yaml"

STRIP, GRID = {"count": 24}, {"grid": "12x5"}
KEYS = [{"at": 0, "color": "black"}, {"at": 1, "color": "darkorange"}, {"at": 2, "color": "skyblue"}]

# Each effect's fixture and parameters, for a loop of two seconds.
EFFECTS = {
    "solid": (STRIP, {"colors": ["red", "gold", "teal"]}),
    "fade": (STRIP, {"from": "navy", "to": "orange"}),
    "blink": (STRIP, {"color": "red"}),
    "pulse": (STRIP, {"color": "lime"}),
    "breathe": (STRIP, {"color": "deepskyblue", "period": 2}),
    "mix": (STRIP, {"colors": "party", "period": 2}),
    "keyframes": (STRIP, {"keys": KEYS}),
    "chase": (STRIP, {"color": "orange", "step": 2 / 24, "tail": 3}),
    "comet": (STRIP, {"color": "cyan", "length": "30%"}),
    "rainbow": (STRIP, {"period": 2}),
    "gradient": (STRIP, {"period": 2}),
    "wipe": (STRIP, {"color": "gold"}),
    "wave": (STRIP, {"color": "magenta"}),
    "twinkle": (GRID, {}),
    "fire": (GRID, {}),
    "noise": (GRID, {"period": 1.5}),
    "morse": (STRIP, {"text": "R", "step": 1 / 7, "color": "gold"}),
    "ripple": (GRID, {"color": "aqua", "period": 1.5, "center": "30%"}),
    "random": (GRID, {"lit": "0.5s..1.5s", "dark": "1s..3s", "colors": ["2700K", "4000K"], "seed": 1}),
    "candle": (STRIP, {"seed": 1}),
    "lightning": (STRIP, {"color": "lavender", "burst": "800ms", "seed": 1}),
}


def draw_demo() -> None:
    keys = yaml.load(DEMO.read_text(encoding="utf-8"), yaml.BaseLoader)
    luxcue.Show(**keys, fps=10).export(HERE / "demo.gif", from_=4, duration=4)
    luxcue.load(DEMO).export(HERE / "demo.png")


def draw_composing() -> None:
    """The first example of its page."""
    page = (HERE.parent / "composing.md").read_text(encoding="utf-8")
    keys = yaml.load(page.split("```yaml")[1].split("```")[0], yaml.BaseLoader)
    luxcue.Show(**keys, fps=12).export(HERE / "composing.gif", duration=4)


def empty_show(target: str, shape: dict[str, object], **keys: object) -> luxcue.Show:
    rig = {
        "devices": {"sketch": {"type": "virtual", "channels": 300}},
        "fixtures": {target: {"device": "sketch", "order": "rgb", **shape}},
    }
    return luxcue.Show(rig, fps=12, **keys)


def draw_effect(name: str, shape: dict[str, object], parameters: dict[str, object]) -> None:
    show = empty_show(name, shape)
    show.add(name, target=name, duration=2, **parameters)
    show.export(HERE / f"{name}.gif")


def draw_blink_count() -> None:
    show = empty_show("blink", STRIP)
    show.add("blink", target="blink", duration=2, color="red", period=1 / 3, count=3)
    show.export(HERE / "blink_count.gif")


def draw_bar() -> None:
    show = empty_show("bar", STRIP)
    fill = {"wave": "triangle", "period": 2}
    show.add("bar", target="bar", duration=2, fill=fill, colors=["lime", "yellow", "red"])
    show.export(HERE / "bar.gif")


def draw_spectrum() -> None:
    """One bar of the sample song's chorus."""
    show = empty_show("spectrum", {"grid": "16x6"}, audio=HERE.parent.parent / "shows/music/band.ogg")
    show.add("spectrum", target="spectrum")
    show.export(HERE / "spectrum.gif", from_=8, duration=2)


if __name__ == "__main__":
    draw_demo()
    draw_blink_count()
    draw_bar()
    draw_spectrum()
    draw_composing()
    for name, (shape, parameters) in EFFECTS.items():
        draw_effect(name, shape, parameters)
