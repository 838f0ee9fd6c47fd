"""Carries the state of a playing show over to an edited one.

The whole `PlaybackState` is saved and restored, so a reload with no edit changes nothing. This module holds only the
rules by which an edit wins over the state:

- A value from `set` or `assign` is dropped if the edit changed that value in the file.
- What a removed span held is released, and a value that it had set goes back.
- The file's tempo applies, unless the tempo came from an action or a MIDI file.
- If the length of a pass changes, the position is counted from the start of the present pass.
- If the MIDI files' actions change, what the old ones held is released, and what the new ones would hold is started.
- If the position is past the new show's end, or the old show has ended, the timeline starts again.
"""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from luxcue.errors import InputError
from luxcue.model.cues import Cue
from luxcue.model.show import ShowModel
from luxcue.playback.command_cache import ScheduledAction
from luxcue.playback.partial_state import merge
from luxcue.playback.playback import Playback
from luxcue.playback.prepared import PreparedShow
from luxcue.playback.state import PlaybackState
from luxcue.playback.transport import TransportState
from luxcue.values.node import KeysModel
from luxcue.values.plain import to_plain
from luxcue.values.time import TIME_EPSILON, Musical
from luxcue.values.words import fold


class Reload:
    """Building one does the slow work, and should be done while the old show plays. `apply` is then quick."""

    def __init__(self, old: PreparedShow, new: PreparedShow, position: float) -> None:
        """`position` is about where the old show's timeline is."""
        self._old, self._new = old, new
        self._midi_changed = (old.track and old.track.digest) != (new.track and new.track.digest)
        self._chased_from = old.model.within_pass(position)
        self._chased = new.new_playback(self._chased_from) if self._midi_changed else None
        """The new show as its MIDI files alone would have it."""

    def apply(
        self, old: Playback, now: float, new: Playback, returning: Iterable[PlaybackState] = ()
    ) -> None:
        """Makes `new`, at its time 0, continue from `old` at `now`. `returning` is merged into the old state."""
        old.advance(min(now, old.ends_at))
        state = old.save(now)
        for parts in returning:
            state = merge(state, parts)
        state = replace(self._without_edited_values(state), transport=self._transport(state.transport))
        chased = self._chased_state(state.transport.position)
        if chased and (old.model.tempo_map or new.model.tempo_map):
            state = replace(
                state, transport=_on_beat(state.transport, chased.transport.beat, chased.transport.tempo)
            )
        has_ended = now + TIME_EPSILON >= old.ends_at
        if not has_ended:
            new.duration = old.duration - now

        def restore(playback: Playback, now: float) -> None:
            playback.restore(now, state)
            playback.triggers.undo_removed_spans(now, old.model)
            if chased:
                self._release_old_notes(playback, now)
            if has_ended or playback.is_past_end(state.transport):
                playback.seek(now, 0.0)
            elif chased:
                playback.restore(now, replace(merge(playback.save(now), chased), sequencer=chased.sequencer))

        new.act(0.0, restore)
        new.schedule_all(
            (time - now, ScheduledAction(change.action, self._new.commands))
            for time, change in old.scheduled
            if isinstance(change, ScheduledAction) and time >= now
        )

    def _transport(self, state: TransportState) -> TransportState:
        old, new = self._old.model, self._new.model
        position, beat, tempo = state.position, state.beat, state.tempo
        if self._midi_changed or (old.is_looping, old.duration) != (new.is_looping, new.duration):
            beat_s = 60 / old.settings.tempo
            position, beat = old.within_pass(position), old.within_pass(beat * beat_s) / beat_s
        is_from_file = tempo == old.settings.tempo and not (state.beat_is_external or old.tempo_map)
        if is_from_file and tempo != new.settings.tempo:
            beat, tempo = position * new.settings.tempo / 60, new.settings.tempo
        return _on_beat(replace(state, position=position), beat, tempo)

    def _chased_state(self, position: float) -> PlaybackState | None:
        if self._chased is None:
            return None
        playback, played = self._chased, position - self._chased_from
        if played < 0:  # the timeline has gone back since
            playback, played = self._new.new_playback(position), 0.0
        playback.advance(played)
        return playback.save(played)

    def _release_old_notes(self, playback: Playback, now: float) -> None:
        for action in self._old.releases:
            with suppress(InputError):  # the new show lacks what it names
                self._new.commands.resolve(action).apply(playback, now)

    def _without_edited_values(self, state: PlaybackState) -> PlaybackState:
        old, new = self._old.model, self._new.model
        overrides = dict(state.cue_stack.overrides)
        for name in overrides.keys() & old.cues.keys() & new.cues.keys():
            kept = {
                key: value
                for key, value in overrides[name].parameters.items()
                if not _is_edited(
                    _file_values(old, old.cues[name], key), _file_values(new, new.cues[name], key)
                )
            }
            overrides[name] = replace(overrides[name], parameters=kept)
        edited = {
            name
            for name in old.variables.keys() & new.variables.keys()
            if _comparable(old.variables[name].initial, old.settings.tempo)
            != _comparable(new.variables[name].initial, new.settings.tempo)
        }
        variables = {name: each for name, each in state.variables.items() if name not in edited}
        return replace(state, cue_stack=replace(state.cue_stack, overrides=overrides), variables=variables)


def _on_beat(state: TransportState, beat: float, tempo: float) -> TransportState:
    """The cues' beat moves by as much as the timeline's, so that the two stay in step."""
    return replace(state, beat=beat, cue_beat=state.cue_beat + (beat - state.beat), tempo=tempo)


def _file_values(model: ShowModel, cue: Cue, key: str) -> list[object]:
    """The value that the file gives to a parameter, for each clip of the cue that has it."""
    values = (value for clip in cue.clips for name, value in clip.arguments.items() if fold(name) == key)
    return [_comparable(value, model.settings.tempo) for value in values]


def _comparable(value: object, tempo: float) -> object:
    """A form in which two values are equal if they were written alike, whatever their shows' tempos."""
    if isinstance(value, Musical):
        return "beats", round(value * tempo / 60, 9)
    if isinstance(value, KeysModel):
        return [_comparable(part, tempo) for _, part in value]
    if isinstance(value, list | tuple):
        return [_comparable(part, tempo) for part in value]
    return to_plain(value, tempo)


def _is_edited(before: list[object], after: list[object]) -> bool:
    """Whether a value was replaced by another. Adding a clip, or removing one, replaces no value."""
    removed = any(before.count(value) > after.count(value) for value in before)
    return removed and any(after.count(value) > before.count(value) for value in after)
