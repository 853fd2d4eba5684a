"""What the server answers besides Streamlit: scripts, frames of a drag, and a chart's files."""

import json
from collections.abc import Awaitable, Callable, Iterable
from typing import Any

from starlette.concurrency import run_in_threadpool
from starlette.middleware import Middleware
from starlette.requests import ClientDisconnect, Request
from starlette.responses import FileResponse, Response, StreamingResponse
from starlette.routing import Route

from tailpath.assets import ASSETS
from tailpath.server.hosts import KnownHostsOnly
from tailpath.server.live_charts import BY_TOKEN, LiveCharts, OutOfDate
from tailpath.server.offline.document import PLOTLY
from tailpath.server.wire import Json, short_hash

SCRIPTS = {path.name: path for path in sorted((ASSETS / "web").glob("*.js"))}
SCRIPTS["plotly.min.js"] = PLOTLY
# Part of each script's address, so that browsers may keep them for good.
VERSION = short_hash([(p.stat().st_size, p.stat().st_mtime_ns) for p in SCRIPTS.values()])

_MAX_REQUEST_BYTES = 16_384
_UNLESS_ASKED: dict[str, Any] = {"hidden": [], "zoom": {}}
# Compressing these takes longer than sending them.
_AS_THEY_ARE = {"Content-Encoding": "identity", "Cache-Control": "no-store"}


async def _script(request: Request) -> Response:
    if (path := SCRIPTS.get(request.path_params["name"])) is None:
        return Response(status_code=404)
    headers = {"Cache-Control": "public, max-age=31536000, immutable"}
    if request.client and request.client.host in ("127.0.0.1", "::1"):
        headers = _AS_THEY_ARE | headers
    return FileResponse(path, media_type="text/javascript", headers=headers)


def _streamed(parts: Iterable[Json]) -> Response:
    lines = (json.dumps(part) + "\n" for part in parts)
    return StreamingResponse(lines, media_type="application/x-ndjson", headers=_AS_THEY_ARE)


def _frames(live: LiveCharts, ask: dict[str, Any]) -> Response:
    return _streamed(live.frames(ask["revision"], ask["slider"], ask["values"], ask["charts"]))


def _offline(live: LiveCharts, ask: dict[str, Any]) -> Response:
    return _streamed(live.offline(ask["revision"], ask["chart"], ask["slider"]))


def _scene(live: LiveCharts, ask: dict[str, Any]) -> Response:
    return _streamed([live.scene(ask["revision"], ask["chart"])])


def _table(live: LiveCharts, ask: dict[str, Any]) -> Response:
    table = live.table(ask["revision"], ask["chart"], ask["hidden"], ask["zoom"])
    # The byte-order mark makes Excel read the Greek letters.
    return Response(table.encode("utf-8-sig"), media_type="text/csv", headers=_AS_THEY_ARE)


def _code(live: LiveCharts, ask: dict[str, Any]) -> Response:
    code = live.code(ask["revision"], ask["chart"])
    return Response(code, media_type="text/plain", headers=_AS_THEY_ARE)


def _well_formed(ask: Any, shape: dict[str, Any]) -> bool:
    def fits(value: object, kind: Any) -> bool:
        if isinstance(kind, list):
            return isinstance(value, list) and all(isinstance(item, kind[0]) for item in value)
        if isinstance(kind, dict):
            return isinstance(value, dict) and all(fits(item, kind[str]) for item in value.values())
        return isinstance(value, kind)

    return isinstance(ask, dict) and all(fits(ask.get(key), kind) for key, kind in shape.items())


def _endpoint(
    answer: Callable[[LiveCharts, dict[str, Any]], Response], **shape: Any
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
            return await run_in_threadpool(answer, live, ask)
        except OutOfDate:
            return Response(status_code=204)

    return endpoint


async def _cut_off(request: Request, error: Exception) -> Response:
    return Response(status_code=400)


# An upload that is cancelled or loses its connection is no fault of the server's.
ERROR_HANDLERS = {ClientDisconnect: _cut_off}

MIDDLEWARE = [Middleware(KnownHostsOnly)]

# Any prefix is accepted, so that the routes also work under `server.baseUrlPath`.
_ROOT = "/{prefix:path}_tailpath"
ROUTES = [
    Route(_ROOT + "/scripts/{version}/{name}", _script),
    Route(
        _ROOT + "/frames",
        _endpoint(_frames, slider=str, values=[int | float], charts=[str]),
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
