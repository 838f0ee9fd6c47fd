"""Whatever has been done to a show, saving and restoring it, or reloading it, changes no frame."""

import json
import random

import numpy as np
import pytest
from pydantic import TypeAdapter

import luxcue
from luxcue.playback.commands import COMMANDS
from luxcue.playback.state import PlaybackState
from tests.support.midi_files import midi_file, track
from tests.support.shows import prepared, rig_of
from tests.support.simulation import simulate

FPS, SECONDS = 20, 12
STATE = TypeAdapter(PlaybackState)
RIG = rig_of(
    36,
    {"both": ["left", "right"]},
    left={"order": "rgb", "count": 6},
    right={"order": "rgb", "count": 6, "channel": 18},
)
TIMELINE = [
    {"target": "left[:3]", "effect": "rainbow", "period": "3 beats", "duration": 7.1},
    {"target": "left[3:]", "effect": "breathe", "period": "2 beats", "at": 1.3, "duration": 5},
    {"target": "right[:2]", "effect": "breathe", "period": 0.9, "at": "3 beats", "duration": "9 beats"},
    {"target": "left[4]", "effect": "twinkle", "seed": "auto", "density": 1, "blend": "max", "duration": 7.1},
    {
        "target": "left[5]",
        "effect": "solid",
        "color": "$tint",
        "level": {"wave": "sine", "period": "3 beats"},
        "at": 0.6,
        "duration": 5,
    },
    {
        "target": "right[3:]",
        "effect": "breathe",
        "period": "$pace",
        "stagger": 0.3,
        "blend": "max",
        "duration": 6,
    },
]
VARIABLES = {"tint": {"color": "red"}, "pace": {"time": 1.3}, "depth": {"level": 0.6}}
CUES = {
    "hit": {
        "retrigger": "overlap",
        "duration": 2,
        "fade_out": 1,
        "clips": {
            "target": "left[2:4]",
            "effect": "noise",
            "seed": "auto",
            "blend": "add",
            "level": "$depth",
        },
    },
    "walk": {
        "retrigger": "extend",
        "duration": "4 beats",
        "fade_in": 1,
        "fade_out": 2,
        "exclusive": "one",
        "clips": {
            "target": "right",
            "effect": "comet",
            "period": {"variable": "depth", "range": [3, 1]},
            "blend": "max",
        },
    },
    "wash": {
        "fade_in": 2,
        "fade_out": 3,
        "level": 0.8,
        "clips": [{"target": "right[2:]", "effect": "solid", "color": "teal"}],
    },
    "glow": {
        "fade_in": "2 beats",
        "fade_out": 1,
        "clips": [{"target": "right[1:4]", "effect": "breathe", "period": "3 beats"}],
    },
    "late": [{"target": "right[4:]", "effect": "wave", "period": "2 beats", "at": 0.4, "blend": "add"}],
    "beat": {
        "quantize": "bar",
        "fade_out": 1,
        "clips": [{"target": "left[1]", "effect": "pulse", "rise": "1 beat", "hold": 0.3, "fall": 0.4}],
    },
    "once": {
        "priority": 1,
        "exclusive": "one",
        "fade_out": 1,
        "clips": [{"target": "left[::2]", "effect": "fade", "duration": 3}],
    },
}
LISTS = {
    "main": {
        "loop": True,
        "steps": [
            {"cue": "wash", "follow": 2.5},
            {"fade": 1, "follow": "3 beats"},
            {"cue": "glow", "up": 3, "down": 1},
        ],
    },
    "side": ["late", "wash"],
}
TRIGGERS = [
    {"note": 60, "cue": "glow", "mode": "hold"},
    {"note": 62, "cue": "wash", "mode": "toggle"},
    {"note": "64..66", "pixels": "right", "fade_out": 1},
    {"cc": 1, "set": "wash.color", "range": ["red", "blue"]},
]
OWN_TRIGGERS = [
    {"gpio": 5, "cue": "late", "mode": "hold"},
    {"gpio": 6, "pixels": "left", "fade_out": 1},
    {"gpio": 6, "set": "right", "range": [1, 0.5], "between": ["21:00:02", "21:00:09"]},
    {"during": ["21:00:03", "21:00:08"], "cue": "wash"},
    {"time": "21:00:05", "go": "side"},
]
# At 100 BPM, and then at 150.
SONG = "00 ff5103 0927c0  30 903c7f  30 903e7f  20 b00140  40 904060"
SONG += "00 ff5103 061a80  60 803c00  60 804000  8300 b0017f"
TARGETS = ["left", "both", "right[1:5]", ["left[0]", "right"]]


