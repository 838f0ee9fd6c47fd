"""One board among several: does the actions that it hears, and keeps in step with the shared state."""

import json
import logging
import math
import threading
from bisect import insort
from collections import deque
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Protocol

from luxcue.errors import Error, InputError
from luxcue.inputs.drops import DropCounter
from luxcue.inputs.mqtt.client import MqttClient
from luxcue.inputs.mqtt.election import StateElection
from luxcue.inputs.mqtt.messages import SharedState, read_action, read_state
from luxcue.inputs.mqtt.wall_clock import SLEW_EVERY_S, WallClock, slew_step
from luxcue.output.scheduler import FrameScheduler
from luxcue.playback.actions import Action
from luxcue.playback.state import PlaybackState, capture, differs, is_over

_MOST_WAITING, _MOST_STATES = 1000, 64
_LATEST_S, _EARLIEST_S = 2.0, 86_400.0
_HAND_OVER_S = 0.1  # until then a timed action waits here, where it outlasts a change of show or of clock
_STALE_S = 120.0  # boards refresh the state well within this, so nobody is playing an older one
_SKEW_S = 1.0
_SERVICE_EVERY_S, _STATUS_EVERY_S = 1.0, 5.0
_SOON_S = 0.002

_log = logging.getLogger("luxcue")


class Host(Protocol):
    """The player. Its times are the performance's."""

    def now(self) -> float:
        """On the monotonic clock."""

    def held(self) -> AbstractContextManager[FrameScheduler]:
        """Keeps all else from the show and from the board. The other calls are made within it."""

    def check(self, action: Action) -> None: ...

    def do_at(self, time: float, action: Action) -> None: ...

    def restore_at(self, time: float, snapshot: PlaybackState) -> None: ...

    def slew(self, seconds: float) -> None: ...

    def status(self) -> dict[str, object]: ...


