"""`luxcue midi`"""

import json
from contextlib import suppress
from queue import Empty, Full, SimpleQueue
from time import monotonic
from typing import Annotated, Any

import typer

from luxcue import limits
from luxcue.cli.console import counted, print_errors, print_lines
from luxcue.cli.midi_lines import Monitor, as_data, describe
from luxcue.midi.paths import is_midi_file
from luxcue.service.signals import Interrupted, StopRequest
from luxcue.values.paths import find_if_path


def midi(
    source: Annotated[
        str | None,
        typer.Argument(
            metavar="[PORT or FILE]",
            help="Part of a port's name, virtual[:NAME], a device's PATH[@BAUD], or a MIDI file.",
        ),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
) -> None:
    """List MIDI ports, show what one sends, or list a file's events."""
    if source is None:
        _list_ports(as_json)
    elif is_midi_file(source := find_if_path(source)):
        _list_events(source, as_json)
    else:
        with StopRequest() as stop, suppress(Interrupted):
            _monitor(source, as_json, stop)


def _list_ports(as_json: bool) -> None:
    from luxcue.inputs.midi.ports import list_ports

    ports = list_ports()
    if as_json:
        print_lines(json.dumps({"ports": ports}))
    elif ports:
        print_lines(*ports)
    else:
        print_errors(
            "There are no MIDI ports. Plug a device in, or make one for a DAW with `luxcue midi virtual`."
        )


def _list_events(path: str, as_json: bool) -> None:
    from luxcue.midi.file import read_midi_file

    midi_file = read_midi_file(path)
    if as_json:
        events = [
            {"time": time, "beat": beat, **as_data(message)} for time, beat, message in midi_file.events
        ]
        print(json.dumps({"duration": midi_file.duration, "events": events}))
        return
    print_lines(f"{'seconds':>9} {'beat':>9}  event")
    for time, beat, message in midi_file.events:
        print_lines(f"{time:9.3f} {beat:9.3f}  {describe(message)}")
    print_lines(f"{counted(len(midi_file.events), 'event')} in {midi_file.duration:.3f} s")


def _monitor(port: str, as_json: bool, stop: StopRequest) -> None:
    """Prints from this thread, so that a closed pipe ends the command and a full one cannot block Ctrl-C."""
    from luxcue.inputs.midi.ports import listen

    received: SimpleQueue[tuple[float, Any]] = SimpleQueue()  # unlike a Queue, it is safe to interrupt
    monitor, start = Monitor(), monotonic()

    def handle(message: object) -> None:
        if received.qsize() >= limits.MIDI_BACKLOG:
            raise Full  # the listener logs it
        received.put((monotonic() - start, message))

    with listen(port, handle, on_lost=lambda: None), stop.interruptible():
        print_errors("Listening. Press Ctrl-C to stop.")
        while True:
            with suppress(Empty):
                time, message = received.get(timeout=0.1)  # a signal to another thread does not end this wait
                if as_json:
                    print_lines(json.dumps({"time": round(time, 6), **as_data(message)}))
                elif line := monitor.line(time, message):
                    print_lines(line)
