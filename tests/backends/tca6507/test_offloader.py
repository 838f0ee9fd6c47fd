import numpy as np
import pytest

import luxcue
from tests.support.simulation import greys, i2c_rig, simulate

PULSE = {"effect": "pulse", "rise": "512ms", "hold": "256ms", "fall": "512ms", "rest": "1024ms"}
YEAR_S = 365 * 86_400


def status(*clips, gamma=2.2, oscillator=None, **keys):
    return luxcue.Show(
        i2c_rig(("tca6507", 0x45, {"oscillator": oscillator}), gamma=gamma), timeline=list(clips), **keys
    )


def modes(show, **span):
    return [row["mode"] for row in show.plan(**span)["clips"]]


def trapezoid(t, rise=0.512, hold=0.256, fall=0.512, rest=1.024):
    return np.interp(t % (rise + hold + fall + rest), np.cumsum([0, rise, hold, fall]), [0, 1, 1, 0])


def test_the_datasheets_blink_example_is_programmed_as_it_shows():
    times = {"rise": "192ms", "hold": "384ms", "fall": "192ms", "rest": "512ms", "rest2": "1024ms"}
    show = status(
        PULSE | {"target": "f0[0]", "rise": "64ms"}, {"target": "f0[1]", "effect": "pulse", **times}
    )
    with simulate(show) as simulation:
        port = simulation.player._engine._outputs.senders["main"].link.port
        registers = [port.read(0x45, register) for register in range(8)]
    assert [select & 0x02 for select in registers[:3]] == [0x02] * 3  # P1 blinks with bank 1
    assert [time >> 4 for time in registers[3:]] == [3, 5, 3, 6, 8]


@pytest.mark.parametrize(
    "clip", [PULSE, {"effect": "blink", "period": "512ms"}, {"effect": "breathe", "period": 4}]
)
def test_a_running_pulse_costs_no_write_and_no_frame(clip):
    with simulate(status({"target": "f0[:3]", **clip}, {"target": "f0[5]", "effect": "solid"})) as simulation:
        heard = simulation.listen()
        _, light = simulation.record(3600, 3605)
        assert (heard, simulation.frames) == ([], 1)
    assert (light[:, 0].min(), light[:, 0].max()) == pytest.approx((0, 1), abs=0.01)


def test_a_pulse_follows_its_trapezoid():
    with simulate(status({"target": "f0[0]", **PULSE})) as simulation:
        times, light = simulation.record(0, 10)
    assert light[:, 0] == pytest.approx(trapezoid(times), abs=2 / 255)


@pytest.mark.parametrize(
    "clip",
    [
        {"effect": "fade", "duration": 4},
        {"effect": "fade", "from": "white", "to": "black", "duration": 4},
        {"effect": "solid", "fade_in": 4, "duration": 5},
        {"effect": "solid", "fade_out": 4, "duration": 5},
    ],
)
def test_a_four_second_fade_shows_over_200_levels(clip):
    with simulate(status({"target": "f0[0]", **clip})) as simulation:
        _, light = simulation.record(0, clip["duration"])
        assert simulation.frames <= 2
    assert len(set(light[:, 0])) > 200


@pytest.mark.parametrize("real_hz", [23e3, 43e3])
@pytest.mark.parametrize("rising", [True, False])
def test_a_one_shot_ends_right_whenever_the_chip_finishes_it(real_hz, rising, monkeypatch):
    from luxcue_backends.tca6507 import device, simulator

    monkeypatch.setattr(device.Tca6507, "simulator", lambda _: simulator.Tca6507Simulator(real_hz))
    fade = {"fade_in": 1.024, "duration": 3} if rising else {"fade_out": 1.024, "duration": 1.024}
    flicker = {"target": "f0[3]", "effect": "blink", "period": 0.1, "color": "gray", "offload": "never"}
    with simulate(status({"target": "f0[0]", "effect": "solid", **fade}, flicker)) as simulation:
        _, light = simulation.record(0, 2)
    assert (np.diff(light[:, 0]) * (1 if rising else -1) >= 0).all()
    assert light[-1, 0] == rising


def test_codes_are_chosen_for_the_calibrated_oscillator():
    blink = {"target": "f0[0]", "effect": "blink", "period": 2 * 0.384 * 32 / 40}
    assert modes(status(blink)) == ["streamed"]
    with simulate(status(blink, oscillator="40kHz")) as simulation:
        times, light = simulation.record(0, 30)
        assert simulation.frames == 1
    assert np.mean(light[:, 0] == (times % blink["period"] < blink["period"] / 2)) > 0.99


def test_a_time_with_no_near_code_is_streamed_with_the_remedy():
    [row] = status({"target": "f0[0]", **PULSE, "hold": "300ms"}).plan()["clips"]
    assert (row["reason"], row["remedy"]) == ("300 ms is 15% from the nearest code", "use 256 ms or 384 ms")


