"""Chooses the inputs of an engine, and prepares a show's MIDI files. Each input is imported only if it is used."""

from collections.abc import Callable, Iterator
from pathlib import Path

from luxcue.engine import Engine, Input
from luxcue.errors import Error, InputError, install_advice
from luxcue.inputs.system_clock import SystemClock
from luxcue.model.show import ShowModel
from luxcue.playback.prepared import PreparedShow
from luxcue.values.address import parse_address


def prepare_show(model: ShowModel) -> PreparedShow:
    """Turns the show's MIDI files into actions, which takes seconds for a long file."""
    if not model.midi_files:
        return PreparedShow(model)
    from luxcue.inputs.midi.file_actions import file_actions

    return PreparedShow(model, file_actions(model))


def make_inputs(
    engine: Engine,
    *,
    osc: int | str | None = None,
    web: int | str | None = None,
    mqtt: str | None = None,
    home_assistant: bool = False,
    control: bool | Path = False,
    has_state_file: bool = False,
) -> Iterator[Input]:
    """For `Engine.open`. Each input is made as it is taken, so the engine can close the earlier ones if one fails.

    `control` is the path of the control socket, or True for the usual place.
    """
    yield SystemClock(engine)
    if mqtt is not None:
        yield _mqtt(engine, mqtt, home_assistant, has_state_file)
    elif home_assistant:
        raise InputError(
            "Home Assistant is reached through MQTT; also give the broker's URL, like mqtt://127.0.0.1"
        )
    if control:
        from luxcue.inputs.control.server import ControlServer

        yield ControlServer(None if control is True else control, engine)
    if osc is not None:
        from luxcue.inputs.osc.receiver import OscInput

        yield OscInput(parse_address(osc), engine.do)
    if web is not None:
        yield _web(engine, web)
    yield OnDemand(lambda model: _midi(engine, model) if model.midi_ports else None)
    yield OnDemand(lambda model: _streams(engine) if model.streams else None)
    if not engine.options.sim:
        yield OnDemand(lambda model: _gpio(engine) if model.input_lines else None)


class OnDemand:
    """An input that is made only when a show needs it. That may be a show that is loaded later."""

    def __init__(self, make: Callable[[ShowModel], Input | None]) -> None:
        self.input: Input | None = None
        self._make = make

    def prepare(self, model: ShowModel) -> None:
        self.input = self.input or self._make(model)
        if self.input:
            self.input.prepare(model)

    def follow(self, model: ShowModel) -> None:
        if self.input:
            self.input.follow(model)

    def close(self) -> None:
        if self.input:
            self.input.close()


def _midi(engine: Engine, model: ShowModel) -> Input:
    from luxcue.inputs.midi.live import MidiInput

    return MidiInput(model, engine.do, engine.now, lambda: engine.date)


def _gpio(engine: Engine) -> Input:
    from luxcue.inputs.gpio import GpioInput

    return GpioInput(engine)


def _streams(engine: Engine) -> Input:
    from luxcue.inputs.stream.streams import StreamInput

    return StreamInput(engine)


def _web(engine: Engine, address: int | str) -> Input:
    try:
        from luxcue.inputs.web.server import WebServer
    except ModuleNotFoundError as error:
        raise Error(f"the web page needs aiohttp; {install_advice('web')}") from error
    return WebServer(parse_address(address), engine)


def _mqtt(engine: Engine, url: str, home_assistant: bool, has_state_file: bool) -> Input:
    try:
        from luxcue.inputs.mqtt.input import MqttInput
    except ModuleNotFoundError as error:
        raise Error(f"MQTT needs paho-mqtt 2; {install_advice('mqtt')}") from error
    return MqttInput(engine, url, home_assistant=home_assistant, has_state_file=has_state_file)
