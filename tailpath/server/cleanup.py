"""Frees what a closed tab leaves behind.

Streamlit keeps a tab's session for a while, in case it reconnects, but drops it only when another
tab closes later, and then leaves it to Python's collector. On a quiet server an upload would stay
for good.
"""

import asyncio
import gc
import logging
import time

from tailpath.server import streamlit_internals, workers
from tailpath.state import budget

_last_seen: dict[str, float] = {}
_log = logging.getLogger(__name__)


def watch(tab: str) -> None:
    _last_seen[tab] = time.monotonic()


def _close_the_gone(patience: float) -> bool:
    now, closed = time.monotonic(), False
    for tab, seen in list(_last_seen.items()):
        if streamlit_internals.connection(tab)():
            _last_seen[tab] = now
        elif now - seen > patience:
            del _last_seen[tab]  # first, so that one tab that fails to close holds up no other
            streamlit_internals.close(tab)
            closed = True
    return closed


async def sweep(kept: float) -> None:
    """For as long as the server runs. After `kept` seconds Streamlit no longer finds a session."""
    closed = False
    while True:
        workers.release_idle()
        budget.share_out()
        await asyncio.sleep(max(kept / 8, 0.1))
        try:
            # A run or study that was still ending at the last sweep has let go by now.
            earlier, closed = closed, _close_the_gone(0.75 * kept)
            if closed or earlier:
                await streamlit_internals.release_last_tab()
                gc.collect()
        except Exception:
            _log.exception("Freeing a closed tab failed; the next sweep goes on")
            closed = True
