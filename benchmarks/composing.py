"""What moving parameters, staggers and overlapping cues cost."""

from collections.abc import Callable, Iterator

import numpy as np

import luxcue
from benchmarks import workload
from benchmarks.measure import Result, at_most, seconds_per_frame
from luxcue.api.show import model_of
from luxcue.playback.playback import Playback
from luxcue.playback.prepared import PreparedShow

PIXELS, FEW_PIXELS, HITS, FIXTURES = 10_000, 300, 32, 100
VARIABLES = {"depth": {"level": 0.5}, "tint": {"color": "red"}}
KEYS = [{"at": 0, "value": "red"}, {"at": 10, "value": "blue"}]
SINE = {"wave": "sine", "period": 3, "range": [0.2, 1]}
MOVING = {
    "level, by a sine wave": ("wave", {"level": SINE}),
    "a number, by noise": ("fire", {"height": {"wave": "noise", "range": [0.99, 1]}}),
    "a colour, by keys": ("wave", {"color": {"keys": KEYS}}),
    "a colour, by a wave in Oklab": ("wave", {"color": {"wave": "saw", "range": "party", "space": "oklab"}}),
    "a colour, by a fading variable": ("wave", {"color": "$tint"}),
    "one of six colours, by keys": ("gradient", {"colors": [{"keys": KEYS}, *["teal", "gold"] * 2, "navy"]}),
}
# Every part plays, and changes, throughout the frames that are timed.
OVER = {"over": "900ms"}
STAGGERS = {
    "solid, fading in": ("solid", {"fade_in": 20, "stagger": OVER}),
    "blink": ("blink", {"stagger": OVER}),
    "breathe": ("breathe", {"stagger": OVER}),
    "breathe, with a sine curve, outward": (
        "breathe",
        {"curve": "sine", "stagger": OVER | {"direction": "outward"}},
    ),
    "breathe, in random order": ("breathe", {"stagger": OVER | {"direction": "random"}}),
    "solid, with a moving level": ("solid", {"level": SINE, "stagger": OVER}),
    "mix, in HSV": ("mix", {"space": "hsv", "stagger": OVER}),
    "mix, in Oklab": ("mix", {"stagger": OVER}),
    "solid, with a moving colour": ("solid", {"color": {"keys": KEYS}, "stagger": OVER}),
    "mix, in Oklab and in random order": ("mix", {"stagger": OVER | {"direction": "random"}}),
    "solid, with a wave through six colours": (
        "solid",
        {"color": {"wave": "sine", "range": "rainbow"}, "stagger": OVER},
    ),
    "solid, with a level from noise": ("solid", {"level": {"wave": "noise", "period": 0.2}, "stagger": OVER}),
    "blink, with a moving duty": ("blink", {"duty": SINE, "stagger": OVER}),
    f"comet, by each of {FIXTURES} fixtures": ("comet", {"stagger": OVER | {"by": "fixture"}}),
}


def run() -> Iterator[Result]:
    yield from moving()
    yield from staggers()
    yield from hits()


def moving() -> Iterator[Result]:
    for label, (effect, parameters) in MOVING.items():
        fixed = {"colors": ["red", *["teal", "gold"] * 2, "navy"]} if "colors" in parameters else {}
        shows = {
            "moving": one_clip(FEW_PIXELS, effect, parameters),
            "fixed": one_clip(FEW_PIXELS, effect, fixed),
        }
        fade = [luxcue.Action("assign", variable="tint", value="blue", fade=10)]
        seconds = seconds_per_frame({name: frame_of(playing(show, fade)) for name, show in shows.items()})
        yield at_most(
            f"Moving {label}: added to a frame", 1e6 * (seconds["moving"] - seconds["fixed"]), 2, " µs"
        )


def staggers() -> Iterator[Result]:
    shows = {
        label: one_clip(PIXELS, *clip) for label, clip in {"rainbow": ("rainbow", {}), **STAGGERS}.items()
    }
    seconds = seconds_per_frame({label: workload.rendering(show) for label, show in shows.items()})
    for label in STAGGERS:
        yield at_most(
            f"Stagger on {PIXELS:,} pixels, against rainbow: {label}", seconds[label] / seconds["rainbow"], 3
        )


def hits() -> Iterator[Result]:
    """Each frame is rendered, and asked for how long it holds, as a player does."""
    frames = {}
    for label, keys in {"": {}, ", all fading out": {"duration": "100ms", "fade_out": 20}}.items():
        show = luxcue.Show(workload.strip(FEW_PIXELS), duration="forever")
        clip = {"target": "strip", "effect": "ripple", "period": 20, "blend": "add"}
        show.add_cue("hit", [clip], retrigger="overlap", **keys)
        starts = [luxcue.Action("start", at=n / 40, cue="hit", level=1 - n / 64) for n in range(HITS)]
        playback = playing(show, starts)
        playback.advance(1)
        assert len(list(playback.cue_stack.instances())) == HITS
        frames[label] = frame_of(playback)
    for label, seconds in seconds_per_frame(frames).items():
        yield at_most(f"{HITS} overlapping ripples on {FEW_PIXELS} pixels{label}", 1e6 * seconds, 100, " µs")


def one_clip(pixels: int, effect: str, parameters: dict[str, object]) -> luxcue.Show:
    stagger = parameters.get("stagger")
    is_by_fixture = isinstance(stagger, dict) and stagger.get("by") == "fixture"
    show = luxcue.Show(tubes(pixels) if is_by_fixture else workload.strip(pixels), variables=VARIABLES)
    show.add(effect, target="strip", duration=30, **parameters)
    return show


def tubes(pixels: int) -> dict[str, object]:
    """The same pixels as a strip's, in a group of fixtures."""
    rig, count = workload.strip(pixels), pixels // FIXTURES
    strip = rig["fixtures"]["strip"]
    fixtures = {f"tube {n}": strip | {"count": count, "channel": 3 * count * n} for n in range(FIXTURES)}
    return rig | {"fixtures": fixtures, "groups": {"strip": list(fixtures)}}


def playing(show: luxcue.Show, actions: list[luxcue.Action]) -> Playback:
    return PreparedShow(model_of(show)).playback(actions=actions)


def frame_of(playback: Playback) -> Callable[[float], object]:
    light = np.empty(playback.model.rig.channel_count, np.float32)

    def frame(t: float) -> float:
        playback.render(t, light)
        return playback.steady_until(t)

    return frame
