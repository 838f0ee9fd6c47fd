"""Whatever frames are packed, the C player gives the same writes at the same times; and repeats cost little."""

import random
from dataclasses import replace

import pytest

import luxcue
from luxcue.export.c.captured import CapturedFrame, CapturedTrack
from luxcue.export.c.compiler import CompiledTrack, compile_show
from luxcue.export.c.header import header_text
from luxcue.export.c.runs import find_runs
from luxcue.export.c.tables import Tables
from luxcue.hal.writes import I2cWrite
from tests.support.compiled import WriteList, board_for_header
from tests.support.simulation import i2c_rig

RIG = i2c_rig(("tlc59116", 0x60), gamma=2.2)


def random_frames(rng, depth, earlier):
    """New frames, frames of one shape, earlier passages, and repeats within repeats."""
    frames = []
    for _ in range(rng.randint(1, 4)):
        kind = rng.choice(["new", "fade", "earlier", "repeat"] if depth else ["new", "fade"])
        if kind == "new":
            palette = rng.randbytes(rng.choice([1, 3, 200]))
            lengths = rng.choices([1, 2, 7, 31, 32], k=rng.choice([1, 2, 20]))
            writes = [
                I2cWrite(rng.choice([0, 0x60, 0x7F]), bytes(rng.choices(palette, k=n)), rng.random() < 0.5)
                for n in lengths
            ]
            frames.append(CapturedFrame(tuple(writes), rng.choice([1, 10, 127, 128, 60_000, 130_001])))
        elif kind == "fade":
            frames += [
                CapturedFrame((I2cWrite(0x60, b"\x82" + rng.randbytes(3) * 5, True),), 10)
                for _ in range(rng.randint(1, 9))
            ]
        elif kind == "earlier" and earlier:
            frames += rng.choice(earlier)
        elif kind == "repeat":
            body = random_frames(rng, depth - 1, earlier)
            frames += body * rng.choice([2, 3, 256 if len(body) < 3 else 2])
    earlier.append(frames[:50])
    return frames or random_frames(rng, depth, earlier)


def timed(frames):
    now, writes = 0, []
    for frame in frames:
        writes += [(now, *write) for write in frame.writes]
        now += frame.wait_ms
    return writes, now


def test_random_frames_come_back_from_the_player(tmp_path):
    rng, earlier, tracks = random.Random(1), [], []
    for _ in range(24):
        loop = random_frames(rng, 2, earlier) if rng.random() < 0.5 else []
        tracks.append(CapturedTrack(random_frames(rng, 4, earlier), loop, timed(loop)[1]))
    names = [CompiledTrack(f"LUXCUE_{number or 'OFF'}", "") for number in range(len(tracks))]
    show = replace(compile_show(luxcue.Show(RIG)._model), tables=Tables((), tracks), tracks=names)
    (tmp_path / "show.h").write_text(header_text(show))

    with board_for_header(tmp_path, chips := WriteList()) as board:
        for number, track in enumerate(tracks):
            expected, end_ms = timed([*track.frames, *track.loop * 2])
            board.t, chips.writes = 0, []
            board.play(number)
            board.at((end_ms - 1) / 1000)
            assert chips.writes == expected


@pytest.mark.parametrize(
    ("text", "runs"),
    [
        ("abc", [("abc", 1)]),
        ("xababab", [("x", 1), ("ab", 3)]),
        ("aaabaaabc", [("aaab", 2), ("c", 1)]),
        ("abacabac", [("abac", 2)]),
        ("a" * 300, [("a", 255), ("a", 45)]),
    ],
)
def test_runs_take_the_repeat_that_saves_most(text, runs):
    assert list(find_runs(text, lambda _: 20)) == runs


def size_of(**keys):
    return compile_show(luxcue.Show(RIG, **keys)._model).tables.sizes[-1]


WAVE = {"target": "f0", "effect": "wave", "period": 1, "duration": 1}
VERSE = {"sequences": {"verse": [WAVE]}}


def test_a_sequence_is_stored_about_once_however_often_it_repeats():
    once = size_of(timeline=[WAVE])
    assert once > 1000
    assert size_of(**VERSE, timeline=[{"sequence": "verse", "repeat": 50}]) < 1.3 * once
    assert size_of(**VERSE, timeline=[{"sequence": "verse", "repeat": "forever"}]) < once + 100
    assert size_of(timeline=[WAVE], loop=True) < once + 100


def test_a_passage_that_comes_back_or_is_in_another_track_shares_its_values():
    once = size_of(timeline=[WAVE])
    assert size_of(timeline=[WAVE, WAVE | {"at": 3}, WAVE | {"at": 8}]) < 1.6 * once
    assert size_of(timeline=[WAVE], cues={"again": [WAVE]}) < 0.3 * once


def test_a_fade_of_all_the_outputs_costs_about_one_byte_a_frame():
    fade = {"target": "f0", "effect": "fade", "from": "#808080", "to": "#f0f0f0", "duration": 1}
    assert size_of(timeline=[fade]) < 100 + 70


def test_repeats_within_repeats_are_stored_once():
    flash = {"target": "f0[0]", "effect": "blink", "period": 0.1, "duration": 2, "offload": "never"}
    burst = [flash, {"target": "f0[1]", "effect": "solid", "at": 2, "duration": 1}]
    assert size_of(sequences={"burst": burst}, timeline=[{"sequence": "burst", "repeat": 100}]) < 150


def replayed(frames, folder):
    show = replace(compile_show(luxcue.Show(RIG)._model), tables=Tables((), [CapturedTrack(frames)] * 2))
    (folder / "show.h").write_text(header_text(show))
    with board_for_header(folder, chips := WriteList()) as board:
        board.play(1)
        board.at(timed(frames)[1] / 1000)
    return chips.writes


def frame_of(data, wait_ms=10):
    return CapturedFrame((I2cWrite(0x60, b"\x82" + bytes(data), True),), wait_ms)


def test_a_long_passage_is_copied_in_parts(tmp_path):
    frames = [CapturedFrame((I2cWrite(n % 100, bytes([n // 100]), True),), n + 1) for n in range(300)]
    assert replayed(frames, tmp_path) == timed(frames)[0]


def test_values_are_shared_only_if_they_lie_together_in_the_table(tmp_path):
    """The fourth frame reads the first one's values, so they do not follow the third's in the table."""
    shared, own = bytes(range(20, 40)), bytes([1, 2])
    frames = [
        frame_of(shared),
        frame_of([9]),
        frame_of(own),
        frame_of(shared),
        frame_of([7]),
        frame_of(own + shared[:10]),
    ]
    assert replayed(frames, tmp_path) == timed(frames)[0]


def test_a_chains_frames_cost_little_more_than_their_values():
    rig = {
        "buses": {"b": {"type": "gpio", "sin": 1, "sclk": 2, "lat": 3}},
        "devices": {"d": {"type": "tlc59482", "bus": "b"}},
        "fixtures": {"f": {"device": "d", "count": 16}},
    }
    # The steps' lengths differ, so that no REPEAT can take them.
    clips = [
        {
            "target": "f",
            "effect": "gradient",
            "colors": ["#202020", "white"],
            "level": 1 - n / 200,
            "at": n * (n + 1) / 200,
        }
        for n in range(50)
    ]
    assert compile_show(luxcue.Show(rig, timeline=clips)._model).tables.sizes[-1] < 50 * (32 + 12)
