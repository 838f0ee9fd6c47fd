"""Checks actions against a show, and turns them into commands."""

import logging
from dataclasses import dataclass
from functools import lru_cache, partial
from types import NoneType

from luxcue import limits
from luxcue.errors import InputError
from luxcue.loader.show_names import ShowNames, VariableNames
from luxcue.loader.targets import TargetReader
from luxcue.model.calendar import DailySpan
from luxcue.model.show import ShowModel
from luxcue.playback.actions import Action
from luxcue.playback.commands import COMMANDS, Command
from luxcue.playback.playback import Change, Playback
from luxcue.playback.trigger_actions import LimitedAction
from luxcue.values.color import Color
from luxcue.values.parsing import parse_keys
from luxcue.values.words import quote

_CACHED = 2048
_HASHABLE = frozenset([str, float, int, bool, NoneType, Color])

_log = logging.getLogger("luxcue")


class CommandCache:
    """It serves one show. It caches the results, because live input repeats a few actions and latency matters."""

    def __init__(self, model: ShowModel) -> None:
        names = ShowNames(
            model.cues, model.cuelists, VariableNames(model.variables), TargetReader.for_actions(model.rig)
        )
        self._context = {"tempo": model.settings.tempo, "names": names, "model": model}
        self._cached = lru_cache(_CACHED, typed=True)(self._resolve)
        # A cached command keeps its target in use. On a large rig, a full cache would use up the limit on targets.
        self._caches_targets = _CACHED * model.rig.pixel_count <= limits.TARGET_PIXELS // 2

    def resolve(self, action: Action) -> Command:
        if not isinstance(action, Action):
            raise InputError(
                f"{quote(action)} is not an action; make one like luxcue.Action('start', cue='flash')"
            )
        arguments = action.arguments
        is_hashable = _HASHABLE.issuperset(map(type, arguments.values()))
        if is_hashable and (
            self._caches_targets or arguments.get("target", arguments.get("setting")) is None
        ):
            return self._cached(action.name, **arguments)
        return self._resolve(action.name, **arguments)

    def change_for(self, action: Action) -> Change:
        """What the action does. That of a `LimitedAction` looks at the date first."""
        change = self.resolve(action).apply
        return partial(_if_inside, action.limit, change) if isinstance(action, LimitedAction) else change

    def _resolve(self, name: str, /, **arguments: object) -> Command:
        return parse_keys(COMMANDS[name], arguments, self._context, name)


def _if_inside(limit: DailySpan, change: Change, playback: Playback, now: float) -> None:
    if limit.contains(playback.date.read(now)):
        change(playback, now)


@dataclass(frozen=True, slots=True)
class ScheduledAction:
    """A `Change` that resolves its action only when it is due, so the action can wait through a reload."""

    action: Action
    commands: CommandCache

    def __call__(self, playback: Playback, now: float) -> None:
        try:
            command = self.commands.resolve(self.action)
        except InputError as error:
            _log.warning("a timed action is skipped: %s", error.problems[0])
        else:
            command.apply(playback, now)
