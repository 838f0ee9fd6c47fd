"""Bounds on input, set well above real use, so that an oversized file is refused quickly."""

FILE_BYTES = 8_000_000
NESTING = 32
"""Levels of YAML, of groups within groups, and of sequences within sequences."""
VALUES = 500_000
"""Keys and values in one file, with every alias counted in full."""
KEYS = 1_000
"""In one mapping of settings, such as a clip."""
CHANNELS = 1_000_000
BUSES = 256
DEVICES = 10_000
FIXTURES = 20_000
GROUPS = 10_000
SEQUENCES = 10_000
CUES = 5_000
CUE_COPIES = 32
"""Copies of one cue that play at once, with `retrigger: overlap`. Any other cue or cue list has one at most."""
CUE_LISTS = 500
STEPS = 50_000
"""Over all cue lists."""
TRIGGERS = 5_000
VARIABLES = 1_000
TEXT_LENGTH = 1_000
"""Characters in a variable, or in the `text` of a built-in effect."""
RANGE_STOPS = 256
NUMBER = 1e15
"""The size of a number variable that states no range."""
CLIPS = 50_000
"""Clips in a timeline or cue, counting a sequence's clips once for each place it is used."""
STAGGERED_PARTS = 2_000
"""Parts in one stagger, if each part runs the effect by itself. Each part then counts as a clip."""
SHOW_CLIPS = 500_000
"""The same count, over the timeline and all cues."""
LISTED_VALUES = 500_000
"""Colours, keyframes and so on in clips' lists, counting a sequence's again for each target that it is given."""
TARGET_PIXELS = 10_000_000
"""Pixels over all the different targets and groups of a rig."""
SECONDS = 1e10
SHORTEST_PERIOD_S = 0.01
"""Of anything that repeats: a repeated sequence, a looping show, a step that follows on."""
FPS = 2_000
MIDI_EVENTS = 500_000
MIDI_TRACKS = 65_535
MIDI_SYSEX_BYTES = 1_000_000
"""Over a whole file."""
MIDI_BACKLOG = 65_536
"""Messages that a port holds while they wait to be handled."""
SYSEX_BYTES = 65_536
"""A longer SysEx, in a file or from a raw device, is skipped."""
RECORDING_BYTES = 100_000_000
ACTIONS = 1_000_000
"""In a recording, or set off by MIDI files."""
ACTION_LIST = 1_000
"""Actions that are sent together, to be done in one frame."""
CONTROL_LINE_BYTES = 1_000_000
CONTROL_CONNECTIONS = 32
SOURCE_CHANNELS = 16_777_216
"""In an FSEQ frame, and the highest `first` of a file or a stream."""
FSEQ_BLOCK_BYTES = 268_435_456
"""In one compressed block, packed or unpacked."""
FSEQ_CURSORS = 64
"""FSEQ clips that keep their place in a block. More can play at once, but slowly."""
FONT_BYTES = 32_000_000
FONT_ROWS = 128
"""A font from a file is drawn no taller than this, however many rows the target has."""
CACHED_GLYPHS = 2_000
"""For each font at each size. Any other glyph is drawn again when it is needed."""
IMAGE_BYTES = 32_000_000
IMAGE_PIXELS = 25_000_000
"""In one frame."""
IMAGE_FRAMES = 10_000
DECODED_BYTES = 400_000_000
"""Memory for all the fonts and pictures of a show: as decoded, and as scaled for each target."""
AUDIO_SECONDS = 86_400
AUDIO_OFFSET_S = 5
LOWEST_SAMPLE_RATE = 4_000
HIGHEST_SAMPLE_RATE = 384_000
STREAM_PORTS = 64
STREAM_SOURCES = 8
"""In one universe."""
STREAM_PACKETS = 50_000
"""Read from one port in a second."""
COMPILED_CUES = 250
COMPILED_FRAMES = 500_000
"""To compile a track, luxcue plays it, with a few passes of any loop. This and the next two limit that playing."""
COMPILED_BYTES = 16_000_000
COMPILED_SECONDS = 1_000_000
PROBLEMS = 200
"""Mistakes reported before checking gives up."""
