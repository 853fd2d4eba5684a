"""The files that every visitor needs, ours and Streamlit's: compressed once, and asked for early.

Streamlit sends its own files uncompressed, and its page names none of ours. A browser would learn
of each script only from the one before it, at the cost of a round trip each time.
"""

import gzip
import threading
from functools import cache
from pathlib import Path

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from tailpath.assets import ASSETS
from tailpath.server.offline.document import PLOTLY, imported_by
from tailpath.server.wire import short_hash

SCRIPTS = {path.name: path for path in sorted((ASSETS / "web").glob("*.js"))}
SCRIPTS["plotly.min.js"] = PLOTLY
# Part of each script's address, so that browsers may keep them for good.
VERSION = short_hash([(p.stat().st_size, p.stat().st_mtime_ns) for p in SCRIPTS.values()])

_PATH_SEND = "http.response.pathsend"
_TEXTS = (".html", ".js", ".css", ".json", ".svg")
_compressing = threading.Lock()


def takes_gzip(headers: Headers) -> bool:
    for offer in headers.get("accept-encoding", "").lower().replace(" ", "").split(","):
        coding, _, weight = offer.partition(";q=")
        if coding == "gzip":
            return not weight or bool(weight.strip("0."))
    return False


def _early_scripts() -> str:
    """Plotly is half of all the bytes. It comes last, and travels while Streamlit connects."""
    folder = f"./_tailpath/scripts/{VERSION}"
    names = imported_by("page.js", "sliders.js", "chart.js")
    return (
        "".join(f'<link rel="modulepreload" href="{folder}/{name}">' for name in names)
        + f'<link rel="preload" as="script" fetchpriority="low" href="{folder}/plotly.min.js">'
        + f'<script type="module" src="{folder}/plotly.js"></script>'
    )


def _styles() -> str:
    """They end the page, so as to win over Streamlit's own rules, and no run need send them."""
    sheets = sorted((ASSETS / "web").glob("*.css"))
    return f"<style>{''.join(sheet.read_text(encoding='utf-8') for sheet in sheets)}</style>"


def _plain(path: Path) -> bytes:
    content = path.read_bytes()
    if path.name == "index.html":
        for end, addition in (("</head>", _early_scripts()), ("</body>", _styles())):
            content = content.replace(end.encode(), (addition + end).encode(), 1)
    return content


@cache
def _kept(path: Path, etag: str) -> bytes:
    return gzip.compress(_plain(path), 6, mtime=0)


def _compressed(path: Path, etag: str) -> bytes:
    with _compressing:  # a class that arrives together does the work once
        return _kept(path, etag)


class StaticFiles:
    """Middleware that offers ASGI's extension for sending a file by its path, and so takes over
    the sending. Which file it is, and how long it may be kept, remains up to the route."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or scope["method"] != "GET":
            return await self._app(scope, receive, send)
        start: Message = {}

        async def relay(message: Message) -> None:
            nonlocal start
            if message["type"] == "http.response.start":
                start = message
                return
            if message["type"] == _PATH_SEND:
                path, headers = Path(message["path"]), MutableHeaders(scope=start)
                body = await _body(path, headers, takes_gzip(Headers(scope=scope)))
                message = {"type": "http.response.body", "body": body}
            if start:
                await send(start)
                start = {}
            await send(message)

        extensions = {**scope.get("extensions", {}), _PATH_SEND: {}}
        await self._app({**scope, "extensions": extensions}, receive, relay)


async def _body(path: Path, headers: MutableHeaders, compress: bool) -> bytes:
    """The file as it is to be sent. The headers are changed to suit."""
    etag = headers["etag"]
    if path.suffix in _TEXTS and "accept-encoding" not in headers.get("vary", "").lower():
        headers.add_vary_header("Accept-Encoding")
    if path.suffix in _TEXTS and compress:
        body = await run_in_threadpool(_compressed, path, etag)
        headers.update({"content-encoding": "gzip", "etag": f"W/{etag}"})
        del headers["accept-ranges"]
    else:
        body = await run_in_threadpool(_plain, path)
    if path.name == "index.html":  # it changes with our scripts, though its file does not
        del headers["etag"], headers["last-modified"], headers["accept-ranges"]
    headers["content-length"] = str(len(body))
    return body
