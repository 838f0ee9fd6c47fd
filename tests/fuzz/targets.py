"""Each reader of outside input, as a function of bytes, with input to start from. Only `Error` may come out."""

import io
import json
import re
import tempfile
from contextlib import closing, contextmanager, suppress
from functools import cache, partial
from pathlib import Path

import numpy as np
import soundfile
from mido import Message
from pythonosc.osc_message_builder import OscMessageBuilder

import luxcue
import luxcue.effects.fseq_source  # luxcue would import it on first use, too late for the fuzzer to trace it
from luxcue.audio.reader import AudioReader
from luxcue.effects.stream_buffer import StreamSpec
from luxcue.engine import Engine, EngineOptions
from luxcue.inputs.control.requests import answer
from luxcue.inputs.midi.live import MidiInput
from luxcue.inputs.osc.addresses import action_for
from luxcue.inputs.osc.packets import read_packet
from luxcue.inputs.recording import read_recording
from luxcue.inputs.stream.receiver import DECODERS
from luxcue.midi.stream import Splitter, plain
from luxcue.output.runner import ManualRunner
from luxcue.service.saved_state import SavedState
from luxcue.values.address import Address, parse_address
from luxcue.values.color import parse_color
from luxcue.values.dates import parse_date, parse_date_range, parse_time_of_day, parse_weekdays
from luxcue.values.notes import parse_note
from luxcue.values.numbers import parse_integer, parse_level
from luxcue.values.time import parse_time
from tests.support.fseq_files import ZLIB, ZSTD, counting, fseq_bytes
from tests.support.samples import MIDI_FILES, SHOWS
from tests.support.shows import prepared, strip
from tests.support.stream_packets import art_dmx, art_sync, ddp, sacn_data, sacn_sync

PLAYED_S = 0.05
NEXT_PACKET = b"<next>"
MOST_CHANNELS_PLAYED = 2000
MOST_SECONDS_ANALYSED = 60
LIVE_SHOW = b"""
rig:
  buses: {main: {type: i2c}}
  devices: {a: {type: tlc59108, bus: main, address: 0x40}, b: {type: tca6507, bus: main}}
  fixtures: {bar: {device: a, order: rgb, count: 2}, lamp: {device: b, count: 7, gamma: 1}}
tempo: 120
sequences: {s: [{effect: fade, duration: 1 beat}]}
timeline: [{sequence: s, target: lamp, repeat: forever}]
cues:
  a: [{target: bar, effect: blink, period: 1s, color: red}]
  b: {quantize: beat, fade_out: 1s, clips: [{target: lamp, effect: breathe, period: 2 beats}]}
cuelists: {l: [{cue: a, fade: 1s, follow: 2s}, b]}
triggers:
  - {note: 36..49, cue: a, mode: hold}
  - {note: 50..90, pixels: lamp}
  - {cc: 1, set: a.period}
  - {cc: 80, go: l}
  - {bend: true, set: speed}
  - {program: 0..1, cue: [a, b]}
  - {marker: Storm, do: tap}
  - {gpio: 17, pull: down, cue: a, mode: hold, between: [dusk-1h, "6:00"], days: [mon..fri]}
  - {during: [sunset, "23:30"], dates: 12-01..01-06, set: master}
  - {time: "7:30pm", go: l}
location: {latitude: 69.6, longitude: 19, timezone: Europe/Oslo}
variables: {v: {level: 1}}
"""
STATE = b"""{"luxcue_state": 1, "show": "", "master": 0.5, "groups": [{"target": ["bar[0]"], "level": 0.5}],
"running": [{"cue": "a", "level": 0.5, "spans": ["x"]}, {"cuelist": "l", "step": 1, "follows": true}],
"variables": {"v": 0.5}, "parameters": {"a": {"period": "2 beats"}}, "cue_levels": {"b": 0.5}, "fired": {"x": 5}}"""
ACTIONS = [
    ("start", {"cue": "a", "level": 0.5, "fade": "1s"}),
    ("set", {"cue": "a", "parameter": "period", "value": 0.5}),
    ("press", {"target": "lamp", "pixel": 1, "color": "red"}),
    ("master", {"level": 0.5}),
    ("speed", {"factor": 2}),
    ("tempo", {"bpm": 90}),
    ("seek", {"time": 3}),
    ("go", {}),
    ("sync_date", {"date": "2026-12-21 21:00"}),
    ("gpio", {"line": 17, "on": "on"}),
]


