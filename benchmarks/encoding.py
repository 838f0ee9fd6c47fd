"""What it costs to turn the workload's light into the bytes that are sent."""

from collections.abc import Iterator
from itertools import cycle

import numpy as np

import luxcue
from benchmarks import workload
from benchmarks.measure import Result, at_most, seconds_per_frame
from benchmarks.midi_rig import RIG as FOURTEEN_CHIPS
from luxcue.hal.link_setup import LinkSetup
from luxcue.hal.quantise import quantise
from luxcue_backends.tlc59482.frame import ChainFrame

TLC59482_OUTPUTS = 16


def run() -> Iterator[Result]:
    for pixels in workload.SIZES:
        yield from after_rendering(pixels)
    yield from tlc59116s()


def after_rendering(pixels: int) -> Iterator[Result]:
    show = workload.show(workload.strip(pixels))
    chips = -(-3 * pixels // TLC59482_OUTPUTS)
    chain, outputs = ChainFrame(chips), np.zeros(chips * TLC59482_OUTPUTS, np.float32)
    light, levels = outputs[: 3 * pixels], bytearray(3 * pixels)
    seconds = seconds_per_frame(
        {
            "nothing": lambda t: (show.render(t, light), None),
            "8-bit output": lambda t: (show.render(t, light), quantise(light, levels)),
            "a TLC59482 chain": lambda t: (show.render(t, light), chain.update(outputs)),
        }
    )
    rendering = seconds.pop("nothing")
    for name, both in seconds.items():
        yield at_most(
            f"Encode {pixels:,} pixels for {name}: added to rendering",
            100 * (both / rendering - 1),
            50,
            unit="%",
            note=f"({1e9 * (both - rendering) / pixels:.2f} ns a pixel)",
        )


def tlc59116s() -> Iterator[Result]:
    """Composing registers and planning messages. Handing those to a port in Python is counted too."""
    rig = luxcue.Show(FOURTEEN_CHIPS)._model.rig
    link = rig.buses["main"].meter("main", rig.devices_on("main"))
    link.start(0.0, LinkSetup())
    link.port.transfer = len
    noise = np.random.default_rng(0).random((64, rig.channel_count), np.float32)
    unlike, alike = cycle(noise), cycle(noise[:, :1].repeat(rig.channel_count, axis=1))
    seconds = seconds_per_frame(
        {
            "all different": lambda t: link.write(next(unlike), t),
            "all alike": lambda t: link.write(next(alike), t),
        }
    )
    for name, each in seconds.items():
        value = f"{1e9 * each / rig.channel_count:.3g} ns a channel ({1e6 * each:.3g} µs a frame)"
        yield Result(f"Encode 14 TLC59116s, channels {name}", value)
