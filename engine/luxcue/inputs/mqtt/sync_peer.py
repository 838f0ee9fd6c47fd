"""One board among several: it does the actions that it receives, and keeps in step with the shared state."""

import json
import logging
import math
import threading
from bisect import insort
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from luxcue.engine import Engine
from luxcue.errors import Error, InputError
from luxcue.inputs.drops import DropCounter
from luxcue.inputs.mqtt.client import MqttClient
from luxcue.inputs.mqtt.comparison import shared_part, snapped_to
from luxcue.inputs.mqtt.election import StateElection
from luxcue.inputs.mqtt.messages import SharedState, read_action, read_state, write_state
from luxcue.inputs.mqtt.wall_clock import SLEW_EVERY_S, WallClock, slew_step
from luxcue.output.frame_lock import Stopped
from luxcue.playback.actions import Action
from luxcue.playback.partial_state import merge, split

_MOST_WAITING, _MOST_STATES = 1000, 64
_LATEST_S, _EARLIEST_S = 2.0, 86_400.0
# Until this long before its time, an action waits here in Unix time, so that a step of the clock moves it too.
_SCHEDULE_AHEAD_S = 0.1
_STALE_S = 120.0  # boards refresh the state well within this, so no board is playing an older one
_SKEW_S = 1.0
_SERVICE_EVERY_S, _STATUS_EVERY_S = 1.0, 5.0
_GATHER_S = 0.1  # so that a burst of changes gives one status
_SOON_S = 0.002
_IN_STATUS = ("paused", "cues", "steps", "faults", "master", "blackout", "variables")

_log = logging.getLogger("luxcue")


