"""Plays a show through the real planner and encoders, onto links that only log their writes."""

from collections.abc import Mapping, Sequence

from luxcue import limits
from luxcue.hal.link import Link
from luxcue.hal.link_setup import LinkSetup
from luxcue.hal.writes import TimedWrite, WriteLog
from luxcue.model.rig import Rig
from luxcue.model.show import ShowModel
from luxcue.model.track import Clip
from luxcue.offload.alike import alike_devices
from luxcue.output.outputs import Outputs
from luxcue.output.runner import ManualRunner
from luxcue.output.scheduler import FrameScheduler
from luxcue.playback.actions import Action
from luxcue.playback.looped import LoopedPlayback
from luxcue.playback.playback import Playback
from luxcue.playback.prepared import PreparedShow
from luxcue.values.time import TIME_EPSILON

_MARGIN_S = 10 * TIME_EPSILON  # so that rounding cannot move a frame from one side of a time to the other


class CaptureTooLong(Exception):
    """Its text says which limit was passed."""


class CapturedRig:
    """A rig's buses, set up in the same way for every track of a show."""

    def __init__(self, rig: Rig, clips: Sequence[Clip]) -> None:
        """Every bus that has devices must be one that can be captured. `clips` are those of all the tracks."""
        self.rig = rig.compiled()
        self._setups = {
            name: LinkSetup(alike=alike_devices(rig, devices, clips))
            for name, devices in rig.devices_by_bus.items()
        }
        log = WriteLog()
        self.open(log)
        self.set_up = tuple(write for _, write in log.take())
        """The writes that take the chips from any state to dark, and ready for a track."""

    def open(self, log: WriteLog) -> Mapping[str, Link]:
        links = {}
        for name, setup in self._setups.items():
            link = self.rig.buses[name].capture(name, self.rig.devices_by_bus[name], log)
            assert link
            link.start(0, setup)
            links[name] = link
        return links


class Capture:
    """One track as it plays. Its model must have the `rig` of the `CapturedRig`."""

    def __init__(
        self,
        rig: CapturedRig,
        model: ShowModel,
        actions: Sequence[Action],
        loop: tuple[float, float] | None = None,
    ) -> None:
        """`loop` is the start and the length of a `LoopedPlayback`."""
        playback = LoopedPlayback(model, *loop) if loop else Playback(model)
        PreparedShow(model).start(playback, actions)
        self._log, self._runner = WriteLog(), ManualRunner()
        links = rig.open(self._log)
        self._log.take()
        self._outputs = Outputs(model.rig, model.settings.fps, "captured", opened=links)
        self._scheduler = FrameScheduler(playback, self._outputs, self._runner.now, hold=False)
        self._runner.start(self._scheduler, self._outputs)

    @property
    def shared_addresses(self) -> dict[int, str]:
        return {
            address: role
            for link in self._outputs.links.values()
            for address, role in link.shared_addresses().items()
        }

    @property
    def free_running(self) -> set[Clip]:
        """The clips that chips now repeat by their own clocks, for good."""
        return self._scheduler.planner.free_running()

    def until(self, time: float) -> list[TimedWrite]:
        """Plays on, and returns the writes before `time` that have not been returned yet."""
        _check("seconds", time, limits.COMPILED_SECONDS)
        while self._runner.skip(time - _MARGIN_S):
            _check("frames", self._scheduler.frames, limits.COMPILED_FRAMES)
            _check("bytes of writes", self._log.byte_count, limits.COMPILED_BYTES)
        return self._log.take()

    def end(self, time: float) -> list[TimedWrite]:
        """Like `until`, and then the lights go out."""
        writes = self.until(time)
        no_programs = bytes(len(self._scheduler.planner.programs))
        self._outputs.post(time, self._scheduler.playback.model.rig.dark, no_programs)
        self._outputs.close(time, hold=True)
        return writes + self._log.take()


def _check(noun: str, amount: float, limit: int) -> None:
    if amount > limit:
        raise CaptureTooLong(f"over {limit:,} {noun}")
