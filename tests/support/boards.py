"""Boards on injected clocks, with lists in place of a broker."""

import json

from pytest import approx

import luxcue
from luxcue.inputs.mqtt.sync_peer import SyncPeer
from luxcue.inputs.mqtt.wall_clock import WallClock
from luxcue.output.runner import ManualRunner
from tests.support.live_shows import live_show, solid

NOON = 1_800_000_000.0
STEP_S = 0.01
CUES = {
    "flash": [solid()],
    "rise": {"fade_in": 10, "clips": [solid()]},
    "brief": [solid(duration=1)],
    "on_the_bar": {"quantize": "4 beats", "clips": [solid(0.5)]},
}
LISTS = {"main": {"loop": True, "steps": [{"cue": "flash", "follow": 1}, {"cue": "rise", "follow": 2}]}}


class Board:
    def __init__(self, network, show, date):
        self._network, self._booted, self.clock_error = network, network.now, 0.0
        self.inbox, self.is_connected = [], False
        self.player = network.players.enter_context(
            luxcue.Player(show, sim=True, record=True, date=date, _runner=ManualRunner())
        )
        engine = self.player._engine
        clock = WallClock(engine.now, lambda: self._booted + engine.now() + self.clock_error)
        self.peer = SyncPeer(engine, self, clock)
        self._service_at = 0

    def connect(self):
        self.is_connected = True
        self.ask_for_state()
        self.peer.connected()

    def handle(self, action, /, **fields):
        self.peer.handle_action(json.dumps({"action": action, **fields}).encode(), retained=False)

    def run(self):
        self.player._engine._runner._now = self._network.now - self._booted
        self.player.wait(0)
        while self.inbox:
            self.peer.handle_state(self.inbox.pop(0))
        if self.peer.has_work.is_set() or self._network.now >= self._service_at:
            self.peer.has_work.clear()
            self._service_at = self._network.now + self.peer.service() - 1e-6

    def ask_for_state(self):
        self.inbox += self._network.states[-1:]

    def publish_state(self, payload):
        if self.is_connected:
            self._network.states.append(payload.encode())
            for board in self._network.boards:
                board.inbox += [payload.encode()] * board.is_connected

    def publish_status(self, payload):
        self.status = json.loads(payload)


class Network:
    def __init__(self, players):
        self.players, self.now, self.boards, self.states = players, NOON, [], []

    def boot(self, *, connect=True, date=None, **keys):
        board = Board(self, live_show(**{"cues": CUES, "cuelists": LISTS} | keys), date)
        self.boards.append(board)
        if connect:
            board.connect()
        return board

    def send(self, action, **fields):
        for board in self.boards:
            if board.is_connected:
                board.handle(action, **fields)

    def run(self, seconds):
        began = self.now
        for step in range(round(seconds / STEP_S)):
            self.now = began + (step + 1) * STEP_S
            for board in self.boards:
                board.run()


def close(value):
    return approx(value, abs=1e-4)
