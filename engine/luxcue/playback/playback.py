"""A show being played."""

import math
from bisect import insort
from collections import deque
from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import suppress
from functools import partial
from operator import itemgetter
from typing import Any

from luxcue.effects.kernel import Kernel
from luxcue.errors import InputError
from luxcue.loader.modulators import ColorVariable, read_color_variable
from luxcue.loader.targets import TargetReader
from luxcue.model.show import ShowModel
from luxcue.model.track import Clip
from luxcue.model.variables import Variable, find_variable
from luxcue.playback.actions import Action
from luxcue.playback.clocks import LinearClock
from luxcue.playback.context import ClipAdjustments, RenderContext
from luxcue.playback.cue_stack import CueStack, TimedEvent
from luxcue.playback.frame_painter import FramePainter
from luxcue.playback.layers import LayerList
from luxcue.playback.masters import Masters
from luxcue.playback.phases import PhaseState, restore_phases, save_phases
from luxcue.playback.pixel_layer import PixelLayer
from luxcue.playback.played_clips import PlayedClips
from luxcue.playback.sequencer import EventTrack, Sequencer
from luxcue.playback.show_triggers import ShowTriggers
from luxcue.playback.state import PlaybackState
from luxcue.playback.transport import Transport, TransportState
from luxcue.playback.value_layer import ValueLayer
from luxcue.playback.variable_state import restore_variables, save_variables
from luxcue.render.channel_mapper import ChannelMapper
from luxcue.render.compositor import Compositor
from luxcue.render.failures import ClipFailures
from luxcue.values.dates import present_date
from luxcue.values.light import Light
from luxcue.values.node import checking
from luxcue.values.time import TIME_EPSILON, Musical

Change = Callable[["Playback", float], None]
"""Changes a playback at a time. `Command.apply` is one."""

_TIME = itemgetter(0)


