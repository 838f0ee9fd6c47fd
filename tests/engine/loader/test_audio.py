"""The `audio` key."""

import math
import os
import subprocess
import sys

import numpy as np
import pytest
from pytest import approx

import luxcue
from luxcue.audio import decoder
from luxcue.cli import main
from tests.support.fseq_files import counting, fseq_bytes
from tests.support.live_shows import live_show, perform, solid
from tests.support.shows import RIG, assert_mistakes, assert_warnings, load_text
from tests.support.sound import RATE, tone, write_sound

NOISE = np.random.default_rng(0).uniform(-0.5, 0.5, 8 * RATE)


@pytest.fixture
def song(tmp_path):
    return write_sound(tmp_path / "song.wav", tone(50, 3))


@pytest.mark.parametrize(
    ("keys", "duration"),
    [
        ({}, 3),
        ({"timeline": solid(duration=1)}, 3),
        ({"timeline": solid(duration=5)}, 5),
        ({"timeline": solid(duration="10 beats")}, 5),
        ({"timeline": solid()}, 3),
        ({"timeline": solid(), "duration": 2}, 2),
        ({"timeline": solid(), "duration": "forever"}, math.inf),
        ({"cues": {"a": solid()}}, math.inf),
        ({"cues": {"a": solid()}, "loop": True}, 3),
        ({"timeline": solid(), "triggers": [{"note": 1, "do": "pause"}]}, math.inf),
    ],
)
def test_the_length_of_a_show_with_a_song(song, keys, duration):
    assert live_show(audio=song, **keys).duration == duration


def test_a_faster_tempo_does_not_end_the_show_before_its_song(song):
    show = live_show(audio=song, timeline=solid(duration="10 beats"))
    assert len(perform(show, (0, "tempo", {"bpm": 600}), duration=None)) == 300


@pytest.mark.parametrize(
    ("written", "seconds"), [("150ms", 0.15), ("-20 ms", -0.02), (-0.5, -0.5), ("−1/2 beat", -0.25), (0, 0)]
)
def test_an_offset_may_be_negative(song, written, seconds):
    assert live_show(audio={"file": song, "offset": written})._model.soundtrack.offset == approx(seconds)


