"""What each path answers. A call to the engine may wait for a lock, so it is made on another thread."""

import logging
from asyncio import to_thread
from functools import partial
from importlib.resources import files

from aiohttp import web
from aiohttp.typedefs import Handler

from luxcue.engine import Engine
from luxcue.errors import InputError
from luxcue.inputs.action_json import actions_from, json_value, refuse_at
from luxcue.inputs.web.access import AccessControl, RequestRefused
from luxcue.inputs.web.catalogue import catalogue
from luxcue.inputs.web.feed import PageFeed
from luxcue.inputs.web.metrics import metrics
from luxcue.values.words import as_list

LARGEST_BODY = 16_384
_TYPES = {"html": "text/html", "css": "text/css", "js": "text/javascript", "svg": "image/svg+xml"}
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"
    ),
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
}
_ADVICE = {401: {"WWW-Authenticate": "Bearer"}, 429: {"Retry-After": "1"}}

_log = logging.getLogger("luxcue")


def make_app(engine: Engine, access: AccessControl, feed: PageFeed) -> web.Application:
    page = _page()

    @web.middleware
    async def guarded(request: web.Request, handler: Handler) -> web.StreamResponse:
        try:
            access.check(request, needs_token=request.path not in page and request.path != "/healthz")
            return await handler(request)
        except RequestRefused as refusal:
            return _error(refusal.status, str(refusal))
        except InputError as error:
            return _error(400, str(error))
        except web.HTTPException as error:
            return _error(error.status, error.text or error.reason)
        except Exception as error:
            _log.error("the web server failed at a request: %s", type(error).__name__)
            return _error(500, "the player could not answer")

    app = web.Application(middlewares=[guarded], client_max_size=LARGEST_BODY)
    app.on_response_prepare.append(_add_headers)
    app.add_routes(
        [
            web.post("/api/actions", partial(_act, engine)),
            web.get("/api/status", partial(_status, engine)),
            web.get("/api/show", partial(_show, engine)),
            web.get("/healthz", partial(_health, engine)),
            web.get("/metrics", partial(_metrics, engine)),
            web.get("/feed", feed.serve),
            *(web.get(path, partial(_file, *file)) for path, file in page.items()),
        ]
    )
    return app


def _page() -> dict[str, tuple[bytes, str]]:
    """The page's files are read in advance, so that a request never chooses a path on disk."""
    return {
        f"/{file.name.removesuffix('index.html')}": (file.read_bytes(), kind)
        for file in (files("luxcue.inputs.web") / "static").iterdir()
        if (kind := _TYPES.get(file.name.rpartition(".")[2]))
    }


async def _add_headers(_: web.Request, response: web.StreamResponse) -> None:
    response.headers.update(_HEADERS)


def _error(status: int, reason: str) -> web.Response:
    return web.json_response({"error": reason}, status=status, headers=_ADVICE.get(status))


async def _file(body: bytes, kind: str, _: web.Request) -> web.Response:
    return web.Response(body=body, content_type=kind, charset="utf-8")


async def _act(engine: Engine, request: web.Request) -> web.Response:
    if request.content_type != "application/json":  # which no form can send
        raise RequestRefused(415, "send the action with `Content-Type: application/json`")
    body = json_value(await request.read())
    for fields in as_list(body):
        refuse_at(fields)
    await to_thread(lambda: engine.do(*actions_from(body, engine.show.commands)))
    return web.Response(status=204)


async def _status(engine: Engine, _: web.Request) -> web.Response:
    return web.json_response(await to_thread(engine.status))


async def _show(engine: Engine, _: web.Request) -> web.Response:
    return web.json_response(catalogue(engine.model))


async def _health(engine: Engine, _: web.Request) -> web.Response:
    """This path needs no token, so its answer gives no names."""
    if not await to_thread(engine.is_alive):
        return web.Response(status=503, text="stalled\n")
    if engine.faults():
        return web.Response(status=503, text="faulty\n")
    return web.Response(text="ok\n")


async def _metrics(engine: Engine, _: web.Request) -> web.Response:
    text = await to_thread(lambda: metrics(engine.status(), catalogue(engine.model), engine.is_alive()))
    headers = {"Content-Type": "text/plain; version=0.0.4; charset=utf-8"}
    return web.Response(body=text.encode(errors="replace"), headers=headers)
