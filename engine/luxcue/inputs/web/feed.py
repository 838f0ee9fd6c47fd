"""Keeps the open pages up to date, over WebSockets.

One dictionary holds the newest message of each kind. A page asks when it is ready to draw, and is
sent what it has not seen. So nothing queues for a slow page, and nothing is sampled unless a page is asking.
"""

import asyncio
import json
import logging
import struct
import threading
import time
from contextlib import suppress
from typing import Any

from aiohttp import web

from luxcue.engine import Engine
from luxcue.errors import InputError
from luxcue.garbage import collector_paused
from luxcue.inputs.web.access import RequestRefused
from luxcue.inputs.web.catalogue import catalogue
from luxcue.inputs.web.chart import chart, with_song
from luxcue.inputs.web.preview import PreviewLayout
from luxcue.model.show import ShowModel
from luxcue.output.plan import plan_timeline

MOST_VIEWERS = 16
_PROTOCOL = "luxcue"
_FRAME_S, _STATUS_S, _HEARTBEAT_S = 1 / 30, 0.1, 20.0
_REST_PER_WORK = 4  # so that a huge rig's picture takes a fifth of a core at most

_Messages = dict[str, str | bytes]

_log = logging.getLogger("luxcue")


class PageFeed:
    def __init__(self, engine: Engine) -> None:
        self.viewers: set[object] = set()
        """Their connections."""
        self._sampler = _Sampler(engine)
        self._wanted = asyncio.Event()
        self._next: asyncio.Future[_Messages] = asyncio.Future()

    async def run(self) -> None:
        has_failed = False
        while await self._wanted.wait():
            began = time.monotonic()
            try:
                messages = await asyncio.to_thread(self._sampler.messages)
            except Exception as error:  # the next show may work, so the feed goes on
                if not has_failed:
                    _log.warning("the page cannot be drawn: %s", error)
                has_failed = True
            else:
                has_failed = False
                self._wanted.clear()
                self._next.set_result(messages)
                self._next = asyncio.Future()
            spent = time.monotonic() - began
            await asyncio.sleep(max(_FRAME_S - spent, min(_REST_PER_WORK * spent, 1)))

    async def serve(self, request: web.Request) -> web.WebSocketResponse:
        # Checked here because aiohttp would log the offer, and the token with it.
        if request.headers.get("Sec-WebSocket-Protocol", "").split(",")[0] != _PROTOCOL:
            raise RequestRefused(400, "this path is for the page's WebSocket")
        if len(self.viewers) >= MOST_VIEWERS:
            raise RequestRefused(503, f"{MOST_VIEWERS} pages are open already; close one")
        page = web.WebSocketResponse(
            protocols=[_PROTOCOL], heartbeat=_HEARTBEAT_S, max_msg_size=64, compress=False
        )
        self.viewers.add(connection := request.transport)
        try:
            await page.prepare(request)
            await self._answer(page)
        except (ConnectionError, TimeoutError):
            if isinstance(connection, asyncio.Transport):
                connection.abort()
        finally:
            self.viewers.discard(connection)
        return page

    async def _answer(self, page: web.WebSocketResponse) -> None:
        seen: _Messages = {}
        async for _ in page:
            self._wanted.set()
            messages = await asyncio.shield(self._next)
            async with asyncio.timeout(_HEARTBEAT_S):
                for kind, message in messages.items():
                    if message is not seen.get(kind):
                        await (
                            page.send_str(message) if isinstance(message, str) else page.send_bytes(message)
                        )
            seen = messages


class _Sampler:
    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._drawn: ShowModel | None = None
        self._charting: threading.Thread | None = None
        self._charted: ShowModel | None = None
        self._chart: tuple[ShowModel | None, str] = (None, "")
        self._status_due = 0.0

    def messages(self) -> _Messages:
        """The frame comes last: the time as a float64, then the dots' colours."""
        with self._engine.frame_lock:
            model, light = self._engine.model, self._engine.light()
            seconds = model.within_pass(self._engine.position)
        if model is not self._drawn:
            self._preview = PreviewLayout(model.rig)
            self._show = _message("show", {**catalogue(model), **self._preview.layout})
            self._drawn, self._status_due = model, 0.0
        if (now := time.monotonic()) >= self._status_due:
            self._status = _message("status", {**self._engine.status(), "clock": now})
            self._status_due = now + _STATUS_S
        if model is not self._charted and not (self._charting and self._charting.is_alive()):
            # A daemon thread, so that a long plan delays neither the picture nor closing.
            self._charted = model
            self._charting = threading.Thread(
                target=self._plan, args=[model], name="luxcue plan", daemon=True
            )
            self._charting.start()
        charted, bars = self._chart
        return {
            "show": self._show,
            **({"chart": bars} if charted is model else {}),
            "status": self._status,
            "frame": struct.pack("<d", seconds) + self._preview.colors(light),
        }

    def _plan(self, model: ShowModel) -> None:
        with collector_paused():  # a full collection would stop every thread, and frames would be skipped
            length, plan = plan_timeline(model)
            self._offer_chart(model, drawn := chart(model.items, length, plan))
        if model.soundtrack:
            with suppress(InputError):  # the player reports a damaged file
                self._offer_chart(model, with_song(drawn, model.soundtrack.file, length))

    def _offer_chart(self, model: ShowModel, drawn: dict[str, Any]) -> None:
        if self._engine.model is model:
            self._chart = model, _message("chart", drawn)
        else:
            self._charted = None


def _message(kind: str, body: dict[str, Any]) -> str:
    return json.dumps({"kind": kind, **body}, separators=(",", ":"))
