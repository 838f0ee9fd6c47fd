"""`luxcue scan --test`: each channel in turn, by name."""

from contextlib import closing

import numpy as np

from luxcue import limits
from luxcue.api.player import Player
from luxcue.api.show import Show
from luxcue.cli.console import counted, print_lines
from luxcue.errors import DeviceError, InputError, Problem
from luxcue.model.rig import Rig
from luxcue.model.show import ShowModel
from luxcue.service.signals import StopRequest
from luxcue.values.time import format_time, parse_time

_DEFAULT_STEP_S = 1.0
_SHORTEST_STEP_S = 0.02  # two frames
_EMITTER_NAMES = {"r": "red", "g": "green", "b": "blue", "w": "white", "a": "amber"}


def read_step(text: str | None, model: ShowModel) -> float:
    try:
        step_s = _DEFAULT_STEP_S if text is None else float(parse_time(text, model.settings.tempo))
        if step_s < _SHORTEST_STEP_S:
            raise InputError(f"this is too short; give {format_time(_SHORTEST_STEP_S)} or more")
        if step_s * model.rig.channel_count > limits.SECONDS:
            raise InputError("the test would last longer than a show may; give a shorter time")
    except InputError as error:
        raise InputError([Problem("--step", str(error))]) from error
    return step_s


def light_each_channel(rig: Rig, step_s: float, stop: StopRequest, *, sim: bool) -> None:
    """Raises DeviceError at the end if a chip reported a fault."""
    uses = _uses(rig)
    with stop.interruptible():
        faults = _faults(rig, uses, sim)
    width = max(map(len, rig.channel_names))
    with Player(_test_show(rig, step_s), sim=sim) as player, stop.interruptible():
        for channel, name in enumerate(rig.channel_names):
            fault = f"  FAULT: {faults[channel]}" if channel in faults else ""
            print_lines(f"{name:{width}}  {uses.get(channel, 'no fixture')}{fault}")
            player.wait(max((channel + 1) * step_s - player.time, 0))
    if faults:
        names = ", ".join(rig.channel_names[channel] for channel in sorted(faults))
        raise DeviceError(
            f"{counted(len(faults), 'faulty channel')}: {names}; check each LED's wiring, polarity and supply"
        )


def _uses(rig: Rig) -> dict[int, str]:
    """The fixture, pixel and colour of each channel that is in use."""
    return {
        int(channel): f"{name}[{pixel}] {_EMITTER_NAMES[fixture.order[emitter]]}"
        for name, fixture in rig.fixtures.items()
        for (pixel, emitter), channel in np.ndenumerate(fixture.channels)
    }


def _faults(rig: Rig, uses: dict[int, str], sim: bool) -> dict[int, str]:
    """An output with no LED also reads as an open circuit, so only the channels in use are tested."""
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


def _test_show(rig: Rig, step_s: float) -> Show:
    """A show on the same devices, in which one light runs once along all their channels."""
    hardware = {section: rig.source[section] for section in rig.source.keys() - {"fixtures", "groups"}}
    fixture = {"device": list(rig.devices), "count": rig.channel_count, "gamma": 1}
    show = Show({**hardware, "fixtures": {"all": fixture}})
    show.add("chase", target="all", step=step_s, duration=step_s * rig.channel_count, offload="never")
    return show
