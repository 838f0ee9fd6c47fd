"""Lets asyncio tasks wait for an engine's blocking calls. asyncio is slow to import, so it is imported when used."""

import threading
from collections.abc import Callable
from contextlib import suppress

from luxcue.engine import Engine

_Waiter = Callable[[BaseException | None], None]
"""Gets the failure that stopped the show, or None."""


async def in_thread(work: Callable[[], None]) -> None:
    """Runs `work` on a thread of its own. If the task is cancelled, that takes effect only once `work` has ended."""
    import asyncio
    from concurrent.futures import ThreadPoolExecutor

    # The loop's own executor may be busy with the program's work, and turning the lights off must not wait for that.
    executor = ThreadPoolExecutor(1, "luxcue")
    result = asyncio.get_running_loop().run_in_executor(executor, work)
    executor.shutdown(wait=False)
    cancellation = None
    while not result.done():
        try:
            await asyncio.wait([result])
        except asyncio.CancelledError as error:
            cancellation = error
    if cancellation:
        raise cancellation from result.exception()
    result.result()


class EndWatcher:
    """One thread waits for the show's end on behalf of all tasks. It starts when the first task waits."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._lock = threading.Lock()
        self._thread: threading.Thread | None = None
        self._waiters: set[_Waiter] = set()
        self._failure: BaseException | None = None
        """A failure that the thread took from the engine, and that has not been raised to the program yet."""

    async def wait(self) -> None:
        import asyncio

        loop = asyncio.get_running_loop()
        ended: asyncio.Future[BaseException | None] = loop.create_future()

        def end(failure: BaseException | None) -> None:
            if not ended.cancelled():
                ended.set_result(failure)

        def waiter(failure: BaseException | None) -> None:
            with suppress(RuntimeError):  # the loop has been closed
                loop.call_soon_threadsafe(end, failure)

        with self._lock:
            self._waiters.add(waiter)
            if self._thread is None:
                self._thread = threading.Thread(target=self._watch, name="luxcue end", daemon=True)
                self._thread.start()
        try:
            failure = await ended
        finally:
            with self._lock:
                self._waiters.discard(waiter)
        if failure:
            self._failure = None
            raise failure

    def raise_failure(self) -> None:
        """Raises a failure that stopped the show, unless it has been raised already."""
        self._engine.raise_failure()
        failure, self._failure = self._failure, None
        if failure:
            raise failure

    def join(self) -> None:
        """Call this once the engine is closed."""
        if thread := self._thread:
            thread.join()

    def _watch(self) -> None:
        try:
            self._engine.wait()
        except BaseException as error:
            self._failure = error
        with self._lock:
            waiters, self._waiters, self._thread = self._waiters, set(), None
            failure = self._failure
        for waiter in waiters:
            waiter(failure)
