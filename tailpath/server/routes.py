"""What the server answers besides Streamlit: scripts, frames of a drag, and a chart's files."""

import json
from collections.abc import Awaitable, Callable, Iterable
from typing import Any

from starlette.concurrency import run_in_threadpool
from starlette.middleware import Middleware
from starlette.requests import ClientDisconnect, Request
from starlette.responses import FileResponse, Response, StreamingResponse
from starlette.routing import Route

from tailpath.server.frame_stream import gzipped, lines, rounded
from tailpath.server.hosts import KnownHostsOnly
from tailpath.server.live_charts import BY_TOKEN, LiveCharts, OutOfDate
from tailpath.server.static_files import SCRIPTS, StaticFiles, takes_gzip
from tailpath.server.static_files import VERSION as VERSION
from tailpath.server.wire import Json

_MAX_REQUEST_BYTES = 16_384
_UNLESS_ASKED: dict[str, Any] = {"hidden": [], "zoom": {}, "spans": {}}
_NOT_KEPT = {"Cache-Control": "no-store"}


async def _script(request: Request) -> Response:
    if (path := SCRIPTS.get(request.path_params["name"])) is None:
        return Response(status_code=404)
    headers = {"Cache-Control": "public, max-age=31536000, immutable"}
    return FileResponse(path, media_type="text/javascript", headers=headers)


def _streamed(parts: Iterable[Json], request: Request) -> Response:
    body, coding = lines(parts), "identity"
    if takes_gzip(request.headers):
        body, coding = gzipped(body), "gzip"
    headers = _NOT_KEPT | {"Content-Encoding": coding}
    return StreamingResponse(body, media_type="application/x-ndjson", headers=headers)


def _frames(live: LiveCharts, ask: dict[str, Any]) -> Iterable[Json]:
    frames = live.frames(ask["revision"], ask["slider"], ask["values"], ask["charts"])
    return (rounded(frame, ask["spans"]) for frame in frames)


def _offline(live: LiveCharts, ask: dict[str, Any]) -> Iterable[Json]:
    return live.offline(ask["revision"], ask["chart"], ask["slider"])


def _scene(live: LiveCharts, ask: dict[str, Any]) -> Iterable[Json]:
    return [live.scene(ask["revision"], ask["chart"])]


def _table(live: LiveCharts, ask: dict[str, Any]) -> Response:
    table = live.table(ask["revision"], ask["chart"], ask["hidden"], ask["zoom"])
    # The byte-order mark makes Excel read the Greek letters.
    return Response(table.encode("utf-8-sig"), media_type="text/csv", headers=_NOT_KEPT)


def _code(live: LiveCharts, ask: dict[str, Any]) -> Response:
    code = live.code(ask["revision"], ask["chart"])
    return Response(code, media_type="text/plain", headers=_NOT_KEPT)


def _well_formed(ask: Any, shape: dict[str, Any]) -> bool:
    def fits(value: object, kind: Any) -> bool:
        if isinstance(kind, list):
            return isinstance(value, list) and all(isinstance(item, kind[0]) for item in value)
        if isinstance(kind, dict):
            return isinstance(value, dict) and all(fits(item, kind[str]) for item in value.values())
        return isinstance(value, kind)

    return isinstance(ask, dict) and all(fits(ask.get(key), kind) for key, kind in shape.items())


def _endpoint(
    answer: Callable[[LiveCharts, dict[str, Any]], Response | Iterable[Json]], **shape: Any
) -> Callable[[Request], Awaitable[Response]]:
    async def endpoint(request: Request) -> Response:
        body = b""
        try:
            async for part in request.stream():
                if len(body := body + part) > _MAX_REQUEST_BYTES:
                    return Response(status_code=413)
            ask = _UNLESS_ASKED | json.loads(body)
        except (ValueError, TypeError, RecursionError):
            ask = None
        if not _well_formed(ask, {"token": str, "revision": str, **shape}):
            return Response(status_code=400)
        if (live := BY_TOKEN.get(ask["token"])) is None:
            return Response(status_code=404)
        try:
            reply = await run_in_threadpool(answer, live, ask)
        except OutOfDate:
            return Response(status_code=204)
        return reply if isinstance(reply, Response) else _streamed(reply, request)

    return endpoint


async def _cut_off(request: Request, error: Exception) -> Response:
    return Response(status_code=400)


# An upload that is cancelled or loses its connection is no fault of the server's.
ERROR_HANDLERS = {ClientDisconnect: _cut_off}

MIDDLEWARE = [Middleware(KnownHostsOnly), Middleware(StaticFiles)]

# Any prefix is accepted, so that the routes also work under `server.baseUrlPath`.
_ROOT = "/{prefix:path}_tailpath"
ROUTES = [
    Route(_ROOT + "/scripts/{version}/{name}", _script),
    Route(
        _ROOT + "/frames",
        _endpoint(
            _frames, slider=str, values=[int | float], charts=[str], spans={str: int | float}
        ),
        methods=["POST"],
    ),
    Route(
        _ROOT + "/table",
        _endpoint(_table, chart=str, hidden=[str], zoom={str: [int | float]}),
        methods=["POST"],
    ),
    Route(_ROOT + "/scene", _endpoint(_scene, chart=str), methods=["POST"]),
    Route(_ROOT + "/code", _endpoint(_code, chart=str), methods=["POST"]),
    Route(_ROOT + "/offline", _endpoint(_offline, chart=str, slider=str), methods=["POST"]),
]