def test_the_song_is_one_of_the_shows_files(song, tmp_path):
    show = load_text(tmp_path, f"{RIG}Audio: {{File: song.wav, device: 2, volume: 50%}}")
    soundtrack = show._model.soundtrack
    assert (soundtrack.device, soundtrack.volume, song in show._model.files) == (2, 0.5, True)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("audio: ^absent.wav", "cannot read ...absent.wav: No such file or directory; check the path"),
        ("audio: {file: ^absent.wav}", "cannot read"),
        (
            "audio: ^show.yaml",
            "...show.yaml is not a sound file that luxcue can read; ...WAV, FLAC, MP3 or Ogg",
        ),
        ("audio: ^snog.wav", "...snog.wav does not exist; did you mean 'song.wav'?"),
        ("audio: ^It's #1.wav", "...did you mean 'It''s #1.wav'?"),
        ("audio: ^film.mp3", "...is an M4A or MP4 file; convert it"),
        ("audio: ^tune.mid", "...is a MIDI file, ...`midi`"),
        ("^music: song.wav", "unknown key 'music'; ...audio"),
        ("audio: ^cut.mp3", "...cut.mp3 is damaged or cut short, at about 3 s"),
        ("audio: ^.", "...is not a file"),
        ("audio: ^pipe", "...is not a file"),
        ("audio: ^song.raw", "...is not a sound file"),
        ("audio: ^empty.wav", "...holds no sound"),
        ("audio: ^slow.wav", "...has 100 samples a second"),
        ("audio: ^cut.flac", "...cut.flac is damaged or cut short, at about 3 s"),
        ("audio: ^[song.wav]", "a list does not fit here; name one sound file"),
        ("audio: ^{volume: 50%}", "'file' is missing"),
        ("audio: {file: song.wav, ^ofset: 1s}", "unknown key 'ofset'; did you mean 'offset'"),
        ("audio: {file: song.wav, offset: ^150}", "'150' is over 5 s; ...like 150ms"),
        ("audio: {file: song.wav, offset: ^-6s}", "'-6s' is over 5 s"),
        ("audio: {file: song.wav, volume: ^150%}", "...100%"),
        ("audio: {file: song.wav, device: ^[usb]}", "a list is not a sound device"),
        ("timeline: {target: bar, effect: ^spectrum}", "this follows the show's music, and it has none"),
        ("timeline: {target: bar, effect: solid, level: {^audio: bass}}", "this follows the show's music"),
        ("audio: ^absent.wav\ntimeline: {target: bar, effect: spectrum}", "cannot read"),
        ("^adio: song.wav\ntimeline: {target: bar, effect: spectrum}", "unknown key 'adio'"),
        ("audio: song.wav\ntimeline: {target: bar, effect: solid, level: {audio: ^base}}", "...'bass'"),
        ("audio: song.wav\ntimeline: {target: bar, effect: chase, step: {^audio: bass}}", "'step' is a time"),
        ("audio: song.wav\ntimeline: {target: bar, effect: chase, tail: ^{audio: bass}}", "...add `range"),
    ],
)
@pytest.mark.usefixtures("song")
def test_a_mistake_has_its_place(tmp_path, text, message):
    os.mkfifo(tmp_path / "pipe")
    (tmp_path / "song.raw").write_bytes(bytes(100))
    write_sound(tmp_path / "empty.wav", [])
    write_sound(tmp_path / "slow.wav", [0], 100)
    write_sound(tmp_path / "It's #1.wav", [0])
    (tmp_path / "film.mp3").write_bytes(b"\0\0\0\x20ftypM4A ")
    (tmp_path / "tune.mid").write_bytes(b"MThd\0\0\0\6")
    for cut in (write_sound(tmp_path / name, NOISE) for name in ("cut.flac", "cut.mp3")):
        cut.write_bytes(cut.read_bytes()[: cut.stat().st_size * 7 // 16])
    assert_mistakes(tmp_path, RIG + text, message)


@pytest.mark.parametrize("command", [["check"], ["render", "-o", "out.csv"], ["play", "--sim", "--mute"]])
def test_damage_in_the_middle_is_found_by_check_and_by_the_analysis(tmp_path, monkeypatch, capsys, command):
    monkeypatch.chdir(tmp_path)
    data = bytearray((song := write_sound(tmp_path / "song.flac", NOISE)).read_bytes())
    data[40_000:50_000] = bytes(10_000)
    song.write_bytes(data)
    clips = "" if command == ["check"] else "timeline: {target: bar, effect: spectrum}"
    load_text(tmp_path, f"audio: song.flac\n{RIG}{clips}")
    assert main([*command, "show.yaml"]) == 2
    assert f"show.yaml:1:8: {song} is damaged" in capsys.readouterr().err


@pytest.mark.usefixtures("song")
def test_without_the_extra_the_error_says_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "soundfile", None)
    decoder._import_sound_file.cache_clear()
    assert_mistakes(tmp_path, f"{RIG}audio: ^song.wav", "reading song.wav needs soundfile; ...[audio]")


@pytest.mark.parametrize(("keys", "imported"), [("", []), ("audio: song.wav", ["soundfile"])])
@pytest.mark.usefixtures("song")
def test_a_show_imports_only_what_it_uses(tmp_path, keys, imported):
    load_text(tmp_path, f"{RIG}{keys}\nduration: 10ms")
    modules = ["soundfile", "sounddevice", "luxcue.audio.analysis", "luxcue.output.audio"]
    mute = "'--mute'" if keys else ""
    script = (
        f"import sys, luxcue.cli; luxcue.cli.main(['play', 'show.yaml', {mute}]);"
        f"print([name for name in {modules} if name in sys.modules])"
    )
    result = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True, check=True
    )
    assert result.stdout.splitlines()[-1] == str(imported)


@pytest.mark.usefixtures("own_effects")
def test_a_users_effect_named_spectrum_is_still_used():
    @luxcue.effect
    def spectrum(t, pixels):
        return (0.25, 0.25, 0.25)

    assert live_show(timeline={"target": "bar", "effect": "spectrum"}).render(0.0) == approx([0.25] * 4)


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize(
    "named", [b"song.wav", b"C:\\Users\\me\\Music\\song.wav", b"/home/fpp/media/music/song.wav"]
)
def test_a_sequence_whose_song_lies_beside_it_says_so_once(tmp_path, version, named):
    (folder := tmp_path / "carols").mkdir()
    (folder / "a.fseq").write_bytes(fseq_bytes(counting(2, 15), version=version, song=named))
    clip = "{target: bar, effect: fseq, file: carols/a.fseq}"
    assert_warnings(tmp_path, f"{RIG}timeline: [{clip}, {clip}]")
    write_sound(folder / "song.wav", tone(50, 1))
    message = "this sequence was made for the song 'song.wav', ...`audio` to 'carols/song.wav'"
    assert_warnings(tmp_path, f"{RIG}timeline: [^{clip}, {clip}]", message)
    assert_warnings(tmp_path, f"{RIG}timeline: [{clip}, {clip}]\naudio: carols/song.wav")


@pytest.mark.parametrize("named", [b"", b"..", b"~", b"\xff\xfe", b"x" * 300])
def test_a_sequence_with_an_odd_song_still_plays(tmp_path, named):
    (tmp_path / "a.fseq").write_bytes(fseq_bytes(counting(2, 15), song=named))
    assert_warnings(tmp_path, RIG + "timeline: {target: bar, effect: fseq, file: a.fseq}")
