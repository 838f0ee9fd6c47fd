"""The parts of a show that cannot be compiled, or that play differently when they are."""

import math
from collections.abc import Iterable, Iterator

from luxcue import limits
from luxcue.errors import InputError, Problem, warning
from luxcue.hal.link_setup import LinkSetup
from luxcue.hal.writes import MESSAGE_BYTES, ChainWrite, I2cWrite, Write, WriteLog
from luxcue.model.rig import Rig
from luxcue.model.show import ShowModel
from luxcue.model.track import Clip, Repeat
from luxcue.model.variables import Variable
from luxcue.output.plan import load_warnings
from luxcue.values.words import quote

_HIGHEST_PIN = 255


def check(model: ShowModel) -> None:
    """Raises InputError, with every reason why the show cannot be compiled."""
    problems = list(_rig_problems(model.rig, place_of(model)))
    if len(model.cues) > limits.COMPILED_CUES:
        cause = f"this show has {len(model.cues):,} cues, and a header takes {limits.COMPILED_CUES}"
        problems.append(Problem(place_of(model), f"{cause}; remove some"))
    for variable, clip in _variables_in_use(model).items():
        if variable.kind == "clock":
            cause = f"{quote(variable.name)} follows the wall clock, which a compiled show does not have"
            problems.append(Problem(clip.place, f"{cause}; give this clip a fixed text, or remove it"))
    if problems:
        raise InputError(problems)


def check_messages(writes: Iterable[Write]) -> None:
    """Only the driver of a chip from another package can fail this."""
    for write in writes:
        if isinstance(write, I2cWrite) and not 1 <= len(write.data) <= MESSAGE_BYTES:
            raise InputError(
                f"a driver sends {len(write.data)} bytes to {write.address:#04x} in one message, and a compiled "
                f"show takes 1 to {MESSAGE_BYTES}; change that driver's `set_up`"
            )


def warnings(model: ShowModel) -> list[Problem]:
    found = [
        *_missing_feature_warnings(model),
        *_repeated_pass_warnings(model.items, is_looping=model.is_looping),
    ]
    for cue in model.cues.values():
        if cue.duration is None:
            found += _repeated_pass_warnings(cue.items, is_looping=False)
    return list(dict.fromkeys(found))


def _missing_feature_warnings(model: ShowModel) -> Iterator[Problem]:
    """For what the player cannot do: change variables, receive streams, play sound, skip frames and fire triggers."""
    for variable, clip in _variables_in_use(model).items():
        yield warning(
            clip.place,
            f"a compiled show cannot change {quote(variable.name)}, so it keeps the value that the show gives it; "
            "write a cue for each value that you need",
        )
    for clip in model.streams:
        yield warning(
            clip.place,
            "a compiled show receives no stream, so this clip shows nothing; remove it, or play an `fseq` file",
        )
    if model.soundtrack:
        yield warning(
            model.soundtrack.place,
            "a compiled show plays no sound, and only its timeline can follow the music; "
            "start the song from your program together with LUXCUE_TIMELINE, or remove `audio`",
        )
    for overload in load_warnings(model, quickly=True):
        yield warning(
            overload.place,
            "a compiled show skips no frame, so on this bus it would fall behind; "
            "lower `fps`, or raise the bus's `speed`",
        )
    controls = {"triggers": model.triggers, "cue lists": model.cuelists, "MIDI files": model.midi_files}
    if left_out := [name for name, present in controls.items() if present]:
        yield warning(
            place_of(model),
            f"a compiled show leaves out {' and '.join(left_out)}; "
            "call luxcue_play from your program to start each cue",
        )


def _repeated_pass_warnings(items: Iterable[Clip | Repeat], *, is_looping: bool) -> Iterator[Problem]:
    """For the clips that are played again and again for good, and would differ each time."""
    for item in items:
        if isinstance(item, Repeat):
            if is_looping or item.duration == math.inf:
                yield from _repeated_pass_warnings(
                    item.track.items, is_looping=is_looping or item.period < math.inf
                )
        elif is_looping and (item.is_random or item.kernel.has_state):
            yield warning(
                item.place,
                "this clip differs from pass to pass, and a compiled show repeats its first pass; "
                "if that is easy to see, make the loop longer, or fade the clip in and out",
            )


def place_of(model: ShowModel) -> str:
    return str(model.path or "")


def _variables_in_use(model: ShowModel) -> dict[Variable, Clip]:
    """The variables that clips read, each with the first clip that reads it."""
    variables, found = list(model.variables.values()), dict[Variable, Clip]()
    for clip in model.clips if variables else ():
        for index in (index for modulator in clip.all_modulators for index in modulator.variables):
            found.setdefault(variables[index], clip)
    return found


def _rig_problems(rig: Rig, show_place: str) -> Iterator[Problem]:
    if not rig.devices_by_bus:
        yield Problem(
            show_place, "this rig has no chip to compile the show for; put one on an i2c, spi or gpio bus"
        )
    i2c_bus, pins_in_use = None, set[int]()
    for name, devices in rig.devices_by_bus.items():
        place, log = rig.bus_places[name], WriteLog()
        if (link := rig.buses[name].capture(name, devices, log)) is None:
            yield Problem(
                place, f"a compiled show cannot drive bus {quote(name)}; keep only i2c, spi and gpio buses"
            )
            continue
        link.start(0, LinkSetup())
        writes = [write for _, write in log.take()]
        if pins := {pin for write in writes if isinstance(write, ChainWrite) for pin in write.pins}:
            if max(pins) > _HIGHEST_PIN or pins & pins_in_use:
                yield Problem(
                    place,
                    "`sin`, `sclk` and `lat` are the microcontroller's pins in a compiled show; "
                    f"give each a number of its own, up to {_HIGHEST_PIN}",
                )
            pins_in_use |= pins
        elif i2c_bus:
            yield Problem(
                place,
                f"a compiled show has one I2C bus, and {quote(name)} is a second; "
                f"move its devices to {quote(i2c_bus)}, or give each bus its own microcontroller and show",
            )
        else:
            i2c_bus = name
