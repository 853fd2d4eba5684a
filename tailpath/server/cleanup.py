"""Frees what a closed tab leaves behind.

Streamlit keeps a tab's session for a while, in case it reconnects, but drops it only when another
tab closes later, and then leaves it to Python's collector. On a quiet server an upload would stay
for good.
"""

import asyncio
import gc
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import streamlit as st
from streamlit import runtime
from streamlit.proto.BackMsg_pb2 import BackMsg

_last_seen: dict[str, float] = {}


def watch(session_id: str) -> None:
    _last_seen[session_id] = time.monotonic()


def _close_the_gone(patience: float) -> bool:
    server, now, closed = runtime.get_instance(), time.monotonic(), False
    for session_id, seen in list(_last_seen.items()):
        if server.is_active_session(session_id):
            _last_seen[session_id] = now
        elif now - seen > patience:
            server.close_session(session_id)
            del _last_seen[session_id]
            closed = True
    return closed


class _Nobody:
    client_context = None

    def write_forward_msg(self, msg: object) -> None:
        pass


async def _pass_by() -> None:
    """Streamlit's sending loop holds the last session that it served, so give it an empty one."""
    server = runtime.get_instance()
    session_id = server.connect_session(_Nobody(), {})
    server.handle_backmsg(session_id, BackMsg(app_heartbeat=True))
    await asyncio.sleep(0.1)
    server.close_session(session_id)


async def _sweep() -> None:
    # Past this time Streamlit no longer finds a session, and so cannot be asked to close it.
    kept = st.get_option("server.disconnectedSessionTTL")
    closed = False
    while True:
        await asyncio.sleep(max(kept / 8, 0.1))
        # A run or study that was still ending at the last sweep has let go by now.
        earlier, closed = closed, _close_the_gone(0.75 * kept)
        if closed or earlier:
            await _pass_by()
            gc.collect()


@asynccontextmanager
async def lifespan(_: st.App) -> AsyncIterator[None]:
    gc.freeze()  # no collection need look through the libraries again
    sweeping = asyncio.create_task(_sweep())
    try:
        yield
    finally:
        sweeping.cancel()
