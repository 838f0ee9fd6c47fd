"""A 16 x 8 panel that shows a sensor's readings: a scrolling graph, and above it more sparks the higher they are.

Run it with `python shows/sensor-display.py`, and open http://localhost:8080 to see the panel. That needs the
`web` extra. For real use, replace RIG with your own and `simulated_sensor` with your sensor.
"""

import asyncio
import itertools
import math
from collections import deque
from collections.abc import AsyncIterator, Sequence

import numpy as np

import luxcue

WIDTH, HEIGHT, GRAPH_HEIGHT = 16, 8, 4
GRAPH, ABOVE_GRAPH = f"panel[:, -{GRAPH_HEIGHT}:]", f"panel[:, :-{GRAPH_HEIGHT}]"
MOST_SPARKS = 40  # in a second, at a reading of 1
TEAL, ORANGE = luxcue.Color.parse("teal"), luxcue.Color.parse("orange")
RIG = {
    "devices": {"sketch": {"type": "virtual", "channels": 3 * WIDTH * HEIGHT}},
    "fixtures": {
        "panel": {"device": "sketch", "order": "rgb", "grid": f"{WIDTH}x{HEIGHT}", "serpentine": True}
    },
}


@luxcue.effect
class Sparks:
    """Sparks that start in the bottom row, and fade as they rise. `rate` is how many start in a second."""

    def __init__(
        self, pixels: luxcue.Pixels, *, rate: float = 5, life: luxcue.Time = 1, color: luxcue.Color = ORANGE
    ) -> None:
        self.pixels, self.rate, self.life, self.color = pixels, rate, life, color
        self.random = np.random.default_rng(1)
        self.due = 0.0
        self.sparks: list[tuple[int, float]] = []  # each one's column, and the time at which it started

    def __call__(self, t: float, dt: float) -> np.ndarray:
        count, self.due = divmod(self.due + self.rate * dt, 1)
        self.sparks += [(column, t) for column in self.random.integers(self.pixels.width, size=int(count))]
        self.sparks = [(column, start) for column, start in self.sparks if t - start < self.life]
        picture = np.zeros((self.pixels.height, self.pixels.width))
        for column, start in self.sparks:
            age = (t - start) / self.life
            picture[-1 - int(age * self.pixels.height), column] += 1 - age
        return np.outer(picture[self.pixels.row, self.pixels.column], self.color)


def graph(readings: Sequence[float]) -> np.ndarray:
    """A bar for each reading from 0 to 1, in rows from the top left."""
    pixels = luxcue.Pixels.grid(len(readings), GRAPH_HEIGHT)
    heights = GRAPH_HEIGHT * np.array(readings)[pixels.column]
    return np.outer(np.clip(heights - (GRAPH_HEIGHT - 1 - pixels.row), 0, 1), TEAL)


def make_show() -> luxcue.Show:
    show = luxcue.Show(RIG, title="Sensor display", variables={"reading": {"level": 0}})
    show.add(Sparks, target=ABOVE_GRAPH, rate={"variable": "reading", "range": [0, MOST_SPARKS]})
    return show


async def display(player: luxcue.Player, sensor: AsyncIterator[float]) -> None:
    readings = deque([0.0] * WIDTH, maxlen=WIDTH)
    async for reading in sensor:
        readings.append(reading)
        player.set_pixels(GRAPH, graph(readings), fade="100ms")
        player.assign("reading", reading)


async def simulated_sensor() -> AsyncIterator[float]:
    for step in itertools.count():
        yield 0.5 + 0.35 * math.sin(step / 7) + 0.15 * math.sin(step / 1.3)
        await asyncio.sleep(0.2)


async def main(web: int | None = 8080) -> None:
    async with luxcue.Player(make_show(), web=web) as player, asyncio.TaskGroup() as tasks:
        tasks.create_task(display(player, simulated_sensor()))
        await player.finished()  # the show has no end, but this raises any failure that stops it


if __name__ == "__main__":
    asyncio.run(main())
