"""Chooses the one state that all boards share, with no leader. Times here are Unix times.

Every board ranks states in the same way: first the one with most changes, then the one whose show began
first, then the newest. A board takes a better state than its own, and answers a worse one with its own.
"""

import math

from luxcue.inputs.mqtt.messages import SharedState
from luxcue.playback.state import PlaybackState

_SETTLE_S = 0.2  # for a retained state to arrive, or a burst of changes to share one message
_REFRESH_S = 30.0


class StateElection:
    def __init__(self, began: float) -> None:
        self.state: SharedState | None = None
        """The last one that this board took or published."""
        self.publish_at = math.inf
        self._revision, self._began, self._at = 0, began, -math.inf

    def publish_soon(self, now: float) -> None:
        self.publish_at = min(self.publish_at, now + _SETTLE_S)

    def connected(self, now: float) -> None:
        """Waits before publishing, so that a retained state can arrive first."""
        self.publish_at = now + _SETTLE_S

    def changed(self, now: float) -> None:
        self._revision += 1
        self.publish_soon(now)

    def clock_jumped(self, now: float, seconds: float) -> None:
        """After a jump, even the state that this board already has must be restored again."""
        self._began = max(self._began + seconds, 0)
        self._at, self.publish_at = -math.inf, now + _SETTLE_S

    def handle(self, now: float, state: SharedState) -> bool:
        """Returns whether this board should take the state."""
        theirs, ours = (state.revision, -state.began, state.at), (self._revision, -self._began, self._at)
        if theirs < ours:
            self.publish_soon(now)
        else:
            self._keep(state)
        return theirs > ours

    def publish(self, now: float, playback: PlaybackState) -> SharedState:
        state = SharedState(playback, now, self._began, self._revision)
        self._keep(state)
        return state

    def _keep(self, state: SharedState) -> None:
        self.state, self.publish_at = state, state.at + _REFRESH_S
        self._revision, self._began, self._at = state.revision, state.began, state.at