def random_action(chance, name):
    cue, cuelist = chance.choice(list(CUES)), chance.choice(list(LISTS))

    def fade():
        return chance.choice([None, 0, 0.7, 4, "3 beats"])

    def level():
        return chance.choice([0.2, 0.5, 0.9, 1])

    setting = chance.choice(
        [
            ("wash", "color", chance.choice(["red", [10, 200, 90]])),
            ("glow", "period", chance.choice([0.8, "1 beat", "5 beats"])),
            ("late", "length", level()),
            ("late", "period", chance.choice([1.1, "3 beats"])),
            ("beat", "fall", chance.choice([0.9, "1 beat"])),
            (cue, "level", level()),
        ]
    )
    assigned = chance.choice(
        [
            ("tint", chance.choice(["teal", [9, 80, 200]])),
            ("pace", chance.choice([0.7, "3 beats"])),
            ("depth", level()),
        ]
    )
    arguments = {
        "start": {"cue": cue, "level": level(), "fade": fade()},
        "release": {"cue": cue, "fade": fade()},
        "toggle": {"cue": cue, "level": level()},
        "release_all": {"fade": fade()},
        "go": {"cuelist": cuelist, "fade": fade()},
        "back": {"cuelist": cuelist},
        "go_to": {"cuelist": cuelist, "step": chance.choice([1, 2]), "fade": fade()},
        "release_cuelist": {"cuelist": cuelist, "fade": fade()},
        "set": {"cue": setting[0], "parameter": setting[1], "value": setting[2], "fade": fade() or 0},
        "assign": {"variable": assigned[0], "value": assigned[1], "fade": fade() or 0},
        "master": {"level": level(), "target": chance.choice([None, *TARGETS]), "fade": fade() or 0},
        "adjust": {
            "setting": chance.choice(
                [
                    "master",
                    "speed",
                    "tempo",
                    "left",
                    f"{cue}.level",
                    "wash.color",
                    "glow.period",
                    "$depth",
                    "$pace",
                ]
            ),
            "by": chance.uniform(-0.3, 0.3),
        },
        "blackout": {"on": chance.random() < 0.3},
        "press": {
            "target": chance.choice(TARGETS),
            "pixel": chance.randrange(4),
            "color": chance.choice(["orange", "$tint"]),
            "level": level(),
        },
        "lift": {"target": chance.choice([None, *TARGETS]), "fade": fade() or 0},
        "set_pixels": {
            "target": chance.choice(TARGETS),
            "values": chance.choice([None, [level(), 0, level()], [0, level(), 1]]),
            "fade": fade() or 0,
        },
        "pause": {"on": chance.random() < 0.3},
        "seek": {"time": chance.uniform(0, 9)},
        "speed": {"factor": chance.choice([0.5, 1, 1.7])},
        "tempo": {"bpm": chance.uniform(60, 200)},
        "tap": {},
        "gpio": {"line": chance.choice([5, 6]), "on": chance.random() < 0.6, "edge": chance.random() < 0.8},
        "sync_date": {"date": f"2026-06-21 21:00:{chance.randrange(12):02}"},
        "sync_beat": {
            "beat": chance.choice([None, chance.uniform(0, 20)]),
            "bpm": chance.choice([0, 97, 140]),
        },
        "sync_time": {
            "time": chance.choice([None, chance.uniform(0, 9)]),
            "rate": chance.choice([0, 1, 1, 1.1]),
        },
    }
    assert arguments.keys() == COMMANDS.keys(), "give the new action some random arguments"
    return name, arguments[name]


def random_case(seed, folder):
    """A function that builds the show, the actions, and the number of the frame at which to save or reload."""
    chance = random.Random(seed)
    keys = {
        "variables": VARIABLES,
        "timeline": TIMELINE,
        "cues": CUES,
        "cuelists": LISTS,
        "triggers": OWN_TRIGGERS,
        "fps": FPS,
        "tempo": 110,
        "loop": seed % 2 == 1,
    }
    if seed % 4 == 3:
        (folder / "song.mid").write_bytes(midi_file(track(SONG)))
        keys |= {"midi": folder / "song.mid", "triggers": TRIGGERS + OWN_TRIGGERS}
    names = [*COMMANDS, *["start", "start", "set", "assign", "go", "tap"] * 3]
    picked = (random_action(chance, chance.choice(names)) for _ in range(50))
    actions = [luxcue.Action(name, at=chance.uniform(0, SECONDS), **arguments) for name, arguments in picked]
    actions.append(luxcue.Action("sync_date", date="2026-06-21 21:00:00.013"))
    return (
        lambda: luxcue.Show(RIG, **keys),
        sorted(actions, key=lambda each: each.at),
        chance.randrange(FPS * (SECONDS - 3)),
    )


def frames_of(playback, numbers, began=0):
    rows = np.zeros((len(numbers), 36), np.float32)
    for row, number in zip(rows, numbers, strict=True):
        playback.advance(number / FPS - began)
        playback.render(number / FPS - began, row)
    return rows


@pytest.mark.parametrize("seed", range(60))
def test_a_state_restored_from_json_gives_the_same_frames(seed, tmp_path):
    build, actions, saved_at = random_case(seed, tmp_path)
    original, then, later = (
        prepared(build()).playback(actions=actions),
        saved_at / FPS,
        range(saved_at, FPS * SECONDS),
    )
    frames_of(original, range(saved_at + 1))
    state = STATE.validate_json(json.dumps(STATE.dump_python(original.save(then))))

    rest = [
        luxcue.Action(each.name, at=each.at - then, **each.arguments) for each in actions if each.at > then
    ]
    date = original.model.location.local(original.date.read(then))
    restored = prepared(build()).playback(actions=[luxcue.Action("sync_date", date=date), *rest])
    restored.act(0, lambda playback, now: playback.restore(now, state))
    expected = frames_of(original, later)
    np.testing.assert_allclose(frames_of(restored, later, then), expected, rtol=0, atol=1e-5)


@pytest.mark.parametrize("seed", range(60, 100))
def test_a_reload_of_the_same_show_changes_no_frame(seed, tmp_path):
    build, actions, reload_at = random_case(seed, tmp_path)

    def play(reloads):
        rows = []
        with simulate(build(), actions=actions) as simulation:
            for number in range(FPS * SECONDS):
                simulation.at(number / FPS)
                if number == reload_at and reloads:
                    simulation.player.load(build())
                player = simulation.player
                rows.append([*player.light(), player.time, player.tempo, player.master, len(player.cues)])
        return np.array(rows)

    np.testing.assert_allclose(play(True), play(False), rtol=0, atol=1e-5)
