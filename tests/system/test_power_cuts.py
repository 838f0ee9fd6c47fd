"""The state file under kill -9. `python -m benchmarks power_cuts` also times how old it is."""

import json
import subprocess
import sys
from pathlib import Path

from luxcue.cli import main
from tests.support.mosquitto import wait_until
from tests.support.samples import ROOT
from tests.system.test_headless import play, read_to

# Each child writes the file again and again, so that the kill falls inside a write.
KILLER = """
import os, pathlib, random, time
import luxcue
from luxcue.output.runner import ManualRunner
from luxcue.service.saved_state import SavedState
from luxcue.service.state_file import StateFile

path, chance, interrupted = pathlib.Path("state.json"), random.Random(1), 0
show = luxcue.Show({"devices": {"d": {"type": "virtual", "channels": 1}}}, duration="forever")
with luxcue.Player(show, _runner=ManualRunner()) as player:
    file = StateFile(path, player._engine, [show._model])
    file.service()
    for _ in range(200):
        reader, writer = os.pipe()
        if not (child := os.fork()):
            os.write(writer, b"!")
            while True:
                player.master = chance.random()
                file.service(is_last=True)
        os.read(reader, 1)
        time.sleep(chance.uniform(0.002, 0.01))
        os.kill(child, 9)
        os.waitpid(child, 0)
        os.close(reader), os.close(writer)
        SavedState.read(path.read_bytes())
print(len(os.listdir()) - 1)
with luxcue.Player(show, state=path):
    pass
"""


def test_the_file_opens_after_each_of_200_kills_and_the_next_start_clears_up(tmp_path):
    interrupted_writes = int(subprocess.check_output([sys.executable, "-c", KILLER], cwd=tmp_path))
    assert interrupted_writes > 0
    assert [path.name for path in tmp_path.iterdir()] == ["state.json"]


def test_a_killed_player_comes_back_as_it_was_over_its_stale_socket(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    words = ROOT / "shows/status-lights.yaml", "--sim", "--socket", "control.sock", "--state", "state.json"
    with play(*words) as player:
        read_to(player, "Playing")
        for action in ("start charging", "blackout on", "assign battery 40%"):
            assert main(["send", "--socket", "control.sock", *action.split()]) == 0
        wait_until(lambda: Path("state.json").exists() and "battery" in Path("state.json").read_text())
    with play(*words) as player:
        read_to(player, "Restored the state")
        main(["status", "--json", "--socket", "control.sock"])
    status = json.loads(capsys.readouterr().out)
    assert (status["cues"], status["blackout"], status["variables"]) == (["charging"], True, {"battery": 0.4})
