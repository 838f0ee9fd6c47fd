"""The C player, built with sanitizers. Expected light comes from the shows' own times and levels."""

import numpy as np
import pytest

import luxcue
from luxcue_backends.tlc591xx.compiled import CompiledDriver
from tests.support.compiled import IDLE, Chips, WriteList, board_for_header, board_with
from tests.support.simulation import fourteen, greys, i2c_rig

HOUR, DAY = 3600, 86_400
STREAMED_BLINK = {"target": "f0[0]", "effect": "blink", "offload": "never"}
CUES = {
    "steady": {"target": "all", "effect": "solid", "level": 0.5},
    "ticks": {**STREAMED_BLINK, "period": 1, "duty": 0.25},
    "beats": {**STREAMED_BLINK, "period": "1 beat"},
    "once": {**STREAMED_BLINK, "period": 1, "duration": 3},
    "hours": {**STREAMED_BLINK, "period": 2 * HOUR},
    "rise": {"target": "f0", "effect": "solid", "level": 0.5, "fade_in": 1},
    "alarm": {"target": "f0[:4]", "effect": "blink", "period": 0.5, "level": 0.5},
}
SHOW = luxcue.Show(
    i2c_rig(("tlc59116", 0x60), ("tlc59108f", 0x40)),
    tempo=133,
    cues={name: {"clips": clip} for name, clip in CUES.items()},
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    SHOW.export((folder := tmp_path_factory.mktemp("player")) / "show.h")
    return folder


@pytest.fixture
def board(folder):
    """Its counter wraps after 2.5 s."""
    with board_for_header(folder, Chips(SHOW), counter_ms=2**32 - 2500) as board:
        yield board
        assert board.chips.wire.hazards == []


def first_channel(board, times):
    return board.record(times)[:, 0].tolist()


def test_nothing_is_written_before_a_track_is_played(board):
    assert (board.poll(), board.chips.transactions) == (IDLE, [])


def test_it_asks_to_be_called_at_each_edge_and_no_more_often_across_the_wrap(board):
    board.play("CUE_TICKS")
    board.at(0.1)
    board.polls, board.chips.transactions[:] = 0, []
    assert first_channel(board, np.arange(0.125, 6, 0.25)) == [1, 0, 0, 0] * 6
    edges = sorted([*range(1, 6), *np.arange(0.25, 6)])
    assert [each.start for each in board.chips.transactions] == pytest.approx(edges)
    assert board.polls == len(edges)


def test_a_loop_of_a_fractional_length_does_not_drift(folder):
    with board_for_header(folder, chips := WriteList()) as board:
        board.play("CUE_BEATS")
        board.at(2000.1 * 60 / 133)
    last_ms = chips.writes[-1][0]
    assert last_ms == pytest.approx(2000 * 60_000 / 133, abs=1 + 2000 / 512)


def test_a_slow_caller_does_not_drift(board):
    board.play("CUE_TICKS")
    for board.t in np.arange(0, 30, 0.37):
        board.poll()
    assert first_channel(board, [30.24, 30.26, 30.99, 31.01]) == [1, 0, 0, 1]


@pytest.mark.parametrize("late", [0.6, 7, HOUR, 40 * DAY])
def test_one_late_call_catches_up_and_sends_two_passes_at_most(board, late):
    board.play("CUE_TICKS")
    board.at(0.1)
    board.t, board.chips.transactions[:] = round(late) + 0.1, []
    assert board.poll() == 150
    assert board.chips.light(board.t)[0] == 1
    assert len(board.chips.transactions) <= 4


def test_skipping_a_day_of_a_fractional_loop_moves_it_by_little(board):
    board.play("CUE_BEATS")
    board.at(0.1)
    board.t, beat = DAY, 60 / 133
    board.poll()
    start = beat * (DAY // beat + 2)
    assert first_channel(board, [start - 0.05, start + 0.05]) == [0, 1]


def test_a_track_that_ends_is_idle_from_its_end_and_stays_so(board):
    board.play("CUE_ONCE")
    board.at(2.99)
    assert board.result == 500
    assert (board.at(3).any(), board.result) == (False, IDLE)
    for board.t in (2**32 / 1000 - 30, 2**32 / 1000 + 1):
        assert board.poll() == IDLE


def test_waits_of_hours_are_taken_a_minute_at_a_time(board):
    board.play("CUE_HOURS")
    assert first_channel(board, [HOUR - 0.001, HOUR + 0.001, 2 * HOUR - 0.001, 2 * HOUR + 0.001]) == [
        1,
        0,
        0,
        1,
    ]
    assert board.polls == 121


def test_a_start_that_is_a_little_ahead_is_waited_for(board):
    board.t = 0.005
    board.play("CUE_STEADY")
    board.t = 0
    assert board.poll() == 5


@pytest.mark.parametrize("number", [-1, 9, 256 + 2])
def test_an_unknown_track_is_dark(board, number):
    board.play("CUE_STEADY")
    assert board.at(0.1).all()
    board.play(number)
    assert not board.at(0.2).any()


@pytest.mark.parametrize("track", ["CUE_TICKS", "CUE_ALARM", "CUE_RISE"])
@pytest.mark.parametrize("writes", [0, 1, 5, 17, 20, 23, 30])
def test_after_a_failed_write_and_a_loss_of_power_the_track_goes_on_in_time(board, track, writes):
    board.play(track)
    board.fail_after(writes)
    while board.result is None or not board.failures:
        if board.result == IDLE:
            board.play(track)
        board.at(board.t + 0.001)
    began = board.began
    for chip in board.chips.wire.chips:
        chip.power_cycle(board.t)
    times = began + np.ceil(board.t - began) + 1 + np.arange(0.125, 2, 0.25)
    light = first_channel(board, times)
    if track == "CUE_ALARM":  # the chip's own blink has any phase
        assert sorted(light) == [0] * 4 + [0.5] * 4
    else:
        assert light == ([1, 0, 0, 0] * 2 if track == "CUE_TICKS" else [0.5] * 8)


def test_while_a_chip_is_missing_the_others_are_dark_and_it_is_tried_again_and_again(board):
    board.play("CUE_STEADY")
    board.at(0.1)
    board.set_missing(0x60)
    board.play("CUE_STEADY")
    assert not board.at(2.1)[16:].any()
    assert 5 <= board.failures <= 100
    board.set_missing(-1)
    assert board.at(2.6) == pytest.approx(0.5)


def test_a_late_call_still_lets_the_dimming_counter_wrap(board):
    """The fixture looks for the flash that GRPPWM would give otherwise."""
    board.play("CUE_RISE")
    board.poll()
    board.t = 0.5
    assert board.at(0.52)[0] == pytest.approx(0.26, abs=0.01)
    assert board.at(0.6)[0] == pytest.approx(0.3, abs=0.01)


@pytest.mark.parametrize("restarts", [False, True])
def test_a_blink_leaves_no_stall_for_a_fade_that_follows(board, restarts):
    board.play("CUE_ALARM")
    board.at(1.3)
    if restarts:  # as when the processor is reset and the chips are not
        board.reset()
    board.play("CUE_RISE")
    assert first_channel(board, [1.555, 1.805, 2.4]) == pytest.approx([0.125, 0.25, 0.5], abs=0.005)


def test_a_blink_that_is_in_its_gap_stays_dark_while_the_next_track_starts(board):
    board.play("CUE_ALARM")
    assert board.at(0.4)[0] == 0
    chip, seen = board.chips.simulators["d0"], []
    write = chip.write
    chip.write = lambda byte, t: (write(byte, t), seen.append(chip.light(t)[0]))[0]
    board.play("OFF")
    board.at(0.6)
    assert len(seen) > 20
    assert not any(seen)


def test_steady_light_has_no_dark_moment_between_tracks(board):
    board.play("CUE_RISE")
    board.at(2)
    seen = []
    board.chips.wire.observer = lambda _: seen.append(board.chips.light(0)[0])
    board.play("CUE_STEADY")
    board.at(3)
    assert set(seen) == {0.5}


def test_chips_are_given_time_to_wake_on_the_fastest_bus(tmp_path):
    """The simulator refuses a write within 500 µs of waking."""
    with board_with(SHOW, tmp_path, chips=Chips(SHOW, speed_hz=1e6)) as board:
        board.play("CUE_ALARM")
        assert (board.poll(), board.at(0.1)[0]) == (IDLE, 0.5)


def test_a_drivers_pause_is_real_time_even_in_a_late_call(tmp_path, monkeypatch):
    monkeypatch.setattr(CompiledDriver, "wake", lambda _, port: port.pause(0.3))
    with board_with(luxcue.Show(i2c_rig(("tlc59116", 0x60))), tmp_path) as board:
        board.play("OFF")
        board.t = 10
        board.at(11)
    assert 0.3 < max(np.diff([each.start for each in board.chips.transactions])) < 0.32


def test_the_first_call_sets_the_chips_up_whatever_their_pins(tmp_path):
    with board_with(luxcue.Show(i2c_rig(("tca6507", 0x45, {"enable": 4}))), tmp_path) as board:
        board.play("OFF")
        assert board.poll() == IDLE


def test_a_group_call_does_not_end_a_fade_before_the_chips_have_their_new_levels(tmp_path):
    """Here each message has its own STOP. Early in the fade, the outputs have full PWMx and a low GRPPWM."""
    rig = i2c_rig(*fourteen()[:4], adapter="smbus")
    levels = greys(np.linspace(0.01, 0.2, 64))
    cues = {"dim": [{"target": "all", "effect": "solid", "colors": levels}]}
    show = luxcue.Show(rig, timeline=[{"target": "all", "effect": "solid", "fade_in": 1}], cues=cues)
    with board_with(show, tmp_path) as board:
        board.play("TIMELINE")
        board.at(0.1)
        seen = []
        board.chips.wire.observer = lambda _: seen.append(board.chips.light(0).max())
        board.play("CUE_DIM")
        board.at(0.2)
    assert max(seen) == pytest.approx(0.2, abs=1 / 256)
