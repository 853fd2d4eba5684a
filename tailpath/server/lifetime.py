"""What happens when the server starts, and when it stops."""

import asyncio
import contextlib
import gc
import os
import sys
import threading
import webbrowser
from collections.abc import AsyncIterator

import streamlit as st
from starlette.formparsers import MultiPartParser

from tailpath.server.cleanup import sweep
from tailpath.server.hosts import settle_names
from tailpath.server.prompt_sending import send_promptly
from tailpath.server.streamlit_internals import server_url
from tailpath.server.streamlit_savings import economise
from tailpath.server.study_runner import end_studies

BROWSER_WANTED = threading.Event()


def _open_browser(url: str) -> None:
    # Without a screen Python would choose a text browser, which takes over the terminal.
    named = any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER")))
    if named or sys.platform in ("win32", "darwin"):
        with contextlib.suppress(webbrowser.Error, OSError, ValueError):  # the address is printed
            webbrowser.open(url)


@contextlib.asynccontextmanager
async def lifespan(_: st.App) -> AsyncIterator[None]:
    """The port is chosen and listens by now, and requests wait there until this yields."""
    settle_names()
    economise()
    send_promptly()
    # A signal ends the server with no last tidying. The process that then removes the workers'
    # locks inherits this option, and so does its job without calling them a leak.
    sys.warnoptions.append("ignore:resource_tracker")
    # An upload ends up in memory anyway. This way it needs no room in the temporary folder.
    MultiPartParser.spool_max_size = sys.maxsize
    gc.freeze()  # no collection need look through the libraries again
    sweeping = asyncio.create_task(sweep(st.get_option("server.disconnectedSessionTTL")))
    print(f"Tailpath is at {server_url()} (Ctrl-C stops it)", flush=True)
    if BROWSER_WANTED.is_set():
        threading.Thread(target=_open_browser, args=(server_url(),), daemon=True).start()
    try:
        yield
    finally:
        sweeping.cancel()
        end_studies()
