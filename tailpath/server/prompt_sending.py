"""A reply leaves the server in one piece, and at once. This reaches into asyncio and Uvicorn."""

import asyncio
import socket
from typing import Any

from uvicorn.protocols.websockets.websockets_sansio_impl import WebSocketsSansIOProtocol

_connection_made = WebSocketsSansIOProtocol.connection_made


class Gathering:
    """A transport that joins what is written to it in one round of the event loop.

    Each write lets go of Python's lock, and the next visitor's run is slow to give it back.
    """

    def __init__(self, transport: asyncio.WriteTransport) -> None:
        self._transport = transport
        self._parts: list[bytes] = []

    def __getattr__(self, name: str) -> Any:
        return getattr(self._transport, name)

    def write(self, part: bytes) -> None:
        if not self._parts:
            asyncio.get_running_loop().call_soon(self._flush)
        self._parts.append(part)

    def close(self) -> None:
        self._flush()
        self._transport.close()

    def _flush(self) -> None:
        parts, self._parts = self._parts, []
        if not self._transport.is_closing():
            self._transport.write(b"".join(parts))


def _gather(protocol: WebSocketsSansIOProtocol, transport: Any) -> None:
    gathering: Any = Gathering(transport)
    _connection_made(protocol, gathering)


def _no_delay(connection: socket.socket) -> None:
    """Asyncio does this only for a socket that says it is TCP, and Streamlit's does not say so.

    The end of a reply would then wait 40 ms for the browser to acknowledge its beginning.
    """
    if connection.family in (socket.AF_INET, socket.AF_INET6):
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)


def send_promptly() -> None:
    """Call this once, before the first tab connects."""
    asyncio.base_events._set_nodelay = _no_delay  # type: ignore[attr-defined]
    WebSocketsSansIOProtocol.connection_made = _gather  # type: ignore[assignment, method-assign]