@contextmanager
def saved(data):
    with tempfile.NamedTemporaryFile() as file:
        file.write(data)
        file.flush()
        yield Path(file.name)


@cache
def live_show():
    with saved(LIVE_SHOW) as path:
        return luxcue.load(path)


@contextmanager
def playing(show, **options):
    """On simulated chips and the injected clock, with no MIDI or network port whatever the show names."""
    engine = Engine(EngineOptions(sim=True), ManualRunner())
    engine.open(prepared(show), **options)
    with closing(engine):
        yield engine
        engine.wait(PLAYED_S)
        assert_is_light(engine.light())


def assert_is_light(light):
    assert np.all((light >= 0) & (light <= 1))


def show_text(data):
    with saved(data) as path:
        show = luxcue.load(path)
    if show._model.rig.channel_count > MOST_CHANNELS_PLAYED:
        return
    for t in (0.0, 2.7, 9.1, 1e9):
        assert_is_light(show.render(t))
    show.plan(duration=PLAYED_S)
    with playing(show) as engine:
        for cue in show._model.cues:
            engine.do(luxcue.Action("start", cue=cue))


def values(data):
    calendar = parse_time_of_day, parse_weekdays, parse_date_range, partial(parse_date, zone=None)
    for parse in (parse_time, parse_color, parse_level, parse_integer, parse_note, parse_address, *calendar):
        with suppress(luxcue.Error):
            parse(data.decode(errors="replace"))


def midi_file(data):
    with saved(data) as path, closing(live_show().frames(midi=path, from_=1, duration=PLAYED_S)) as frames:
        assert_is_light(np.array(list(frames)))


def midi_stream(data):
    with playing(live_show()) as engine, closing(MidiInput(engine.model, engine.do, engine.now)) as midi:
        midi.follow(engine.model)
        for message in Splitter().feed(data):
            midi.handle(0, plain(Message.from_bytes(message)))
            engine.wait(0.001)


def osc_packet(data):
    if actions := [action for message in read_packet(data) if (action := action_for(*message))]:
        with playing(live_show()) as engine:
            for action in actions:
                engine.do(action)


def recording(data):
    with saved(data) as path:
        actions = read_recording(path, live_show()._model)
    with playing(live_show(), actions=actions):
        pass


def control_line(data):
    with playing(live_show()) as engine:
        json.dumps(answer(data, engine))


def state_file(data):
    with playing(live_show(), resume=SavedState.read(data).applied_to) as engine:
        SavedState.of(*engine.recent_state()).to_bytes()


def fseq_file(data):
    show = strip(4, "rgb")
    with saved(data) as path:
        show.add("fseq", target="bar", file=path, first=2)
        for part in (0, 0.9, 0.5, 0.999):
            assert_is_light(show.render(min(part * show.duration, 1e9)))


def sound_file(data):
    with saved(data) as path:
        show = strip(4, "rgb", audio=path)
        if show.duration < MOST_SECONDS_ANALYSED:
            show.add("spectrum", target="bar", level={"audio": "bass"})
            assert_is_light(show.render(show.duration / 2))
        file = show._model.soundtrack.file
        with closing(AudioReader(file)) as reader:
            assert np.abs(reader.read(file.length / 2, 1.1, 100)).max() < np.inf


def encoded(kind, subtype):
    soundfile.write(file := io.BytesIO(), np.sin(np.arange(400) / 3) / 2, 8000, subtype, format=kind)
    return file.getvalue()


