"""What the web server needs of a player."""

from typing import Protocol, TypedDict

from luxcue.loader.show import ShowModel
from luxcue.offload.report import ClipPlan
from luxcue.playback.actions import Action
from luxcue.values.light import Light


class BusStatus(TypedDict):
    sent: int
    skipped: int
    late: int
    failures: int
    busy_seconds: float


class Status(TypedDict):
    """The answer to `GET /api/status`."""

    title: str
    sim: bool
    time: float
    duration: float | None
    paused: bool
    blackout: bool
    master: float
    groups: dict[str, float]
    speed: float
    tempo: float
    cues: list[str]
    steps: dict[str, float | None]
    buses: dict[str, BusStatus]
    faults: dict[str, str]
    problems: list[str]


class Subject(Protocol):
    """Any of these may wait for a change of show, so none is called on the server's own thread."""

    def do(self, action: Action) -> None: ...

    def status(self) -> Status: ...

    def is_alive(self) -> bool:
        """Whether frames are being rendered when they should be."""

    def model(self) -> ShowModel: ...

    def sample(self) -> tuple[ShowModel, float, Light]:
        """The show that is playing, the time within its pass, and its light."""

    def plan(self) -> tuple[float, list[ClipPlan]]:
        """The length of the timeline, and how its clips are played. This is slow."""
