"""Kills players at random moments while their cues, steps and masters change, and reads the state files."""

import json
import multiprocessing
import os
import random
import socket
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from benchmarks.measure import Result, at_most
from luxcue.cli import main
from luxcue.service.saved_state import SavedState

KILLS, AT_ONCE, CHANGES = 200, 10, 1000
SHOW = {
    "rig": {"devices": {"d": {"type": "virtual", "channels": 1}}, "fixtures": {"lamp": {"device": "d"}}},
    "cues": {f"c{n}": {"exclusive": "one", "clips": {"target": "lamp", "effect": "solid"}} for n in range(7)},
    "cuelists": {"main": [f"c{n}" for n in range(5)]},
}

_PLAYERS = multiprocessing.get_context("forkserver")


def run() -> Iterator[Result]:
    _PLAYERS.set_forkserver_preload([__name__, "luxcue.cli.play"])
    with ThreadPoolExecutor(AT_ONCE) as pool:
        ages = list(pool.map(oldest_missing_change_s, range(KILLS)))
    yield at_most(
        f"The oldest change that a state file lacks, in {KILLS} kills", max(ages), 2, " s", "(all opened)"
    )


def oldest_missing_change_s(seed: int) -> float:
    """Change n sets the master to n / 1000, and picks a cue and a step by n. It raises if the file does not open."""
    chance, sent_at = random.Random(seed), []
    with tempfile.TemporaryDirectory() as folder, socket.socket(socket.AF_UNIX) as connection:
        state = Path(folder, "state.json")
        Path(folder, "show.json").write_text(json.dumps(SHOW))
        player = _PLAYERS.Process(target=_play, args=[folder])
        player.start()
        while not state.exists():
            time.sleep(0.01)
        connection.connect(f"{folder}/control.sock")
        kill_at, pause_s = time.monotonic() + chance.uniform(0, 5), chance.choice([0.05, 0.5, 3])
        while (left := kill_at - time.monotonic()) > 0:
            n = len(sent_at)
            cue, step = {"action": "start", "cue": f"c{n % 7}"}, {"action": "go_to", "step": n % 5 + 1}
            sent_at.append(time.monotonic())
            connection.sendall(
                json.dumps([cue, step, {"action": "master", "level": n / CHANGES}]).encode() + b"\n"
            )
            connection.recv(99)
            time.sleep(min(chance.uniform(0, pause_s), left))
        player.kill()
        killed_at = time.monotonic()
        player.join()
        saved = SavedState.read(state.read_bytes())
    n = round(saved.master * CHANGES) if saved.running else -1
    if saved.running and (saved.running[0].cue, saved.running[1].step) != (f"c{n % 7}", n % 5 + 1):
        raise RuntimeError(f"the file mixes two states: {saved}")
    return killed_at - sent_at[n + 1] if n + 1 < len(sent_at) else 0.0


def _play(folder: str) -> None:
    os.chdir(folder)
    os.dup2(os.open("log", os.O_WRONLY | os.O_CREAT), 2)
    main(["play", "show.json", "--state", "state.json", "--socket", "control.sock"])
