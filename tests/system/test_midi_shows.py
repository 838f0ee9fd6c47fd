"""The sample shows, played from their MIDI files to simulated chips."""

from contextlib import contextmanager
from pathlib import Path

from pytest import approx

import luxcue
from luxcue.output.runner import ManualRunner

SHOWS = Path(__file__).parents[2] / "shows"
STEP = 1 / 255


@contextmanager
def playing(name):
    """Gives the player, and a function that runs it to a time and returns the chips' light by channel name."""
    show = luxcue.load(SHOWS / f"{name}.yaml")
    with luxcue.Player(show, sim=True, midi=SHOWS / "midi" / f"{name}.mid", _runner=ManualRunner()) as player:

        def light_at(time):
            player.wait(time - player.time)
            return dict(zip(show.channels, player.light().tolist(), strict=True))

        yield player, light_at
        assert player.wait()


def test_drum_pad():
    with playing("drum-pad") as (player, light_at):
        assert light_at(0.155)["a.12"] == approx(0.5**2.2, abs=STEP)  # half-way through the first kick
        light_at(2.45)
        assert "groove" in player.cues
        light_at(10)
        assert player.cues == ("crash",)


def test_keyboard():
    with playing("keyboard") as (player, light_at):
        blue_of_c3 = f"strip.{3 * 12 + 2}"
        assert light_at(2)[blue_of_c3] == 1  # under the pedal
        assert light_at(3.2)[blue_of_c3] == 0
        light_at(6)
        assert player.cues == ("embers",)


def test_theatre():
    with playing("theatre") as (player, light_at):
        for time, step, face, house in (
            (1.5, 1, 0, 1),
            (5.5, 2, 0.8, 0),
            (9.5, 3, 0.35, 0),
            (12.5, 3.5, 0.6, 0),
        ):
            light = light_at(time)
            assert player.steps == {"play": step}
            assert (light["front.1"], light["front.4"]) == approx((face**2.2, house), abs=STEP)
        assert not any(light_at(14.5).values())
        assert light_at(17.5)["front.4"] == approx(1, abs=STEP)
