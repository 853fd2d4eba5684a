"""The names that the server answers to.

A web page elsewhere can point its own name at 127.0.0.1, and then read from a server on this
computer as if it were its own. Such requests still carry that name in their Host header.
"""

import ipaddress
import re
import socket

import streamlit as st
from starlette.datastructures import Headers
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Receive, Scope, Send

from tailpath.server.streamlit_internals import allow_hosts, is_host_allowed

_LOCAL_NAMES = ("localhost", "*.localhost", "127.0.0.1", "::1")


def _is_for_local_use(address: str) -> bool:
    """A base path is the sign of a proxy, which passes on a public name that we cannot know."""
    if not address or st.get_option("server.baseUrlPath").strip("/"):
        return False
    places = socket.getaddrinfo(address, None)
    return all(ipaddress.ip_address(place[4][0]).is_loopback for place in places)


def settle_names() -> None:
    """Allow this computer's names and those of the setting; on a shared server, by default any."""
    address, named = st.get_option("server.address"), st.get_option("server.allowedHosts")
    if named or _is_for_local_use(address):
        own = (address, st.get_option("browser.serverAddress"), *_LOCAL_NAMES)
        allow_hosts([*named, *filter(None, own)])


def _refusal(host: str) -> str:
    found = re.fullmatch(r"\[([\da-fA-F:]+)\](?::\d+)?|([\w.-]+)(?::\d+)?", host)
    name = (found[1] or found[2]) if found else "NAME"
    return (
        "This Tailpath server does not answer to the name in this address.\n\n"
        "On the computer that runs it, open it as localhost. If you run the server and the name "
        "is yours, as behind a proxy, start it with this environment variable:\n\n"
        f"    STREAMLIT_SERVER_ALLOWED_HOSTS={name}\n\n"
        "That is the setting server.allowedHosts. Separate several names with spaces.\n"
    )


class KnownHostsOnly:
    """Middleware for every route. Streamlit itself checks only the WebSocket, and says nothing."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan" or is_host_allowed(
            host := Headers(scope=scope).get("host", "")
        ):
            await self._app(scope, receive, send)
        else:
            await PlainTextResponse(_refusal(host), 403)(scope, receive, send)