class SyncPeer:
    """It has no thread: call `service` when it asks, and when `has_work` is set.

    Its fields are guarded by the engine's frame lock. Times are Unix times unless a comment says otherwise.
    """

    def __init__(
        self, engine: Engine, client: MqttClient, clock: WallClock, *, has_own_start: bool = False
    ) -> None:
        """With `has_own_start`, it ignores the broker's retained state, which may be its own from an earlier run.

        So does a show with triggers for start-up, GPIO or the calendar. Boards that are running still send theirs.
        """
        self._has_own_start = has_own_start
        self.has_work = threading.Event()
        self.drops = DropCounter("MQTT", engine.now)
        self._engine, self._client, self._clock = engine, client, clock
        self._waiting: list[tuple[float, Action]] = []
        self._scheduled: list[float] = []
        """The times of the actions that the engine has been given, and has not done yet."""
        self._states: deque[SharedState] = deque(maxlen=_MOST_STATES)
        self._status_at = self._slew_at = -math.inf  # these and the next are on the monotonic clock
        self._compare_at = math.inf
        """When to look whether the status has changed."""
        self._shown: dict[str, object] = {}
        with engine.frame_lock:
            clock.tie(engine.epoch)
            self._election = StateElection(clock.origin)
            engine.listeners.append(self._on_action)
            engine.watchers.append(self._on_change)

    def connected(self) -> None:
        with suppress(Stopped), self._updating() as now:
            self._election.connected(now)
            self._status_at = -math.inf

    def count_change(self) -> None:
        """Call this when the state has been changed on this board, so that the others take it."""
        with self._updating() as now:
            self._election.changed(now)

    def handle_action(self, payload: bytes, *, retained: bool) -> None:
        if not payload:  # an empty message clears the retained topic
            return
        with self._dropping("an action"):
            if retained:
                raise InputError("it was retained, so it is not new; publish actions without the retain flag")
            action, at = read_action(payload)
            with self._updating() as now:
                self._engine.show.commands.resolve(action)
                self._queue(now, now if at is None else at, action)

    def handle_state(self, payload: bytes, *, retained: bool = False) -> None:
        if payload and not (retained and (self._has_own_start or self._engine.model.own_triggers)):
            with self._dropping("a state"):
                state = read_state(payload)
                with self._updating():
                    self._states.append(state)

    def service(self) -> float:
        """Does all that is due. Returns the seconds until there is more."""
        with self._engine.frame_lock:
            now = self._now()
            self._schedule_due(now)
            # A state from a clock that is slightly ahead may include an action that is still to come here.
            while self._states and not now < self._states[0].at <= now + _SKEW_S:
                self._consider(now, self._states.popleft())
            if now >= self._election.publish_at:
                self._publish_state(now)
            if self._engine.now() >= min(self._status_at, self._compare_at):
                self._publish_status(now)
            due = min(
                now + min(self._slew(), _SERVICE_EVERY_S, self._compare_at - self._engine.now()),
                self._election.publish_at,
                self._waiting[0][0] - _SCHEDULE_AHEAD_S if self._waiting else math.inf,
                self._states[0].at if self._states else math.inf,
                *self._scheduled,
            )
        return max(due - now, _SOON_S)

    def _on_action(self, action: Action, time: float, is_timed: bool) -> None:
        """A timed action is counted when its time comes. A line's level is read at each start, and is no change."""
        if not is_timed and action.arguments.get("edge") is not False:
            self.count_change()

    def _on_change(self) -> None:
        if self._compare_at == math.inf:
            self._compare_at = self._engine.now() + _GATHER_S
            self.has_work.set()

    @contextmanager
    def _updating(self) -> Iterator[float]:
        with self._engine.frame_lock:
            yield self._now()
        self.has_work.set()

    def _now(self) -> float:
        """The Unix time. If the wall clock has been set, this first asks for the shared state again."""
        clock, engine = self._clock, self._engine
        lag = clock.lag(engine.epoch)
        if slew_step(lag) is None and not engine.is_closed:
            _log.warning("MQTT: the clock was set by %+.1f s; rejoining", lag)
            clock.tie(engine.epoch)
            self._election.clock_jumped(clock.origin + engine.time, lag)
            self._scheduled = [at + lag for at in self._scheduled]
            self._client.ask_for_state()
        return clock.origin + engine.time

    def _slew(self) -> float:
        """Moves engine time one step towards the wall clock. Returns the seconds until the next step."""
        if not (step := slew_step(self._clock.lag(self._engine.epoch))):
            return math.inf
        if (monotonic := self._engine.now()) >= self._slew_at:
            self._slew_at = monotonic + SLEW_EVERY_S
            self._engine.slew(step)
        return self._slew_at - monotonic

    def _queue(self, now: float, at: float, action: Action) -> None:
        if not -_LATEST_S <= at - now <= _EARLIEST_S:
            when = f"{now - at:.1f} s ago" if at < now else "over a day away"
            raise InputError(f"its time is {when}; give `at` in Unix seconds, and check both clocks")
        if at > now and len(self._waiting) + len(self._scheduled) >= _MOST_WAITING:
            raise InputError(f"{_MOST_WAITING:,} timed actions are waiting already; send it later")
        insort(self._waiting, (at, action), key=lambda each: each[0])
        self._schedule_due(now)

    def _schedule_due(self, now: float) -> None:
        while self._waiting and self._waiting[0][0] - _SCHEDULE_AHEAD_S <= now:
            at, action = self._waiting.pop(0)
            with self._dropping("an action"):  # the show may have changed since it was checked
                if at < now - _LATEST_S:
                    raise InputError("the clock was set past its time")
                self._engine.do_at(at - self._clock.origin, action)
                insort(self._scheduled, at)
        while self._scheduled and self._scheduled[0] <= now:
            del self._scheduled[0]
            self._election.changed(now)

    def _consider(self, now: float, state: SharedState) -> None:
        engine, age, then = self._engine, now - state.at, state.at - self._clock.origin
        if not 0 <= age <= _STALE_S or engine.would_have_ended(state.playback, age):
            return
        if self._election.handle(now, state):
            self._status_at = -math.inf
            own = shared_part(engine.save(then))
            wanted = snapped_to(own, split(shared_part(state.playback), engine.model)[0])
            if wanted != own:
                engine.restore(then, wanted)

    def _publish_state(self, now: float) -> None:
        if self._engine.has_ended:
            self._election.publish_at = math.inf
            return
        state = shared_part(self._engine.save(now - self._clock.origin))
        # What this show lacks is passed on from the last state, for the boards that have it.
        if (last := self._election.state) and (others := split(last.playback, self._engine.model)[1]):
            state = merge(state, others)
        self._client.publish_state(write_state(self._election.publish(now, state)))
        self._status_at = -math.inf

    def _publish_status(self, now: float) -> None:
        """Does nothing if the status is the same as before, and is not due again yet."""
        engine, self._compare_at = self._engine, math.inf
        shown = {key: value for key, value in engine.status().items() if key in _IN_STATUS}
        if shown != self._shown or engine.now() >= self._status_at:
            self._shown, self._status_at = shown, engine.now() + _STATUS_EVERY_S
            own = {"online": True, "at": now, "time": engine.position, "dropped": self.drops.count}
            self._client.publish_status(json.dumps(own | shown))

    @contextmanager
    def _dropping(self, what: str) -> Iterator[None]:
        try:
            yield
        except Error as error:
            self.drops.add(what, error)
