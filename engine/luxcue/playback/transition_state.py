"""The saved form of a `Transition`."""

from dataclasses import dataclass

from luxcue.playback.state_fields import Elapsed, Fraction, Length


@dataclass(frozen=True)
class TransitionState:
    level: Fraction
    """The level at the end. Once that is reached, the other fields are 0."""
    from_level: Fraction = 0.0
    elapsed: Elapsed = 0.0
    duration: Length = 0.0
