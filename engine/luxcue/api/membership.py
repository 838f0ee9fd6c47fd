"""A player as one of several boards."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING

from luxcue.errors import Error, install_advice
from luxcue.inputs.mqtt.settings import MqttSettings
from luxcue.inputs.mqtt.wall_clock import WallClock
from luxcue.output.scheduler import FrameScheduler
from luxcue.playback.actions import Action
from luxcue.playback.commands import Command
from luxcue.playback.playback import Playback
from luxcue.playback.state import PlaybackState, restore

if TYPE_CHECKING:
    from luxcue.api.player import Player

try:
    from luxcue.inputs.mqtt.client import MqttClient
    from luxcue.inputs.mqtt.sync_peer import SyncPeer
except ModuleNotFoundError as error:
    raise Error(f"MQTT needs paho-mqtt 2; {install_advice('mqtt')}") from error


class _Errand(Command):
    work: Callable[[Playback, float], None]

    def apply(self, playback: Playback, now: float) -> None:
        self.work(playback, now)


class Membership:
    def __init__(self, player: "Player", url: str) -> None:
        """Checks the settings, so that a mistake is found before any light comes on. Connects to nothing yet."""
        self._player = player
        self._client = MqttClient(MqttSettings.read(url))
        self._peer: SyncPeer | None = None

    def start(self) -> None:
        self._peer = SyncPeer(self, self._client, WallClock(self.now))
        self._peer.start()

    def close(self) -> None:
        if self._peer:
            self._peer.close()
        self._client.close()

    def acted_locally(self) -> None:
        if self._peer:
            self._peer.acted_locally()

    def now(self) -> float:
        return self._player._runner.now()

    @contextmanager
    def held(self) -> Iterator[FrameScheduler]:
        with self._player._same_show, self._player._runner.frame_lock():
            yield self._player._scheduler

    def check(self, action: Action) -> None:
        self._player._billing.binder.bind(action)

    def do_at(self, time: float, action: Action) -> None:
        command = self._player._billing.binder.bind(action)
        if self._act(lambda playback, now: playback.schedule(now, time, command)):
            self._player._record(action, time)

    def restore_at(self, time: float, snapshot: PlaybackState) -> None:
        command = _Errand(work=partial(restore, snapshot))
        self._act(lambda playback, now: playback.schedule(now, min(time, now), command))

    def slew(self, seconds: float) -> None:
        """Moves the frame clock, and not the show's pace, which chips could not follow by themselves."""

        def move(*_: object) -> None:
            self._player._scheduler.epoch -= seconds

        self._act(move)

    def status(self) -> dict[str, object]:
        player = self._player
        return {"paused": player.paused, "cues": player.cues, "steps": player.steps, "faults": player.faults}

    def _act(self, work: Callable[[Playback, float], None]) -> bool:
        return not self._player._closed and self._player._runner.act(_Errand(work=work)) is not None
