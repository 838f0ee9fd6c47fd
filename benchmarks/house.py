"""`luxcue send`, a button, a player that waits for the evening, and a preview of a night."""

import os
import random
import statistics
import struct
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import luxcue
from benchmarks.measure import Result, at_most
from benchmarks.stub_nodes import FOURTEEN_CHIPS, on_stub_nodes, take_stamps

SHOWS = Path(__file__).parent.parent / "shows"
LUXCUE = Path(sys.executable).with_name("luxcue")
RUNS, PRESSES, WAITING_S = 60, 300, 10
EDGE_EVENT = struct.Struct("QIIII24x")
RISING, FALLING, LINE = 1, 2, 17


def run() -> Iterator[Result]:
    bare, send = send_seconds()
    note = f"({1e3 * send:.0f} ms against {1e3 * bare:.0f} ms)"
    yield at_most("`luxcue send`, against `python -c pass`", send / bare, 3, note=note)
    median, p99 = np.percentile(on_stub_nodes(button_latencies_ms), [50, 99])
    yield at_most("A button's edge to bus, 14 chips", median, 1, " ms", f"(p99 {p99:.2f} ms)")
    waiting, plain = on_stub_nodes(waiting_percent, True), on_stub_nodes(waiting_percent, False)
    yield Result(
        "CPU while waiting for a button, a time or a command", f"{waiting:.2g}% (with no inputs {plain:.2g}%)"
    )
    yield at_most("A chart of the staircase's night, with --date", night_seconds(), 1, " s")


def send_seconds() -> tuple[float, float]:
    """The two take turns, in an environment of their own where luxcue is on the path as `pip install` leaves it.

    The import hook of an editable install would slow both, and so improve the ratio.
    """
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([sys.executable, "-m", "venv", "--without-pip", folder], check=True)
        (next(Path(folder).glob("lib/*/site-packages")) / "luxcue").symlink_to(Path(luxcue.__file__).parent)
        python, socket = f"{folder}/bin/python", f"{folder}/control.sock"
        environment = os.environ | {"PYTHONPYCACHEPREFIX": folder, "PYTHONDONTWRITEBYTECODE": ""}
        commands = [python, "-c", "pass"], [python, LUXCUE, "send", "--socket", socket, "start", "idle"]

        def seconds(command: list[str | Path]) -> float:
            began = time.perf_counter()
            subprocess.run(command, env=environment, check=True)
            return time.perf_counter() - began

        with luxcue.Player(luxcue.load(SHOWS / "status-lights.yaml"), sim=True, control=socket):
            _, *rounds = ([seconds(command) for command in commands] for _ in range(1 + RUNS))
    bare, send = (statistics.median(times) for times in zip(*rounds, strict=True))
    return bare, send


def button_latencies_ms() -> list[float]:
    """From the kernel's edge event, which follows the debounce period, through gpiod to the I2C node."""
    chance, latencies = random.Random(1), []
    with tempfile.TemporaryDirectory() as folder, luxcue.Player(_button_show(folder)):
        edges = os.open(os.environ["STUB_EDGES"], os.O_WRONLY)
        for _ in range(PRESSES):
            time.sleep(chance.uniform(0.01, 0.02))
            take_stamps()
            pressed_at = time.monotonic()
            os.write(edges, EDGE_EVENT.pack(0, RISING, LINE, 0, 0))
            time.sleep(0.02)
            latencies.append(1e3 * (take_stamps()[0] - pressed_at))
            os.write(edges, EDGE_EVENT.pack(0, FALLING, LINE, 0, 0))
    return latencies


def waiting_percent(has_inputs: bool) -> float:
    with tempfile.TemporaryDirectory() as folder:
        show = _button_show(folder)
        show.add_trigger(during=["sunset", "23:30"], set="master", range=[1, 0.2])
        player = luxcue.Player(show, control=f"{folder}/control.sock", state=f"{folder}/state.json")
        with (
            player if has_inputs else luxcue.Player(luxcue.Show(FOURTEEN_CHIPS, duration="forever")) as player
        ):
            player.wait(2)
            used = time.process_time()
            player.wait(WAITING_S)
            return 100 * (time.process_time() - used) / WAITING_S


def night_seconds() -> float:
    """It includes starting Python."""
    with tempfile.TemporaryDirectory() as folder:
        command = [
            LUXCUE,
            "render",
            SHOWS / "staircase.yaml",
            "--date",
            "2026-06-21 18:00",
            "--duration",
            "14h",
        ]
        environment = os.environ | {"PYTHONPYCACHEPREFIX": folder, "PYTHONDONTWRITEBYTECODE": ""}
        seconds = []
        for _ in range(6):  # the first fills a bytecode cache
            began = time.perf_counter()
            subprocess.run(
                [*command, "-o", f"{folder}/night.png"], env=environment, check=True, capture_output=True
            )
            seconds.append(time.perf_counter() - began)
    return statistics.median(seconds[1:])


def _button_show(folder: str) -> luxcue.Show:
    """The trigger has a limit that needs the sun, as the staircase's do. It holds at any time of day."""
    os.environ["STUB_EDGES"] = f"{folder}/edges"
    os.mkfifo(os.environ["STUB_EDGES"])
    show = luxcue.Show(FOURTEEN_CHIPS, location={"latitude": 51.5, "longitude": 0})
    show.add_cue("hit", {"target": "wall", "effect": "gradient", "colors": ["#404040", "white"]})
    for between in (["sunset", "sunrise"], ["sunrise", "sunset"]):
        show.add_trigger(gpio=LINE, chip="/stub/gpiochip0", between=between, cue="hit", mode="hold")
    return show
