"""These tests run real threads. They wait on events, and time nothing."""

import asyncio
import signal
import subprocess
import sys
import threading

import pytest

import luxcue
from luxcue.engine import Engine
from tests.support.live_shows import live_show, solid


def player_of(**keys):
    return luxcue.Player(live_show(timeline=[solid()]), sim=True, **keys)


def is_off(player):
    return player._engine.is_closed and not player.light().any()


def own_threads():
    return [each.name for each in threading.enumerate() if each.name == "luxcue end"]


def test_every_waiter_returns_at_the_end_and_can_wait_again_after_a_load():
    async def main():
        async with player_of(duration=0.1) as player:
            await asyncio.gather(player.finished(), player.finished())
            assert player.time == pytest.approx(0.1)
            await asyncio.to_thread(player.load, player.show, from_=1)
            await player.finished()
            assert player.time == pytest.approx(1.1)
        await player.finished()

    asyncio.run(main())


def test_waiters_share_one_blocking_call_and_return_when_the_player_closes(monkeypatch):
    calls, wait = [], Engine.wait
    monkeypatch.setattr(Engine, "wait", lambda *arguments: calls.append(1) or wait(*arguments))

    async def main():
        async with player_of() as player:
            patient = asyncio.create_task(player.finished())
            for _ in range(5):
                with pytest.raises(TimeoutError):
                    await asyncio.wait_for(player.finished(), 0.01)
            assert (patient.done(), len(player._watcher._waiters), player.light()[0]) == (False, 1, 1)
        await patient

    asyncio.run(main())
    assert (len(calls), own_threads()) == (1, [])


def test_cancelling_turns_the_lights_off():
    player = player_of()

    async def main():
        async with asyncio.timeout(None) as timeout, player:
            timeout.reschedule(0)
            await player.finished()

    with pytest.raises(TimeoutError):
        asyncio.run(main())
    assert is_off(player)
    assert signal.getsignal(signal.SIGTERM) is signal.SIG_DFL


@pytest.mark.parametrize("step", ["open", "close"])
def test_the_loop_runs_while_the_engine_blocks_and_a_cancelled_task_still_closes_it(step, monkeypatch):
    began, may_go_on, real = threading.Event(), threading.Event(), getattr(Engine, step)

    def blocking(*arguments):
        began.set()
        assert may_go_on.wait(20), "the event loop is blocked"
        real(*arguments)

    monkeypatch.setattr(Engine, step, blocking)
    player = player_of()

    async def play():
        async with player:
            pass

    async def main():
        task = asyncio.create_task(play())
        await asyncio.to_thread(began.wait)
        for _ in range(2):
            task.cancel()
            await asyncio.sleep(0.01)
        assert not task.done()
        may_go_on.set()
        with pytest.raises(asyncio.CancelledError):
            await task

    asyncio.run(main())
    assert is_off(player)
    assert signal.getsignal(signal.SIGTERM) is signal.SIG_DFL


def fail(player):
    player._engine._runner.fail(luxcue.DeviceError("the bus is gone"))


def test_a_failure_is_raised_to_every_waiter_and_not_again():
    async def main():
        async with player_of() as player:
            waiters = asyncio.gather(player.finished(), player.finished(), return_exceptions=True)
            await asyncio.sleep(0)
            fail(player)
            return await waiters

    assert list(map(str, asyncio.run(main()))) == ["the bus is gone"] * 2


@pytest.mark.parametrize("has_waited", [False, True])
def test_a_failure_that_no_task_waits_for_is_raised_at_the_end_of_the_block(has_waited):
    async def main():
        async with player_of() as player:
            if has_waited:
                with pytest.raises(TimeoutError):
                    await asyncio.wait_for(player.finished(), 0.01)
            fail(player)
            await asyncio.to_thread(player._watcher.join)

    with pytest.raises(luxcue.DeviceError, match="the bus is gone"):
        asyncio.run(main())


def test_a_failure_to_open_is_raised():
    async def main():
        async with player_of(actions=[luxcue.Action("start", cue="absent")]):
            pass

    with pytest.raises(luxcue.InputError, match="absent"):
        asyncio.run(main())
    assert signal.getsignal(signal.SIGTERM) is signal.SIG_DFL
    with pytest.raises(luxcue.Error, match="not playing"):
        asyncio.run(player_of().finished())


PROGRAM = """
import sys
import luxcue

rig = {"devices": {"d": {"type": "virtual", "channels": 1}}, "fixtures": {"led": {"device": "d"}}}
show = luxcue.Show(rig, timeline=[{"target": "led", "effect": "solid"}])
with luxcue.Player(show):
    assert "asyncio" not in sys.modules
import asyncio

async def main(player):
    try:
        async with player:
            asyncio.get_running_loop().call_soon(lambda: print(player.light()[0], flush=True))
            await player.finished()
    finally:
        print(player.light()[0])

asyncio.run(main(luxcue.Player(show)))
"""


@pytest.mark.parametrize(("number", "status"), [(signal.SIGTERM, 143), (signal.SIGINT, -signal.SIGINT)])
def test_a_signal_turns_the_lights_off(number, status):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL, "text": True}
    # A background job inherits a SIGINT that is ignored.
    program = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)" + PROGRAM
    with subprocess.Popen([sys.executable, "-c", program], **pipes) as process:
        assert process.stdout.readline() == "1.0\n"
        process.send_signal(number)
        assert (process.stdout.read(), process.wait()) == ("0.0\n", status)
