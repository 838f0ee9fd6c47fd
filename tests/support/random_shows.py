"""Hypothesis strategies for rigs of all five chips, and for shows on them."""

from itertools import combinations

import numpy as np
from hypothesis import strategies as st

from luxcue.effects.registry import _built_in, all_effects
from tests.support.samples import ROOT
from tests.support.simulation import CHANNELS

colors = st.sampled_from(["white", "red", "orange", "teal", "#404040"]) | st.lists(
    st.integers(0, 255), min_size=3, max_size=3
)


@st.composite
def rigs(draw, chains=True):
    pins = st.lists(
        st.sampled_from([n for n in range(16) if n not in (0x5, 0x8, 0xB)]), unique=True, max_size=3
    )
    eights = st.sampled_from(["tlc59108", "tlc59108f"])
    chips = [(draw(eights), 0x40 + n) for n in draw(pins)] + [("tlc59116", 0x60 + n) for n in draw(pins)]
    if not chips or draw(st.booleans()):
        chips.append(("tca6507", 0x45))
    reserved = draw(st.lists(st.sampled_from([0x48, 0x4B, 0x68, 0x6B, 0x58, 0x20]), unique=True, max_size=3))
    adapter = draw(st.sampled_from(["mixed", "single-address", "smbus"]))
    buses = {"main": {"type": "i2c", "speed": "400kHz", "reserved": reserved, "adapter": adapter}}
    devices = {f"d{n}": {"type": kind, "bus": "main", "address": at} for n, (kind, at) in enumerate(chips)}
    sizes = {name: CHANNELS[device["type"]] for name, device in devices.items()}
    serial = {
        "wall": {"type": "spi", "device": "/dev/spidev91.0", "lat": 25, "sclk": 24, "sin": 23},
        "sign": {"type": "gpio", "lat": 17, "sclk": 27, "sin": 22},
    }
    for bus in draw(st.lists(st.sampled_from(list(serial)), unique=True)) if chains else ():
        count = draw(st.integers(1, 3 if bus == "wall" else 1))
        buses[bus], sizes[f"{bus}_chain"] = serial[bus], 16 * count
        devices[f"{bus}_chain"] = {"type": "tlc59482", "bus": bus, "count": count}

    fixtures, names = {}, draw(st.permutations(list(devices)))
    while names:  # a fixture takes one device, or straddles two
        taken = draw(st.integers(1, 2))
        own, names = names[:taken], names[taken:]
        order, first = (
            draw(st.sampled_from(["w", "w", "rgb", "grb", "rgbw", "awrgb"])),
            draw(st.integers(0, 2)),
        )
        fixtures[f"f{len(fixtures)}"] = {
            "device": own,
            "channel": first,
            "order": order,
            "count": (sum(sizes[name] for name in own) - first) // len(order),
            "gamma": draw(st.sampled_from([1, 2.2])),
        }
    return {"buses": buses, "devices": devices, "fixtures": fixtures, "groups": {"all": list(fixtures)}}


def targets(rig):
    names = st.sampled_from([*rig["fixtures"], "all"])
    return st.builds(str.__add__, names, st.sampled_from(["", "", "[0]", "[-1]", "[::2]", "[:3]"]))


@st.composite
def streamed_clips(draw, rig):
    all_effects()
    clip = {
        "target": draw(targets(rig)),
        "effect": draw(st.sampled_from(sorted(name for name in _built_in if not _built_in[name].is_source))),
        "at": draw(st.integers(0, 10)) / 10,
        "duration": draw(st.integers(3, 15)) / 10,
        "level": draw(st.sampled_from([1, 1, 0.7, 0.2])),
        "fade_in": draw(st.sampled_from([0, 0.15])),
        "fade_out": draw(st.sampled_from([0, 0.15])),
        "blend": draw(st.sampled_from(["over", "over", "add", "max", "multiply"])),
        "offload": "never",
    }
    if clip["effect"] == "keyframes":
        clip["keys"] = [{"at": at, "color": draw(colors)} for at in (0, 0.4, 0.9)]
    if clip["effect"] in ("text", "digits"):
        clip["text"] = draw(st.sampled_from(["8", "12:30 Hello"]))
    if clip["effect"] == "image":
        clip["file"] = ROOT / "shows/pictures/cup.gif"
    return clip


def least_tca6507_error(light):
    """The worst error left by the best three of the 14 codes between off and full, by trying them all."""
    choices = np.array([(0, *codes, 15) for codes in combinations(range(1, 15), 3)]) / 15
    return np.abs(choices[:, :, None] - light).min(axis=1).max(axis=1).min()