@pytest.mark.parametrize(
    ("keys", "mode"),
    [
        ({"hold": "300ms", "tolerance": "15%"}, "hardware"),
        ({"hold": "300ms", "offload": "prefer"}, "hardware"),
        ({"offload": "never"}, "streamed"),
        ({"curve": "linear"}, "streamed"),
        ({"level": "5%"}, "streamed"),
        ({"fade_in": 1}, "partly"),
    ],
)
def test_policy(keys, mode):
    assert modes(status({"target": "f0[0]", **PULSE, **keys})) == [mode]


@pytest.mark.parametrize("keys", [{"sync": True}, {"rest": "2 beats"}])
def test_a_pulse_whose_phase_matters_is_restarted_each_time(keys):
    clip = {"target": "f0[0]", "effect": "pulse", "rise": 0.5, "hold": 0.25, "fall": 0.5, "rest": 1, **keys}
    with simulate(status(clip)) as simulation:
        heard = simulation.listen()
        times, light = simulation.record(900, 910)
        assert len(heard) == 910 // 2.25
    assert light[:, 0] == pytest.approx(trapezoid(times, 0.5, 0.25, 0.5, 1), abs=0.07)


def test_clips_with_one_envelope_share_a_bank():
    same = [{"target": f"f0[{n}]", **PULSE, "at": n * 2 * 2.304} for n in range(4)]
    show = status(*same, {"target": "f0[6]", "effect": "breathe", "period": 2.048})
    assert modes(show) == ["hardware"] * 5
    with simulate(show) as simulation:
        times, light = simulation.record(15, 20)
    assert light[:, :4] == pytest.approx(np.repeat(trapezoid(times)[:, None], 4, axis=1), abs=0.03)


def test_banks_go_to_the_clips_that_gain_most_not_to_the_first():
    blink = {"effect": "blink", "duration": 30}
    show = status(
        {"target": "f0[0]", **blink, "period": 0.512},
        {"target": "f0[1]", **blink, "period": 1.024},
        {"target": "f0[2]", "effect": "breathe", "period": 2.048, "at": 1, "duration": 29},
        {"target": "f0[3]", "effect": "breathe", "period": 4.096, "at": 1, "duration": 29},
    )
    assert modes(show)[2:] == ["hardware"] * 2


def test_a_blink_is_streamed_if_its_bank_would_spoil_steady_levels():
    blink = {"target": "f0[0]", "effect": "blink", "period": 0.512}
    steady = {"target": "f0[1:4]", "effect": "solid", "colors": greys([0.2, 0.4, 0.8])}
    assert modes(status(blink, steady, gamma=1)) == ["streamed", "steady"]


def test_a_colour_takes_a_bank_for_each_intensity():
    rig = i2c_rig(("tca6507", 0x45))
    rig["fixtures"]["f0"] |= {"order": "rgb", "count": 2}
    show = luxcue.Show(rig, timeline=[{"target": "f0", **PULSE, "color": luxcue.Color(1, 0.4, 0)}])
    with simulate(show) as simulation:
        times, light = simulation.record(0, 3)
        assert simulation.frames == 1
    assert light[:, :6] == pytest.approx(np.outer(trapezoid(times), [1, 0.4, 0] * 2), abs=2 / 255)


def test_hold_leaves_a_pulse_running():
    with simulate(status({"target": "f0[0]", **PULSE}), duration=1, on_exit="hold") as simulation:
        simulation.player.wait()
    times = np.arange(100, 103, 0.01)
    light = [simulation.wire().chips[0].light(simulation.epoch + t)[0] for t in times]
    assert light == pytest.approx(trapezoid(times), abs=2 / 255)


def test_a_preferred_fade_that_would_outlast_its_bank_is_streamed():
    fade = {"target": "f0[0]", "effect": "fade", "duration": 60, "offload": "prefer"}
    show = status(fade, {"target": "f0[3]", "effect": "blink", "period": 0.3}, fps=20)
    assert show.plan()["clips"][0]["reason"] == "the chip's longest fade is 16.32 s"
    with simulate(show) as simulation:
        assert (np.diff(simulation.record(0, 60)[1][:, 0]) >= 0).all()


def test_the_plan_says_why_a_pulse_that_starts_part_way_is_streamed_at_first():
    [row] = status({"target": "f0[0]", **PULSE}).plan(from_=0.1)["clips"]
    assert (row["mode"], row["reason"]) == (
        "partly",
        "it is streamed until the bank can take over with no jump",
    )


@pytest.mark.parametrize(
    ("start", "played"), [(YEAR_S, 0), (0, YEAR_S)], ids=["from there", "played to there"]
)
def test_a_pulse_is_in_step_and_asleep_after_a_year(start, played):
    with simulate(status({"target": "f0[0]", **PULSE}), from_=start) as simulation:
        simulation.player._engine._outputs.senders[
            "main"
        ].link.service_at = np.inf  # spares 31 million read-backs
        simulation.at(played + 3)
        frames = simulation.frames
        times, light = simulation.record(played + 3, played + 8)
        assert simulation.frames == frames
    assert light[:, 0] == pytest.approx(
        trapezoid(start + times), abs=0.01 / 0.512 + 1 / 255
    )  # a frame late at most
