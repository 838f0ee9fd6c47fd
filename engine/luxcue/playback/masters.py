"""The grand master, the masters of targets, and blackout. They scale the picture after everything is painted.

They leave fixtures with `light: false` alone.
"""

from dataclasses import dataclass

from luxcue.loader.targets import TargetReader
from luxcue.model.target import Target
from luxcue.playback.frame_painter import MastersPainter, TargetMaster
from luxcue.playback.layers import LayerList
from luxcue.playback.transition import Transition
from luxcue.playback.transition_state import TransitionState


@dataclass(frozen=True)
class TargetMasterState:
    target: tuple[str, ...]
    level: TransitionState


@dataclass(frozen=True)
class MastersState:
    grand: TransitionState
    blackout: bool = False
    targets: tuple[TargetMasterState, ...] = ()


class Masters(MastersPainter):
    """Their fades run in real time, so they also work while the show is paused."""

    def save(self, now: float) -> MastersState:
        targets = (
            TargetMasterState(parts, self.targets[parts].level.save(now)) for parts in sorted(self.targets)
        )
        return MastersState(self.grand.save(now), self.blackout, tuple(targets))

    def restore(self, now: float, state: MastersState, targets: TargetReader) -> None:
        self.grand, self.blackout = Transition.restored(now, state.grand), state.blackout
        self.targets = {
            target.parts: TargetMaster(target, Transition.restored(now, saved.level))
            for saved in state.targets
            if (target := targets.find(saved.target))
        }

    def level(self, target: Target | None) -> Transition:
        """With no target, the grand master's."""
        if target is None:
            return self.grand
        return self.targets[target.parts].level if target.parts in self.targets else Transition.steady(1)

    def set(self, now: float, target: Target | None, level: float, fade: float) -> None:
        """With no target, sets the grand master."""
        if target is None:
            self.grand = self.grand.toward(now, level, fade)
        else:
            self.targets[target.parts] = TargetMaster(target, self.level(target).toward(now, level, fade))

    def remove_finished(self, now: float) -> None:
        """Removes the masters of slices and lists that are back at full. There is no limit to how many can be named."""
        for parts, master in list(self.targets.items()):
            if master.level.new == 1 and not master.level.is_moving(now) and not master.target.is_named:
                del self.targets[parts]

    def add_to(self, layer_list: LayerList, now: float) -> float | None:
        """Returns the gain that applies to every layer, or None while it is changing."""
        for master in self.targets.values():
            level = master.level
            if level.is_moving(now):
                layer_list.until = min(layer_list.until, level.end)
            if level.new < 1 or level.is_moving(now):
                layer_list.dimmed.append(master.target)
        if is_moving := self.grand.is_moving(now):
            layer_list.until = min(layer_list.until, self.grand.end)
        return 0.0 if self.blackout else None if is_moving else self.grand.new