class Playback:
    """A `ShowModel` and everything that actions have done to it. Times are seconds since playing began.

    The picture is painted in this order: the timeline, the running cues and lists, the values of `set_pixels`,
    pressed pixels, then the masters.

    Only `act` and `advance` change the state, and only at the present time. From then until `next_event`, a frame
    is a pure function of its time. So frames can be rendered ahead, and discarded when an action arrives.
    A playback has no clock, thread or lock. Its caller gives it the time, from one thread at a time.
    """

    def __init__(
        self,
        model: ShowModel,
        position: float = 0.0,
        duration: float = math.inf,
        *,
        track: EventTrack[Change] | None = None,
        resolve: Callable[[Action], Change] | None = None,
        date: float | None = None,
        failures: ClipFailures | None = None,
        kernels: Mapping[Clip, Kernel] | None = None,
    ) -> None:
        """With `failures`, an effect that fails is left out and does not raise. `kernels` replace some clips' own.

        With a `track`, `position` must be 0: `PreparedShow.playback` starts such a show part-way.
        Without `resolve`, the show's triggers do nothing. `date` is the Unix time at time 0, by default the present.
        """
        self.model = model
        self.duration = duration
        """Playing stops after this long, even if the show has not ended."""
        self.failures = failures
        self.transport = Transport(model.settings.tempo, position)
        self._context = RenderContext(model, self.transport, kernels or {}, failures)
        self.cue_stack = CueStack(self._context)
        self.variables = self._context.variables
        self.played_clips = PlayedClips(self.variables)
        self.values = ValueLayer(model.rig)
        self.pixels = PixelLayer(self.variables, self._read_color)
        self.masters = Masters(model.rig.layout)
        self.date = LinearClock(0.0, present_date() if date is None else date, 1)
        """Gives the wall clock's reading, as a Unix time."""
        self.triggers = ShowTriggers(model, self.date, self._do)
        self.variables.follow_wall_clock(self.date.read)
        self.on_change: Callable[[], None] = lambda: None
        self.scheduled: deque[tuple[float, Change]] = deque()
        """Changes that wait for their times, in order."""
        self.revision = 0
        """Goes up with every change of the state."""
        self._resolve = resolve
        self._targets = TargetReader.for_actions(model.rig)
        self._sequencer = Sequencer(model, track, self.transport, self._apply) if track else None
        self._compositor = Compositor(
            model.timeline, self.variables, self._convert, failures, self._context.kernels
        )
        mapper = ChannelMapper(model.rig)
        self.budget = mapper.budget
        self._painter = FramePainter(self._context, self._compositor, self.cue_stack, self.masters, mapper)
        self._update(0.0)
        self.advance(0.0)

    def save(self, now: float, *, with_values: bool = True) -> PlaybackState:
        """Saving the values of `set_pixels` copies them all, so callers that do not need them leave them out."""
        return PlaybackState(
            transport=self.transport.save(now),
            masters=self.masters.save(now),
            cue_stack=self.cue_stack.save(now),
            phases=save_phases(self._compositor, self.transport.timeline.read(now), self.transport),
            pixels=self.pixels.save(now),
            values=self.values.save(now) if with_values else None,
            sequencer=self._sequencer.save() if self._sequencer else None,
            variables=save_variables(self.variables, now, self.model.settings.tempo),
            triggers=self.triggers.save(),
        )

    def restore(self, now: float, state: PlaybackState) -> None:
        """Call this within `act`. Clocks and cues that are in that state already are not disturbed."""
        has_moved = state.transport.position != self.transport.timeline.seconds.read(now)
        own_phases = save_phases(self._compositor, self.transport.timeline.read(now), self.transport)
        if has_moved or not _clips_in(own_phases) <= _clips_in(state.phases):
            self._compositor.reset()
        if self._sequencer and not self._sequencer.restore(state.sequencer) and has_moved:
            self._sequencer.jump(now, max(state.transport.position, 0))
        self.transport.restore(now, state.transport)
        restore_variables(self.variables, now, self.model.settings.tempo, state.variables)
        self.variables.move_to(now)
        restore_phases(self._compositor, self.transport.timeline.read(now), self.transport, state.phases)
        self.cue_stack.restore(now, state.cue_stack)
        self.masters.restore(now, state.masters, self._targets)
        if state.values is not None:
            self.values.restore(now, state.values)
        if state.pixels is not None:
            self.pixels.restore(now, state.pixels, self._targets)
        if state.triggers is None:
            self.triggers.rewind(now)
        else:
            self.triggers.restore(now, state.triggers)

    def position(self, now: float) -> float:
        """Where the timeline is."""
        return self.transport.timeline.seconds.read(min(now, self.ends_at))

    def is_past_end(self, transport: TransportState, later: float = 0.0) -> bool:
        """Whether this show would be over, `later` seconds after the transport was in that state."""
        played = 0 if transport.paused else later * transport.speed
        position = transport.position + played * transport.time_rate
        musical = self.transport.musical(transport.beat + played * transport.tempo / 60)
        ends = self.model.ends
        return position + TIME_EPSILON >= ends.seconds and musical + TIME_EPSILON >= ends.musical

    def act(self, now: float, change: Change) -> None:
        self.advance(now)
        self._apply(change, now)
        self._update(now)
        self.advance(now)

    def schedule(self, now: float, time: float, change: Change) -> None:
        """Makes the change at exactly `time`. If that has passed, the result is as if it had been made then.

        Call this within `act`.
        """
        if time > now:
            insort(self.scheduled, (time, change), key=_TIME)
        else:
            change(self, time)
            self._update(time)
            self.advance(now)

    def schedule_all(self, changes: Iterable[tuple[float, Change]]) -> None:
        """Adds many changes to a playback that is at time 0."""
        self.scheduled = deque(sorted([*self.scheduled, *changes], key=_TIME))
        self._update(0.0)
        self.advance(0.0)

    def advance(self, now: float) -> None:
        """Does everything that is due by `now`, each thing at its own time."""
        while self.next_event <= now + TIME_EPSILON:
            time = min(self.next_event, now)
            self._fire(time)
            self._update(time)

    def seek(self, now: float, time: float) -> None:
        self.transport.seek(now, time, time)
        self._compositor.reset()
        if self._sequencer:
            self._sequencer.jump(now, time)

    def set_date(self, now: float, date: float) -> None:
        self.date = LinearClock(now, date, 1)
        self.variables.follow_wall_clock(self.date.read)
        self.triggers.set_clock(now, self.date)

    def assign(self, now: float, variable: Variable, value: Any, fade: float) -> None:
        if variable.kind == "time":  # it stays on the clock that the show gives it
            low, high = variable.bounds
            value = self.transport.on_clock(value, musical=isinstance(variable.initial, Musical))
            value = type(value)(min(max(value, low), high))
        playing = []
        if variable.index in self.model.retiming_variables:
            playing = [(self._compositor, self.transport.timeline.read(now))]
            playing += [(each.compositor, each.clocks.read(now)) for each in self.cue_stack.instances()]
        self.variables.move_to(now)
        # A clip that has not been painted yet must begin with the old value.
        for compositor, times in playing:
            compositor.instances_at(*times)
        self.variables.assign(now, variable, value, fade)
        for compositor, times in playing:
            compositor.follow_variables(*times)

    def render(self, now: float, out: Light, adjustments: ClipAdjustments = None) -> None:
        self._painter.render(now, out, adjustments)

    def steady_until(self, now: float, ignored: Collection[Clip] = ()) -> float:
        """The time until which the light does not change, apart from `ignored` clips."""
        return self._painter.steady_until(now, ignored)

    def layer_list(self, now: float) -> LayerList:
        layer_list = LayerList(self.played_clips)
        self.values.add_to(layer_list, now)
        self.pixels.add_to(layer_list, now)
        gain = self.masters.add_to(layer_list, now)
        layer_list.add(self.model.timeline, self.transport.timeline, now, gain)
        for running in self.cue_stack.order:
            running.add_to(layer_list, now, gain)
        return layer_list

    def _update(self, now: float) -> None:
        """After a change: removes what has finished, and works out `ends_at` and `next_event` again."""
        self.revision += 1
        self.variables.tempo_factor = self.transport.tempo_factor
        self.cue_stack.remove_finished(now)
        self.values.remove_finished(now)
        self.pixels.remove_finished(now)
        self.masters.remove_finished(now)
        self._painter.overlays = [layer for layer in (self.values, self.pixels) if not layer.is_empty]
        events: list[TimedEvent] = [self.cue_stack.next_event(), self.triggers.next_event()]
        if self._sequencer:
            events.append(self._sequencer.next_event())
        if self.scheduled:
            events.append((self.scheduled[0][0], self._apply_scheduled))
        self.ends_at: float = max(
            min(self.duration, self.transport.timeline.last(*self.model.ends)), now, 0.0
        )
        due, self._fire = min(events, key=_TIME)
        self.next_event: float = max(due, now) if due <= self.ends_at else math.inf
        self.on_change()

    def _do(self, action: Action, now: float) -> None:
        if self._resolve:
            with suppress(InputError):  # a reload has removed the cue that is to be released
                self._apply(self._resolve(action), now)

    def _apply(self, change: Change, now: float) -> None:
        self._compositor.drop_ended(*self.transport.timeline.read(now))
        change(self, now)

    def _apply_scheduled(self, now: float) -> None:
        self._apply(self.scheduled.popleft()[1], now)

    def _read_color(self, written: object) -> ColorVariable:
        with checking(written) as node:
            color = read_color_variable(
                node, partial(find_variable, self.model.variables), self.model.settings.tempo
            )
        assert color
        return color

    def _convert(self, time: float, to_musical: bool, readings: tuple[float, float]) -> float:
        if self._sequencer and self.model.tempo_map:
            return self._sequencer.convert(time, to_musical)
        return self.transport.timeline.convert(time, to_musical, readings)


def _clips_in(phases: Iterable[PhaseState]) -> set[tuple[str, float]]:
    return {(phase.clip, phase.start) for phase in phases}
