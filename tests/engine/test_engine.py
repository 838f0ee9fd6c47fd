"""The engine's real threads, with effects and logs that misbehave."""

import logging
import signal
import sys
import threading

import pytest

import luxcue
from tests.support.jack import wait_until
from tests.support.simulation import i2c_rig, simulate

RIG = i2c_rig(("tlc59108", 0x40), ("tlc59108", 0x41))


@pytest.fixture(autouse=True)
def _no_effects_are_left_behind(monkeypatch):
    monkeypatch.setattr("luxcue.effects.registry._from_users", {})


def show_with(function):
    """The first chip is at half, under the effect. The second has a wave."""
    clips = [
        {"target": "f0", "effect": "solid", "level": 0.5},
        {"target": "f1", "effect": "wave", "period": 0.3},
    ]
    show = luxcue.Show(RIG, timeline=clips)
    if function:
        show.add(luxcue.effect(function), target="f0")
    return show


class Gate:
    """An effect that, once `is_closed` is set, waits inside until `opened` is."""

    def __init__(self):
        self.is_closed = False
        self.entered, self.opened = threading.Event(), threading.Event()

    def gate(self, t, pixels):
        if self.is_closed:
            self.entered.set()
            self.opened.wait(60)
        return [1, 1, 1]


@pytest.fixture
def gate():
    yield (gate := Gate())
    gate.opened.set()


@pytest.mark.parametrize("error", [SystemExit(0), GeneratorExit()])
def test_an_effect_that_exits_is_dropped_like_any_that_raises(error):
    def leaving(t, pixels):
        if t >= 1:
            raise error
        return [1, 1, 1]

    with simulate(show_with(leaving)) as simulation:
        assert [simulation.at(t)[0] for t in (0.5, 2)] == [1, 0.5]
        assert f"raised {error!r}" in next(iter(simulation.player.faults.values()))


def test_an_envelope_that_exits_is_a_mistake_in_the_show():
    def leaving():
        sys.exit()

    with pytest.raises(luxcue.InputError, match=r"effect 'leaving' raised SystemExit"):
        show_with(leaving)


@pytest.mark.parametrize(
    ("number", "error"), [(signal.SIGTERM, SystemExit), (signal.SIGINT, KeyboardInterrupt)]
)
def test_a_signal_that_arrives_during_an_effect_still_ends_the_program(number, error):
    def interrupted(t, pixels):
        if t >= 1:
            signal.raise_signal(number)
        return [1, 1, 1]

    with pytest.raises(error), simulate(show_with(interrupted)) as simulation:
        simulation.at(2)


def test_an_action_waits_for_the_frame_that_is_being_rendered(gate):
    with luxcue.Player(show_with(gate.gate), sim=True) as player:
        masters = player._engine._scheduler.playback.masters
        gate.is_closed = True
        assert gate.entered.wait(20)
        acting = threading.Thread(target=player.do, args=[luxcue.Action("blackout", on=True)])
        acting.start()
        acting.join(0.3)
        changed_early = masters.blackout
        gate.opened.set()
        acting.join(20)
        assert (changed_early, masters.blackout) == (False, True)


def test_a_player_closes_dark_while_an_effect_blocks_and_its_callers_are_freed(gate, caplog):
    with luxcue.Player(show_with(gate.gate), sim=True) as player:
        link = player._engine._outputs.links["main"]
        wait_until(lambda: link.simulated_light(player._engine.now())[0] == 1)
        gate.is_closed = True
        assert gate.entered.wait(20)
        acting = threading.Thread(target=player.tap)
        acting.start()
        assert player.master == 1
    acting.join(20)
    assert (acting.is_alive(), any(link.simulated_light(player._engine.now()))) == (False, False)
    assert "an effect has not returned" in caplog.text


class BlockedLog(logging.Handler):
    def __init__(self):
        super().__init__()
        self.entered, self.opened, self.lines = threading.Event(), threading.Event(), []

    def emit(self, record):
        self.entered.set()
        self.opened.wait(60)
        self.lines.append(record.getMessage())


@pytest.fixture
def blocked_log():
    logging.getLogger("luxcue").addHandler(handler := BlockedLog())
    yield handler
    handler.opened.set()
    logging.getLogger("luxcue").removeHandler(handler)


def test_a_log_that_blocks_does_not_stop_the_healthy_chips(blocked_log):
    with luxcue.Player(show_with(None), sim=True) as player:
        sender = player._engine._outputs.senders["main"]
        try:
            sender.link.port.wire.chips.pop(0)
            assert blocked_log.entered.wait(20)
            sent = sender.sent
            wait_until(lambda: sender.sent > sent + 5)
        finally:
            blocked_log.opened.set()
    assert "does not answer" in blocked_log.lines[0]


def test_a_log_that_blocks_keeps_a_thousand_lines_and_counts_the_rest(blocked_log):
    log = logging.getLogger("luxcue")
    with luxcue.Player(show_with(None), sim=True):
        log.warning("first")
        assert blocked_log.entered.wait(20)
        for number in range(1200):
            log.warning("%d", number)
        blocked_log.opened.set()
        wait_until(lambda: len(blocked_log.lines) == 1002)
    assert blocked_log.lines[-2:] == [
        "999",
        "200 lines of the log were dropped, because it could not be written",
    ]
