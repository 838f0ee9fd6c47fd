"""Bounds on input, set well above real use, so that a runaway file is refused quickly."""

FILE_BYTES = 8_000_000
NESTING = 32
"""Levels of YAML, of groups within groups, and of sequences within sequences."""
VALUES = 500_000
"""Keys and values in one file, with every alias counted in full."""
CHANNELS = 1_000_000
CLIPS = 50_000
"""Clips in a timeline or cue, counting a sequence's clips once for each place it is used."""
TARGET_PIXELS = 10_000_000
"""Pixels over all the different targets and groups of a rig."""
SECONDS = 1e10
FPS = 2_000
MIDI_EVENTS = 500_000
MIDI_TRACKS = 65_535
MIDI_BACKLOG = 65_536
"""Messages that a port holds while they wait to be handled."""
SYSEX_BYTES = 65_536
"""A longer SysEx, in a file or from a raw device, is skipped."""
PROBLEMS = 200
"""Mistakes reported before checking gives up."""
