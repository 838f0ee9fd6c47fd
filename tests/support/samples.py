"""The sample shows, and a digest of all that a show does."""

import hashlib
from pathlib import Path

import numpy as np

from luxcue import Action

ROOT = Path(__file__).parents[2]
SHOWS = [*sorted(ROOT.glob("shows/*.yaml")), ROOT / "engine/luxcue/cli/starter.yaml"]
SONG = ROOT / "shows/music/band.ogg"
MIDI_FILES = sorted(ROOT.glob("shows/midi/*.mid"))


def everything_played(show):
    """The timeline's light and each cue's, to 12 bits, and the settings that give no light."""
    model = show._model
    light = [show.render(t) for t in np.arange(0.013, 20, 0.37)]
    for cue in model.cues:
        light += list(show.frames(actions=[Action("start", cue=cue)], duration=0.2, date="2026-06-21 12:00"))[
            ::5
        ]
    steps = [
        (name, step.number, step.cue and step.cue.name, *step[2:])
        for name, cuelist in model.cuelists.items()
        for step in cuelist.steps
    ]
    cues = [(cue.name, cue.fade_in, cue.fade_out, cue.priority, cue.quantize) for cue in model.cues.values()]
    digest = hashlib.sha256(np.round(np.array(light) * 4095).tobytes()).hexdigest()
    triggers = [
        (repr(source._replace(place="", text="" if source.schedule else source.text)), response)
        for source, response in model.triggers
    ]
    return (
        digest,
        model.settings,
        model.rig.buses,
        model.rig.devices,
        cues,
        steps,
        triggers,
        model.input_lines,
        model.midi,
        model.soundtrack and model.soundtrack.file.stamp,
    )
