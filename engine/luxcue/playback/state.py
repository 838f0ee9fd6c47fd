"""Everything about a playing show that its file does not say, as plain data."""

from dataclasses import dataclass, field

from luxcue.playback.cue_stack import CueStackState
from luxcue.playback.masters import MastersState
from luxcue.playback.phases import PhaseState
from luxcue.playback.pixel_layer import PixelState
from luxcue.playback.sequencer import SequencerState
from luxcue.playback.show_triggers import TriggersState
from luxcue.playback.transport import TransportState
from luxcue.playback.value_layer import FixtureValuesState
from luxcue.playback.variable_state import VariableState


@dataclass(frozen=True)
class PlaybackState:
    """Restoring this into a playback of the same show gives the same frames from then on.

    It serves reloads, the status, and boards that play in step. Each part of a playback defines its own section,
    beside the fields that it saves. Times count from the moment of saving, musical times are in beats, and things
    are named and not referenced. So a state can also be restored into an edited show, or on another machine.
    """

    transport: TransportState
    masters: MastersState
    cue_stack: CueStackState
    phases: tuple[PhaseState, ...] = ()
    """Of the timeline's clips."""
    pixels: tuple[PixelState, ...] | None = None
    """With None, restoring leaves the pressed pixels as they are."""
    values: tuple[FixtureValuesState, ...] | None = None
    """Those of `set_pixels`. With None, restoring leaves them as they are."""
    sequencer: SequencerState | None = None
    """With None, or with another track's state, restoring to a new position is a seek."""
    variables: dict[str, VariableState] = field(default_factory=dict)
    """Those that differ from what the show states."""
    triggers: TriggersState | None = None
    """With None, restoring to a past time lets the calendar fire again from that time."""