class SyncPeer:
    """Times here are Unix times, unless they are on their way to the host."""

    def __init__(self, host: Host, broker: MqttClient, clock: WallClock) -> None:
        self._host, self._client, self._clock = host, broker, clock
        with host.held() as self._scheduler:
            clock.tie(self._scheduler.epoch)
        self._election = StateElection(clock.origin)
        self._waiting: list[tuple[float, Action]] = []
        self._handed_over: list[float] = []
        self._states: deque[SharedState] = deque(maxlen=_MOST_STATES)
        self._drops = DropCounter("MQTT", host.now)
        self._status_at = self._slew_at = -math.inf  # these two are monotonic
        self._wake = threading.Event()
        self._closing = False
        self._thread = threading.Thread(target=self._run, name="luxcue mqtt", daemon=True)

    def start(self) -> None:
        self._thread.start()
        self._client.start(self)

    def close(self) -> None:
        self._closing = True
        self._wake.set()
        if self._thread.is_alive():
            self._thread.join()
        self._drops.sum_up()

    def connected(self) -> None:
        with self._news() as now:
            self._election.connected(now)
            self._status_at = -math.inf

    def acted_locally(self) -> None:
        with self._news() as now:
            self._election.changed(now)

    def handle_action(self, payload: bytes, *, retained: bool) -> None:
        if not payload:  # someone is clearing the topic
            return
        with self._dropping("an action"):
            if retained:
                raise InputError("it was retained, so it is not new; publish actions without the retain flag")
            action, at = read_action(payload)
            with self._news() as now:
                self._host.check(action)
                self._admit(now, now if at is None else at, action)

    def handle_state(self, payload: bytes) -> None:
        if payload:
            with self._dropping("a state"):
                state = read_state(payload)
                with self._news():
                    self._states.append(state)

    def service(self) -> float:
        """Does all that is due. Returns the seconds until there is more."""
        with self._host.held() as scheduler:
            now = self._now(scheduler)
            self._hand_over(now)
            # A state from a clock slightly ahead may include an action that is still to come here.
            while self._states and not now < self._states[0].at <= now + _SKEW_S:
                self._consider(now, self._states.popleft())
            if now >= self._election.publish_at:
                self._publish(now)
            if self._host.now() >= self._status_at:
                self._report(now)
            due = min(
                now + min(self._slew(), _SERVICE_EVERY_S),
                self._election.publish_at,
                self._waiting[0][0] - _HAND_OVER_S if self._waiting else math.inf,
                self._states[0].at if self._states else math.inf,
                *self._handed_over,
            )
        return max(due - now, _SOON_S)

    def _run(self) -> None:
        while not self._closing:
            self._wake.wait(self.service())
            self._wake.clear()

    @contextmanager
    def _news(self) -> Iterator[float]:
        with self._host.held() as scheduler:
            yield self._now(scheduler)
        self._wake.set()

    def _now(self, scheduler: FrameScheduler) -> float:
        """Notices first whether the show has been changed, or the wall clock set."""
        clock, is_new, self._scheduler = self._clock, scheduler is not self._scheduler, scheduler
        lag = 0.0 if is_new else clock.lag(scheduler.epoch)
        has_jumped = slew_step(lag) is None
        if is_new or has_jumped:
            clock.tie(scheduler.epoch)
        now = clock.origin + scheduler.elapsed(self._host.now())
        if is_new:
            self._election.changed(now)
        if has_jumped and not self._closing:
            _log.warning("MQTT: the clock was set by %+.1f s; rejoining", lag)
            self._election.clock_jumped(now, lag)
            self._handed_over = [at + lag for at in self._handed_over]
            self._client.ask_for_state()
        return now

    def _slew(self) -> float:
        """Returns the seconds until the next step."""
        if not (step := slew_step(self._clock.lag(self._scheduler.epoch))):
            return math.inf
        if (moment := self._host.now()) >= self._slew_at:
            self._slew_at = moment + SLEW_EVERY_S
            self._host.slew(step)
        return self._slew_at - moment

    def _admit(self, now: float, at: float, action: Action) -> None:
        if not -_LATEST_S <= at - now <= _EARLIEST_S:
            when = f"{now - at:.1f} s ago" if at < now else "over a day away"
            raise InputError(f"its time is {when}; give `at` in Unix seconds, and check both clocks")
        if at > now and len(self._waiting) + len(self._handed_over) >= _MOST_WAITING:
            raise InputError(f"{_MOST_WAITING:,} timed actions are waiting already; send it later")
        insort(self._waiting, (at, action), key=lambda each: each[0])
        self._hand_over(now)

    def _hand_over(self, now: float) -> None:
        while self._waiting and self._waiting[0][0] - _HAND_OVER_S <= now:
            at, action = self._waiting.pop(0)
            with self._dropping("an action"):  # the show may have changed since it was checked
                if at < now - _LATEST_S:
                    raise InputError("the clock was set past its time")
                self._host.do_at(at - self._clock.origin, action)
                insort(self._handed_over, at)
        while self._handed_over and self._handed_over[0] <= now:
            del self._handed_over[0]
            self._election.changed(now)

    def _consider(self, now: float, state: SharedState) -> None:
        playback, then = self._scheduler.playback, state.at - self._clock.origin
        if not 0 <= now - state.at <= _STALE_S or is_over(playback, state, now - state.at):
            return
        if self._election.handle(now, state):
            self._status_at = -math.inf
            if differs(playback, then, state):
                self._host.restore_at(then, state)

    def _publish(self, now: float) -> None:
        playback, time = self._scheduler.playback, now - self._clock.origin
        if time >= playback.ends_at:
            self._election.publish_at = math.inf
        elif time < playback.next_event:  # or else the conductor has yet to catch up
            state = self._election.publish(now, capture(playback, time, self._election.state))
            self._client.publish_state(state.model_dump_json())
            self._status_at = -math.inf

    def _report(self, now: float) -> None:
        self._status_at = self._host.now() + _STATUS_EVERY_S
        time = self._scheduler.playback.show_time(now - self._clock.origin)
        status = {"online": True, "at": now, "time": time, "dropped": self._drops.count}
        self._client.publish_status(json.dumps(status | self._host.status()))

    @contextmanager
    def _dropping(self, what: str) -> Iterator[None]:
        try:
            yield
        except Error as error:
            self._drops.add(what, error)
