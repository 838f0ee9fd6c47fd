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
from luxcue.render.renderer import Light
from luxcue.values.time import TIME_EPSILON


class Playback:
    def __init__(
        self,
        score: ShowModel,
        start: float = 0.0,
        duration: float = math.inf,
        *,
        script: EventTrack | None = None,
        actions: Iterable[Action] = (),
        forgiving: bool = False,
        endless: bool = False,
        kernels: Mapping[Clip, Kernel] | None = None,
    ) -> None:
        """Starting part-way through a script, it first runs through what came before, without rendering."""
        self.score = score
        self.transport = Transport(score.settings.tempo, *((-start, 0.0) if script else (0.0, start)))
        self.easel = RenderContext(score.rig.pixel_count, self.transport, kernels or {}, forgiving=forgiving)
        self.desk = CueStack(self.easel)
        self.faders = Masters()
        self._duration = duration
        self._replay = deque(
            sorted(((action.at, bind(action, score)) for action in actions), key=lambda each: each[0])
        )
        self._prompter = Sequencer(script, score) if script else None
        self._output = ChannelMapper(score.rig.fixtures.values(), score.rig.channel_count)
        self.budget = Budget.of(score.rig)

        self.length = score.duration
        """Of one pass, in seconds at the show's own pace."""
        self.ends, laps = ENDLESS if endless else score.ends, None
        if script and self._prompter:
            self.length = self._prompter.length = self._length_with(script, self._prompter)
            laps = TimePair(self.length, self._prompter.convert(self.length, True))
            self.ends = TimePair(math.inf if score.settings.loop else self.length or TIME_EPSILON, 0.0)
        self._timeline = score.timeline(laps)
        convert = self._prompter.convert if self._prompter and script and script.tempos else self._convert
        self._stack = Compositor(self._timeline, convert, self.easel.on_failure, self.easel.kernels)
        self._changed(-start if script else 0.0)
        self.advance(0.0)

    def clips(self) -> list[Clip]:
        """All that the show can play."""
        return [
            *self._timeline.clips(),
            *(clip for cue in self.score.book.cues.values() for clip in cue.clips),
        ]

    def show_time(self, now: float) -> float:
        return self.transport.timeline.seconds.read(min(now, self.ends_at))

    def within_pass(self, time: float) -> float:
        """A time of a looping show, counted from the start of the pass that it falls in."""
        return time % self.length if self.score.settings.loop and 0 < self.length < math.inf else time

    def act(self, now: float, deed: Command) -> None:
        self.advance(now)
        deed.apply(self, now)
        self._changed(now)
        self.advance(now)

    def schedule(self, now: float, time: float, deed: Command) -> None:
        """Has a deed done at exactly `time`. If that has passed, all is as though it had been. Call within `act`."""
        if time > now:
            insort(self._replay, (time, deed), key=lambda each: each[0])
        else:
            deed.apply(self, time)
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
        if self._prompter:
            self._prompter.jump(self, now, time)

    def render(self, now: float, out: Light, retouch: ClipAdjustments = None) -> None:
        canvas, order = self.easel.canvas, self.desk.order
        self._stack.paint_afresh(canvas, *self.transport.timeline.read(now), retouch)
        for index, running in enumerate(order):
            running.paint(now, retouch, order[index + 1 :])
        self.faders.paint(canvas, now)
        self._output.write(canvas, out)
        if self.budget:
            self.budget.dim(out)

    def steady_until(self, now: float, ignored: Collection[Clip] = ()) -> float:
        clocks = self.transport.timeline
        until = min(
            clocks.first(self._stack.steady_until(*clocks.read(now), ignored)), self.faders.steady_until(now)
        )
        for running in self.desk.order:
            until = min(until, running.steady_until(now, ignored))
        return until

    def outlook(self, now: float) -> LayerList:
        outlook = LayerList()
        gain = self.faders.add_to(outlook, now)
        outlook.add(self._timeline, self.transport.timeline, now, gain)
        for running in self.desk.order:
            running.add_to(outlook, now, gain)
        return outlook

    def _changed(self, now: float) -> None:
        self.desk.tidy(now)
        self.faders.tidy(now)
        events: list[TimedEvent] = [self.desk.next_event()]
        if self._prompter:
            events.append(self._prompter.next_event(self))
        if self._replay:
            events.append((self._replay[0][0], self._replay_one))
        self.ends_at: float = max(min(self._duration, self.transport.timeline.last(self.ends)), now, 0.0)
        due, self._fire = min(events, key=lambda event: event[0])
        self.next_event: float = max(due, now) if due <= self.ends_at else math.inf

    def _replay_one(self, now: float) -> None:
        self._replay.popleft()[1].apply(self, now)

    def _convert(self, time: float, to_musical: bool) -> float:
        return self.transport.timeline.convert(time, to_musical)

    def _length_with(self, script: EventTrack, prompter: Sequencer) -> float:
        """The show's stated duration; otherwise up to the end of the script, or of the last clip that has one."""
        ends = self.score.last_edges
        seconds = max(ends.seconds, prompter.convert(ends.musical, False))
        return seconds if self.score.settings.duration else max(seconds, script.duration)
