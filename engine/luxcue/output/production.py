"""A performance on a stage, driven by a clock; and the change from one performance to the next."""

from collections.abc import Callable
from contextlib import ExitStack

from luxcue.errors import DeviceError
from luxcue.hal.link import Link
from luxcue.loader.rig import Rig
from luxcue.output.outputs import Mode, Outputs
from luxcue.output.runner import Runner
from luxcue.output.scheduler import FrameScheduler
from luxcue.playback.playback import Playback


class Production:
    def __init__(
        self, playback: Playback, runner: Runner, mode: Mode, *, hold: bool, allow_missing: bool
    ) -> None:
        """Opens the buses and sets the devices up. The clock is not started."""
        self._runner, self._mode = runner, mode
        self._hold, self._allows_missing = hold, allow_missing
        self.outputs = Outputs(playback.model.rig, playback.model.settings.fps, mode)
        self.scheduler = self._conduct(playback, self.outputs)

    def start(self) -> None:
        self._runner.start(self.scheduler, self.outputs)

    def change(self, successor: Callable[[Playback, float], Playback], *, seamless: bool) -> None:
        """Plays what `successor` makes of the present performance and its age. The lights hold meanwhile.

        If `seamless`, the time that the change takes counts as played. If it fails, the old performance plays on.
        """
        stuck = self._runner.suspend()
        now, links = self._runner.now(), self.outputs.links
        try:
            playback = successor(self.scheduler.playback, self.scheduler.elapsed(now))
            outputs = self._restage(playback, links, stuck)
            scheduler = self._conduct(playback, outputs)
        except BaseException:
            self._put_back(links)
            raise
        if seamless:
            scheduler.epoch = scheduler.wake_at = now
        self.outputs, self.scheduler = outputs, scheduler
        self._carry_on()

    def close(self) -> None:
        stuck: list[str] = []
        try:
            stuck = self._runner.stop()
        finally:
            self.outputs.close(self._runner.now(), hold=self._hold, stuck=stuck)

    def _conduct(self, playback: Playback, outputs: Outputs) -> FrameScheduler:
        return FrameScheduler(
            playback, outputs, self._runner.now, hold=self._hold, allow_missing=self._allows_missing
        )

    def _restage(self, playback: Playback, links: dict[str, Link], stuck: list[str]) -> Outputs:
        """Closes the buses that the new rig cannot use as they are, and takes them out of `links`."""
        old, new = self.scheduler.playback.model.rig, playback.model.rig
        changed = [name for name in links if _wiring(old, name) != _wiring(new, name)]
        held = {claim: name for name in changed for claim in old.buses[name].claims().values()}
        with ExitStack() as on_failure:
            # All that can fail without harm is tried before any light goes out.
            opened = {}
            for name, bus in new.buses.items():
                if (name in links and name not in changed) or not (devices := new.devices_on(name)):
                    continue
                if not (holders := [held[claim] for claim in bus.claims().values() if claim in held]):
                    opened[name] = bus.open(name, devices, sim=self._mode == "simulated")
                    on_failure.callback(opened[name].close, True)
                for holder in holders:
                    if holder in stuck or links[holder].is_down:
                        raise DeviceError(f"bus '{holder}' cannot be changed while it is down; mend it first")
            for name in changed:
                del links[name]
            self.outputs.close_only(changed, self._runner.now(), stuck=stuck)
            on_failure.pop_all()
        return Outputs(new, playback.model.settings.fps, self._mode, kept=links, opened=opened)

    def _put_back(self, links: dict[str, Link]) -> None:
        model = self.scheduler.playback.model
        try:
            outputs = Outputs(model.rig, model.settings.fps, self._mode, kept=links)
            self.scheduler.resume(self._runner.now(), outputs)
        except DeviceError as error:  # a bus has gone in the moment for which it was closed
            self._runner.fail(error)
        else:
            self.outputs = outputs
            self._carry_on()

    def _carry_on(self) -> None:
        now = self._runner.now()
        self.outputs.bridge(now, self.scheduler.light(now))
        self.start()


def _wiring(rig: Rig, bus: str) -> object:
    return rig.buses.get(bus), list(rig.devices_on(bus).items())
