"""`luxcue scan --test`: each channel in turn, by name."""

from contextlib import closing

import numpy as np

from luxcue import limits
from luxcue.api.player import Player
from luxcue.api.show import Show
from luxcue.cli.console import counted, say
from luxcue.errors import DeviceError, InputError, Problem
from luxcue.loader.rig import Rig
from luxcue.service.signals import StopRequest
from luxcue.values.time import format_time, parse_time

_DEFAULT_STEP_S = 1.0
_SHORTEST_STEP_S = 0.02  # two frames
_EMITTER_NAMES = {"r": "red", "g": "green", "b": "blue", "w": "white", "a": "amber"}


def read_step(text: str | None, show: Show) -> float:
    try:
        step_s = _DEFAULT_STEP_S if text is None else float(parse_time(text, show.tempo))
        if step_s < _SHORTEST_STEP_S:
            raise InputError(f"this is too short; give {format_time(_SHORTEST_STEP_S)} or more")
        if step_s * len(show.channels) > limits.SECONDS:
            raise InputError("the test would last longer than a show may; give a shorter time")
    except InputError as error:
        raise InputError([Problem("--step", str(error))]) from error
    return step_s


def walk_channels(show: Show, step_s: float, stop: StopRequest, *, sim: bool) -> None:
    """Raises DeviceError at the end if a chip reported a fault."""
    rig = show._model.rig
    uses = _uses(rig)
    with stop.interruptible():
        faults = _faults(rig, uses, sim)
    width = max(map(len, show.channels))
    with Player(_walk(rig, step_s), sim=sim) as player, stop.interruptible():
        for channel, name in enumerate(show.channels):
            fault = f"  FAULT: {faults[channel]}" if channel in faults else ""
            say(f"{name:{width}}  {uses.get(channel, 'no fixture')}{fault}")
            player.wait(max((channel + 1) * step_s - player.time, 0))
    if faults:
        names = ", ".join(show.channels[channel] for channel in sorted(faults))
        raise DeviceError(
            f"{counted(len(faults), 'faulty channel')}: {names}; check each LED's wiring, polarity and supply"
        )


def _uses(rig: Rig) -> dict[int, str]:
    """What each channel is to the fixture that uses it."""
    return {
        int(channel): f"{name}[{pixel}] {_EMITTER_NAMES[fixture.order[emitter]]}"
        for name, fixture in rig.fixtures.items()
        for (pixel, emitter), channel in np.ndenumerate(fixture.channels)
    }


def _faults(rig: Rig, uses: dict[int, str], sim: bool) -> dict[int, str]:
    """An output with no LED on it is open too, so only those in use are asked about."""
    faults: dict[int, str] = {}
    for name, bus in rig.buses.items():
        devices = rig.devices_on(name)
        if devices and (inspector := bus.inspect(name, devices, sim=sim)):
            with closing(inspector):
                for device in devices:
                    run = rig.channels[device]
                    used = [number for number, channel in enumerate(run) if channel in uses]
                    faults |= {
                        run[number]: fault for number, fault in inspector.diagnose(device, used).items()
                    }
    return faults


def _walk(rig: Rig, step_s: float) -> Show:
    """A show on the same devices, in which one light runs once along all their channels."""
    hardware = {section: rig.source[section] for section in rig.source.keys() - {"fixtures", "groups"}}
    fixture = {"device": list(rig.devices), "count": rig.channel_count, "gamma": 1}
    walk = Show({**hardware, "fixtures": {"all": fixture}})
    walk.add("chase", target="all", step=step_s, duration=step_s * rig.channel_count, offload="never")
    return walk
