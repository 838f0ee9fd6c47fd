"""A Player as the web server sees it."""

import math
from typing import TYPE_CHECKING

from luxcue.errors import Error, install_advice
from luxcue.inputs.web.subject import BusStatus, Status
from luxcue.loader.show import ShowModel
from luxcue.offload.report import ClipPlan
from luxcue.output.plan import plan_timeline
from luxcue.playback.actions import Action
from luxcue.values.address import parse_address
from luxcue.values.light import Light

if TYPE_CHECKING:
    from luxcue.api.player import Player
    from luxcue.inputs.web.server import WebServer


def open_server(player: "Player", address: int | str) -> "WebServer":
    try:
        from luxcue.inputs.web.server import WebServer
    except ModuleNotFoundError as error:
        raise Error(f"the web page needs aiohttp; {install_advice('web')}") from error
    return WebServer(parse_address(address), _Subject(player))


class _Subject:
    def __init__(self, player: "Player") -> None:
        self._player = player

    def do(self, action: Action) -> None:
        self._player.do(action)

    def is_alive(self) -> bool:
        with self._player._same_show:  # no frame is due while one show gives way to another
            return self._player._runner.is_alive()

    def model(self) -> ShowModel:
        with self._player._same_show:
            return self._player._playback.model

    def sample(self) -> tuple[ShowModel, float, Light]:
        with self._player._same_show:
            return self.model(), self._time(), self._player.light()

    def plan(self) -> tuple[float, list[ClipPlan]]:
        billing = self._player._billing
        return plan_timeline(billing.show._model, 0, None, billing.midi.script(billing.show._model))

    def status(self) -> Status:
        player = self._player
        with player._same_show:
            playback = player._playback
            return Status(
                title=player.show.title,
                sim=player._sim,
                time=self._time(),
                duration=playback.length if playback.length < math.inf else None,
                paused=player.paused,
                blackout=player.blackout,
                master=player.master,
                groups={
                    group.name: transition.new for group, transition in playback.masters.groups.copy().items()
                },
                speed=player.speed,
                tempo=player.tempo,
                cues=list(player.cues),
                steps=player.steps,
                buses={
                    name: BusStatus(
                        sent=sender.sent,
                        skipped=sender.skipped,
                        late=sender.late,
                        failures=sender.link.health.failures,
                        busy_seconds=sender.busy_s,
                    )
                    for name, sender in player._outputs.senders.items()
                },
                faults=player.faults,
                problems=[str(problem) for problem in player._reload_problems()],
            )

    def _time(self) -> float:
        return self._player._playback.within_pass(self._player.time)
