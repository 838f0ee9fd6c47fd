"""How far apart three player processes are, when a real Mosquitto has them start a show and fire cues.

They share this machine's clock, so this leaves out the error of chrony, and the delay of a network.
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path

import luxcue
from benchmarks.measure import Result, at_most
from luxcue.values.light import Light
from tests.support.live_shows import live_show, solid
from tests.support.mosquitto import MISSING, PROGRAM, Mosquitto, wait_until

CUES, EVERY_S, NOTICE_S = 40, 0.1, 0.5
FRAME_MS = 10


def play(url: str) -> None:
    """A board. For each line on its input, prints when its show began, and when it posted each change of light."""
    changes: list[float] = []
    with luxcue.Player(live_show(cues={"flash": [solid()]}), sim=True, mqtt=url) as player:
        scheduler, lit = player._engine._scheduler, False
        post = scheduler.outputs.post

        def watched(due: float, light: Light, programs: bytes | bytearray) -> None:
            nonlocal lit
            post(due, light, programs)
            if lit != (lit := bool(light.any())):
                changes.append(max(due, time.monotonic()))

        scheduler.outputs.post = watched  # type: ignore[method-assign]
        for _ in sys.stdin:
            with player._engine.frame_lock:
                began = scheduler.epoch + scheduler.playback.transport.timeline.seconds.when(0)
            print(json.dumps({"began": began, "changes": changes}), flush=True)
            changes.clear()


def run() -> Iterator[Result]:
    if not PROGRAM:
        yield Result("Three boards", MISSING)
        return
    with tempfile.TemporaryDirectory() as folder, ExitStack() as running:
        broker = running.enter_context(Mosquitto(Path(folder)))
        latest, send = running.enter_context(broker.watched())

        def boot(name: str) -> subprocess.Popen[str]:
            command = [sys.executable, "-m", "benchmarks.boards", broker.url]
            environment = os.environ | {"LUXCUE_MQTT_BOARD": name}
            board = subprocess.Popen(
                command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, env=environment
            )
            running.enter_context(board)
            wait_until(lambda: latest.get(f"status/{name}", {}).get("online"))
            return board

        boards = [boot(name) for name in "abc"]
        start = time.time() + NOTICE_S
        send("seek", time=0, at=start)
        for count in range(1, CUES + 1):
            send("toggle", cue="flash", at=start + count * EVERY_S)
        time.sleep(NOTICE_S + CUES * EVERY_S + NOTICE_S)
        reports = [_report(board) for board in boards]
        gaps = [_gap_ms(times) for times in zip(*(changes for _, changes in reports), strict=True)]
        assert len(gaps) == CUES
        yield at_most(
            "Three boards: timelines apart", _gap_ms([began for began, _ in reports]), FRAME_MS, " ms"
        )
        yield at_most(
            "Three boards: a timed cue's frames apart, median", statistics.median(gaps), FRAME_MS, " ms"
        )
        yield at_most(f"Three boards: the same, worst of {CUES}", max(gaps), FRAME_MS, " ms")

        boards[-1].kill()
        wait_until(lambda: not latest["status/c"]["online"])
        boards[-1] = boot("c")
        time.sleep(NOTICE_S)
        gap = _gap_ms([_report(board)[0] for board in boards])
        yield at_most(
            "Three boards: timelines apart, after one is killed and restarted", gap, FRAME_MS, " ms"
        )


def _report(board: subprocess.Popen[str]) -> tuple[float, list[float]]:
    assert board.stdout
    print(file=board.stdin, flush=True)
    report = json.loads(board.stdout.readline())
    return report["began"], report["changes"]


def _gap_ms(times: Sequence[float]) -> float:
    return 1000 * (max(times) - min(times))


if __name__ == "__main__":
    play(sys.argv[1])