def stream_packets(data):
    """Every protocol hears every packet."""
    for protocol, make in DECODERS.items():
        decoder, feed = make(), StreamSpec(protocol, Address("127.0.0.1", 0), range(2, 9), 2.5, 1, 4)
        decoder.follow([feed])
        for second, packet in enumerate(data.split(NEXT_PACKET)):
            with suppress(luxcue.Error):
                decoder.handle(packet, "127.0.0.1", second)
            levels, spans = decoder.frame(feed, second)
            assert all(0 <= start < stop <= len(levels) == 7 for start, stop in spans)


def osc(name, arguments):
    builder = OscMessageBuilder(f"/luxcue/{name}")
    for value in arguments.values():
        builder.add_arg(value)
    return builder.build().dgram


def recorded(name, arguments):
    return f'{{"luxcue_recording": 1}}\n{ ({"at": 0.01, "action": name} | arguments) }'.replace(
        "'", '"'
    ).encode()


PACKETS = [osc(*action) for action in ACTIONS]
BUNDLE = b"#bundle\0" + bytes(8) + b"".join(len(packet).to_bytes(4) + packet for packet in PACKETS)
STREAMS = ["90 24 7f 3c 40 b0 01 20 50 7f e0 00 60 c0 01 80 24 00", "fa f8 f8 f8 f2 10 00 fb f8 fc ff"]
STREAMS += ["f0 7f 7f 01 01 20 00 01 00 f7 f1 00 f1 10 f1 21 f1 30 f1 40 f1 50 f1 60 f1 72"]
STREAMS += ["f0 7f 7f 02 01 01 32 00 31 f7"]
VALUES = [
    "1m30s",
    "1:02:03,5",
    "1/4 beat",
    "hsv(30, 100%, 1)",
    "2700K",
    "#f80",
    "1e3",
    "0x1f",
    "F#2",
    "[::1]:90",
    "sunset - 1h30min",
    "11:30 pm",
    "fri..mon",
    "12-01..01-06",
    "2026-06-21T21:00+02:00",
]
FSEQ_FORMS = [
    {"version": 1, "song": b"C:\\a.mp3"},
    {"compression": ZSTD, "per_block": 2},
    {"compression": ZLIB, "per_block": 3, "ranges": [(0, 4), (8, 2)]},
]
SOUND_FORMS = [("WAV", "FLOAT"), ("FLAC", "PCM_16"), ("MP3", "MPEG_LAYER_III"), ("OGG", "VORBIS")]
CONVERSATIONS = [
    [
        sacn_data([1, 2, 3], sync_universe=9),
        sacn_sync(9),
        sacn_data([4], source=2),
        sacn_data([5], universe=2),
    ],
    [art_dmx([1, 2, 3, 4], universe=1), art_sync(), art_dmx([5, 6], universe=2)],
    [ddp([1, 2, 3, 4], flags=0), ddp([5, 6], offset=4)],
]

TARGETS = {
    show_text: [
        LIVE_SHOW,
        *(re.sub(rb"(?=music/|pictures/)", bytes(path.parent) + b"/", path.read_bytes()) for path in SHOWS),
    ],
    values: [text.encode() for text in VALUES],
    midi_file: [path.read_bytes() for path in MIDI_FILES],
    midi_stream: list(map(bytes.fromhex, STREAMS)),
    osc_packet: [*PACKETS, BUNDLE],
    fseq_file: [fseq_bytes(counting(6, 6), **form) for form in FSEQ_FORMS],
    sound_file: [encoded(*form) for form in SOUND_FORMS],
    stream_packets: list(map(NEXT_PACKET.join, CONVERSATIONS)),
    control_line: [
        b'{"request": "summary"}',
        b'{"request": "send", "words": ["set_pixels", "bar", "[[1, 0, 0]]", "fade=1s"]}',
        json.dumps([{"action": name, **arguments} for name, arguments in ACTIONS]).encode(),
    ],
    state_file: [STATE],
    recording: [recorded(*action) for action in ACTIONS],
}
