"""Opens and configures a shift-register bus's nodes through spidev and gpiod, which exist only on Linux."""

import os
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any, NamedTuple

from luxcue.hal import nodes
from luxcue.hal.gpio import line_name, line_obstacle

DEFAULT_SPI_BUFFER = 4096
_SPI_BUFFER_PARAMETER = Path("/sys/module/spidev/parameters/bufsiz")


class OpenSpi(NamedTuple):
    path: str
    fd: int
    buffer_bytes: int


class OpenLines(NamedTuple):
    path: str
    fd: int
    has_sout: bool


def open_spi(path: str, speed_hz: float, bus: str, resources: ExitStack) -> OpenSpi:
    with nodes.opening(path, "spi", bus):
        import spidev

        spi = spidev.SpiDev()
        resources.callback(spi.close)
        spi.open_path(path)
        # Lock first, because the settings are shared with every process that has the node open.
        nodes.lock(spi.fileno(), path, bus)
        spi.mode = 0
        spi.lsbfirst = False
        spi.bits_per_word = 8
        spi.max_speed_hz = int(speed_hz)
        return OpenSpi(path, spi.fileno(), _spi_buffer_bytes())


def open_lines(
    path: str, lines: Mapping[str, int], bus: str, resources: ExitStack, *, has_spi: bool
) -> OpenLines:
    """Requests `lines`, in their order. Outputs start low. With SPI, only `lat` starts as an output.

    `sout` is an input with a pull-down, so that it reads low if no chip drives it.
    """
    with nodes.opening(path, "gpio", bus):
        import gpiod
        from gpiod.line import Bias, Direction

        with gpiod.Chip(path) as chip:
            settings: dict[Any, gpiod.LineSettings | None] = {}
            for key, line in lines.items():
                if obstacle := line_obstacle(chip, line):
                    raise nodes.bus_error(bus, f"`{key}` is {line_name(line, path)}, which {obstacle}")
                is_input = key == "sout" or (has_spi and key != "lat")
                settings[line] = gpiod.LineSettings(
                    direction=Direction.INPUT if is_input else Direction.OUTPUT,
                    bias=Bias.PULL_DOWN if key == "sout" else Bias.AS_IS,
                )
            request = chip.request_lines(settings, consumer=f"luxcue, process {os.getpid()}")
        return OpenLines(path, resources.enter_context(request).fd, "sout" in lines)


def _spi_buffer_bytes() -> int:
    try:
        return int(_SPI_BUFFER_PARAMETER.read_text())
    except OSError:
        return DEFAULT_SPI_BUFFER
