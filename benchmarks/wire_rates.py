"""The highest frame rate that the wire allows when every channel changes. These are sums, not timings."""

from collections.abc import Iterator
from typing import Any

import luxcue
from benchmarks.measure import Result
from benchmarks.midi_rig import ADDRESSES
from luxcue.output.bus_load import worst_case_fps

I2C_SPEEDS = ("100kHz", "400kHz", "1MHz")
SPI_SPEEDS = ("1MHz", "8MHz", "20MHz")
LINES = {"lat": 25, "sclk": 24, "sin": 23}


def run() -> Iterator[Result]:
    yield _on_i2c("tca6507", [0x45], I2C_SPEEDS[:2])
    yield _on_i2c("tlc59108", [0x40], I2C_SPEEDS)
    for count in (1, 4, 14):
        yield _on_i2c("tlc59116", ADDRESSES[:count], I2C_SPEEDS)
    for count in (1, 12, 24, 96):
        buses = {
            speed: {"type": "spi", "device": "/dev/spidev0.0", "speed": speed, **LINES}
            for speed in SPI_SPEEDS
        }
        buses["GPIO"] = {"type": "gpio", **LINES}
        yield _rates(f"{count} × TLC59482", buses, [{"type": "tlc59482", "count": count}])


def _on_i2c(chip: str, addresses: list[int], speeds: tuple[str, ...]) -> Result:
    buses = {speed: {"type": "i2c", "speed": speed} for speed in speeds}
    devices = [{"type": chip, "address": address} for address in addresses]
    return _rates(f"{len(addresses)} × {chip.upper()}", buses, devices)


def _rates(name: str, buses: dict[str, Any], devices: list[dict[str, Any]]) -> Result:
    wired = {f"u{index}": {"bus": "main", **device} for index, device in enumerate(devices)}
    shows = (luxcue.Show({"buses": {"main": bus}, "devices": wired}) for bus in buses.values())
    rates = (f"{int(worst_case_fps(show._model)['main']):,}" for show in shows)
    return Result(f"Highest fps, {name}, at {' / '.join(buses)}", " / ".join(rates))
