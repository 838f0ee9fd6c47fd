"""shows/sensor-display.py: pixels from live data, a particle effect with state, asyncio and strict typing."""

import asyncio
import runpy
from types import SimpleNamespace

import numpy as np
import pytest

import luxcue
from tests.support.samples import ROOT
from tests.support.simulation import simulate
from tests.support.type_checks import strict_mypy_errors

PROGRAM = ROOT / "shows/sensor-display.py"
GAMMA, TEAL_GREEN = 2.2, 128 / 255


@pytest.fixture
def program(own_effects):
    return SimpleNamespace(**runpy.run_path(str(PROGRAM)))


def panel(light):
    """The values by row, column and colour."""
    values = light.reshape(8, 16, 3) ** (1 / GAMMA)
    values[1::2] = values[1::2, ::-1].copy()  # the panel is serpentine
    return values


def pictures_after(program, readings, seconds):
    """Gives the program each reading for so many seconds, and returns the panel at the end of each."""
    pictures = []
    with simulate(program.make_show()) as simulation:

        async def sensor():
            for number, reading in enumerate(readings, 1):
                yield reading
                pictures.append(panel(simulation.at(number * seconds)))

        asyncio.run(program.display(simulation.player, sensor()))
    return pictures


def test_the_graph_follows_the_readings(program):
    first, _, last = (
        picture[4:, :, 1] / TEAL_GREEN for picture in pictures_after(program, [1, 0.375, 0.5], 0.2)
    )
    np.testing.assert_allclose(first[:, -2:], [[0, 1]] * 4, atol=1e-3)
    np.testing.assert_allclose(last[:, -3:], [[1, 0, 0], [1, 0, 0], [1, 0.5, 1], [1, 1, 1]], atol=1e-3)
    assert not last[:, :-3].any()


def test_higher_readings_give_more_sparks(program):
    none, few, many = (picture[:4, :, 0].sum() for picture in pictures_after(program, [0, 0.1, 1], 2))
    assert none == 0
    assert few == pytest.approx(4 / 2, abs=0.6)  # four are alive, at half brightness on average
    assert many > 5 * few


def test_a_spark_rises_in_its_column_and_fades(program):
    pixels, sparks = luxcue.Pixels.grid(16, 4), program.Sparks(rate=0.5, life="1s", color="red")
    pictures = [sparks.draw(t, pixels)[:, 0].reshape(4, 16) for t in (0, 1.5, 2, 2.25, 2.75, 3)]
    expected = np.zeros((6, 4, 16))
    column = pictures[2][3].argmax()
    expected[2, 3, column], expected[3, 2, column], expected[4, 0, column] = 1, 0.75, 0.25
    np.testing.assert_allclose(pictures, expected)


def test_the_program_plays_its_sensor_until_it_is_cancelled(program, monkeypatch):
    shown, set_pixels = asyncio.Queue(), luxcue.Player.set_pixels

    def watched(player, *arguments, **keys):
        set_pixels(player, *arguments, **keys)
        shown.put_nowait(player)

    monkeypatch.setattr(luxcue.Player, "set_pixels", watched)

    async def run():
        task = asyncio.create_task(program.main(web=None))
        await shown.get()
        player = await shown.get()
        assert panel(player.light())[7, 15, 1] == pytest.approx(TEAL_GREEN, abs=1e-3)
        task.cancel()
        with pytest.raises(asyncio.CancelledError):
            await task
        return player

    assert not asyncio.run(run()).light().any()


def test_it_passes_strict_mypy():
    assert strict_mypy_errors(PROGRAM) == []
