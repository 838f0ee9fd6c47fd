"""The web server's socket and thread."""

import asyncio
import logging
import os
import socket
import threading
from contextlib import suppress

from aiohttp import web

from luxcue.engine import Engine
from luxcue.errors import Error
from luxcue.inputs.web.access import TOKEN_VARIABLE, AccessControl
from luxcue.inputs.web.feed import PageFeed
from luxcue.inputs.web.routes import make_app
from luxcue.model.show import ShowModel
from luxcue.values.address import Address

MOST_CONNECTIONS = 64
_ACCEPT_EVERY_S, _RETRY_S = 0.002, 0.5

_log = logging.getLogger("luxcue")
# aiohttp quotes malformed requests in its log, and they may hold the token.
_silent_log = logging.Logger("luxcue web", logging.CRITICAL + 1)


class WebServer:
    """An `Input` that takes its port at once, and answers from the first `follow` on."""

    def __init__(self, address: Address, engine: Engine) -> None:
        self._access = AccessControl(address, os.environ.get(TOKEN_VARIABLE, ""))
        self._engine = engine
        self._socket = _listen(address)
        self._loop = asyncio.new_event_loop()
        self._closing = asyncio.Event()
        self._connections: list[asyncio.Transport] = []
        self._thread = threading.Thread(target=self._run, name="luxcue web", daemon=True)
        self.address = Address(*self._socket.getsockname()[:2])

    def prepare(self, model: ShowModel) -> None:
        pass

    def follow(self, model: ShowModel) -> None:
        if self._thread.ident is not None:
            return
        _log.info("The page is at http://%s/", self.address)
        if self._access.is_exposed:
            _log.warning("HTTP is not encrypted: anyone who can watch this network can read the token")
        self._thread.start()

    def close(self) -> None:
        if self._thread.is_alive():
            self._loop.call_soon_threadsafe(self._closing.set)
            self._thread.join()
        self._loop.close()
        self._socket.close()

    def _run(self) -> None:
        self._loop.run_until_complete(self._serve())
        self._loop.run_until_complete(self._loop.shutdown_default_executor())

    async def _serve(self) -> None:
        feed = PageFeed(self._engine)
        runner = web.AppRunner(
            make_app(self._engine, self._access, feed),
            access_log=None,
            logger=_silent_log,
            auto_decompress=False,
            handler_cancellation=True,
            shutdown_timeout=1,
        )
        await runner.setup()
        assert runner.server
        tasks = [asyncio.create_task(work) for work in (self._accept(runner.server, feed), feed.run())]
        await self._closing.wait()
        for task in tasks:
            task.cancel()
        await asyncio.wait(tasks)
        for connection in self._connections:
            connection.abort()
        await runner.cleanup()

    async def _accept(self, handlers: web.Server, feed: PageFeed) -> None:
        while True:
            try:
                client, _ = await self._loop.sock_accept(self._socket)
            except OSError:  # out of descriptors, most likely
                await asyncio.sleep(_RETRY_S)
                continue
            self._make_room(feed)
            with suppress(OSError):
                connection, _ = await self._loop.connect_accepted_socket(handlers, client)
                self._connections.append(connection)
            await asyncio.sleep(_ACCEPT_EVERY_S)

    def _make_room(self, feed: PageFeed) -> None:
        """Closes the oldest connection. Refusing the newest would let a few idle ones lock everyone out."""
        self._connections = [each for each in self._connections if each.get_protocol() is not None]
        if len(self._connections) >= MOST_CONNECTIONS:
            oldest = next(each for each in self._connections if each not in feed.viewers)
            self._connections.remove(oldest)
            oldest.abort()


def _listen(address: Address) -> socket.socket:
    try:
        listener = socket.create_server(
            address, family=socket.AF_INET6 if ":" in address.host else socket.AF_INET
        )
    except OSError as error:
        cause = (error.strerror or str(error)).partition(" (while")[0]
        fix = "use a free port, and an address of this machine"
        raise Error(f"cannot serve the page on {address}: {cause}; {fix}") from error
    listener.setblocking(False)
    return listener
