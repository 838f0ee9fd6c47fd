"""A signal's handler may raise at any line of a wait. That must leave no lock held, and raise nothing else."""

import itertools
import math
import sys
import threading
from types import SimpleNamespace

import pytest

from luxcue.log import background_log, flush_log
from luxcue.output.thread_runner import ThreadRunner
from luxcue.service.signals import Interrupted


def is_interrupted(work, step):
    """Runs `work`, and raises before its line number `step`, if it runs that many."""
    lines = itertools.count()

    def trace(_frame, event, _argument):
        if event == "line" and next(lines) == step:
            raise Interrupted
        return trace

    before = sys.gettrace()
    sys.settrace(trace)
    try:
        work()
    except Interrupted:
        return True
    finally:
        sys.settrace(before)
    return False


def returns_on_another_thread(work):
    thread = threading.Thread(target=work, daemon=True)
    thread.start()
    thread.join(10)
    return not thread.is_alive()


@pytest.fixture
def runner():
    runner = ThreadRunner()
    runner._scheduler = SimpleNamespace(ends_at=math.inf)
    return runner


def test_the_wait_for_the_end_of_a_show(runner):
    step = 0
    while is_interrupted(lambda: runner.wait(runner.now() + 0.005), step):
        assert returns_on_another_thread(runner.wake)
        assert returns_on_another_thread(lambda: runner.wait(math.inf))
        step += 1
    assert step > 3


def test_the_wait_for_the_log():
    step = 0
    with background_log():
        while is_interrupted(lambda: flush_log(None), step):
            assert flush_log(10)
            step += 1
    assert step > 3
