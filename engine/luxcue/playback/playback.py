"""A show being played. Times here are seconds since playing began.

Only `act` and `advance` change anything, and only ever at the present moment. From then until `next_event`,
every frame is a pure function of time, so frames can be rendered ahead and thrown away again.
"""

import math
from bisect import insort
from collections import deque
from collections.abc import Collection, Iterable, Mapping

from luxcue.effects.kernel import Kernel
from luxcue.loader.show import ShowModel
from luxcue.model.timeline import ENDLESS, TimePair
from luxcue.model.track import Clip
from luxcue.playback.actions import Action, bind
from luxcue.playback.commands import Command
from luxcue.playback.cue_instance import ClipAdjustments, RenderContext
from luxcue.playback.cue_stack import CueStack, TimedEvent
from luxcue.playback.event_track import EventTrack
from luxcue.playback.layers import LayerList
from luxcue.playback.masters import Masters
from luxcue.playback.sequencer import Sequencer
from luxcue.playback.transport import Transport
from luxcue.render.budget import Budget
from luxcue.render.channel_mapper import ChannelMapper
from luxcue.render.compositor import Compositor
from luxcue.values.light import Light
from luxcue.values.time import TIME_EPSILON


class Playback:
    def __init__(
        self,
        model: ShowModel,
        start: float = 0.0,
        duration: float = math.inf,
        *,
        script: EventTrack | None = None,
        actions: Iterable[Action] = (),
        skip_errors: bool = False,
        endless: bool = False,
        kernels: Mapping[Clip, Kernel] | None = None,
    ) -> None:
        """Starting part-way through a script, it first runs through what came before, without rendering."""
        self.model = model
        self.transport = Transport(model.settings.tempo, *((-start, 0.0) if script else (0.0, start)))
        self.context = RenderContext(
            model.rig.pixel_count, self.transport, kernels or {}, skip_errors=skip_errors
        )
        self.cue_stack = CueStack(self.context)
        self.masters = Masters()
        self._duration = duration
        self._replay = deque(
            sorted(((action.at, bind(action, model)) for action in actions), key=lambda each: each[0])
        )
        self._sequencer = Sequencer(script, model) if script else None
        self._output = ChannelMapper(model.rig.fixtures.values(), model.rig.channel_count)
        self.budget = Budget.of(model.rig)

        self.length = model.duration
        """Of one pass, in seconds at the show's own pace."""
        self.ends, laps = ENDLESS if endless else model.ends, None
        if script and self._sequencer:
            self.length = self._sequencer.length = self._length_with(script, self._sequencer)
            laps = TimePair(self.length, self._sequencer.convert(self.length, True))
            self.ends = TimePair(math.inf if model.settings.loop else self.length or TIME_EPSILON, 0.0)
        self._timeline = model.timeline(laps)
        convert = self._sequencer.convert if self._sequencer and script and script.tempos else self._convert
        self._compositor = Compositor(self._timeline, convert, self.context.on_failure, self.context.kernels)
        self._changed(-start if script else 0.0)
        self.advance(0.0)

    def clips(self) -> list[Clip]:
        """All that the show can play."""
        return [
            *self._timeline.clips(),
            *(clip for cue in self.model.book.cues.values() for clip in cue.clips),
        ]

    def show_time(self, now: float) -> float:
        return self.transport.timeline.seconds.read(min(now, self.ends_at))

    def within_pass(self, time: float) -> float:
        """A time of a looping show, counted from the start of the pass that it falls in."""
        return time % self.length if self.model.settings.loop and 0 < self.length < math.inf else time

    def act(self, now: float, command: Command) -> None:
        self.advance(now)
        command.apply(self, now)
        self._changed(now)
        self.advance(now)

    def schedule(self, now: float, time: float, command: Command) -> None:
        """Has a deed done at exactly `time`. If that has passed, all is as though it had been. Call within `act`."""
        if time > now:
            insort(self._replay, (time, command), key=lambda each: each[0])
        else:
            command.apply(self, time)
            self._changed(time)
            self.advance(now)

    def advance(self, now: float) -> None:
        """Lets all happen that is due by `now`, each thing at its own time."""
        while self.next_event <= now + TIME_EPSILON:
            time = min(self.next_event, now)
            self._fire(time)
            self._changed(time)

    def seek(self, now: float, time: float) -> None:
        self.transport.seek(now, time, time)
        if self._sequencer:
            self._sequencer.jump(self, now, time)

    def render(self, now: float, out: Light, adjustments: ClipAdjustments = None) -> None:
        canvas, order = self.context.canvas, self.cue_stack.order
        self._compositor.paint_from_clear(canvas, *self.transport.timeline.read(now), adjustments)
        for index, running in enumerate(order):
            running.paint(now, adjustments, order[index + 1 :])
        self.masters.paint(canvas, now)
        self._output.write(canvas, out)
        if self.budget:
            self.budget.dim(out)

    def steady_until(self, now: float, ignored: Collection[Clip] = ()) -> float:
        clocks = self.transport.timeline
        until = min(
            clocks.first(self._compositor.steady_until(*clocks.read(now), ignored)),
            self.masters.steady_until(now),
        )
        for running in self.cue_stack.order:
            until = min(until, running.steady_until(now, ignored))
        return until

    def layer_list(self, now: float) -> LayerList:
        layer_list = LayerList()
        gain = self.masters.add_to(layer_list, now)
        layer_list.add(self._timeline, self.transport.timeline, now, gain)
        for running in self.cue_stack.order:
            running.add_to(layer_list, now, gain)
        return layer_list

    def _changed(self, now: float) -> None:
        self.cue_stack.tidy(now)
        self.masters.tidy(now)
        events: list[TimedEvent] = [self.cue_stack.next_event()]
        if self._sequencer:
            events.append(self._sequencer.next_event(self))
        if self._replay:
            events.append((self._replay[0][0], self._replay_one))
        self.ends_at: float = max(min(self._duration, self.transport.timeline.last(self.ends)), now, 0.0)
        due, self._fire = min(events, key=lambda event: event[0])
        self.next_event: float = max(due, now) if due <= self.ends_at else math.inf

    def _replay_one(self, now: float) -> None:
        self._replay.popleft()[1].apply(self, now)

    def _convert(self, time: float, to_musical: bool) -> float:
        return self.transport.timeline.convert(time, to_musical)

    def _length_with(self, script: EventTrack, sequencer: Sequencer) -> float:
        """The show's stated duration; otherwise up to the end of the script, or of the last clip that has one."""
        ends = self.model.last_edges
        seconds = max(ends.seconds, sequencer.convert(ends.musical, False))
        return seconds if self.model.settings.duration else max(seconds, script.duration)
