"""A process that runs blocks of studies."""

import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from multiprocessing import resource_tracker
from multiprocessing.shared_memory import SharedMemory
from typing import Any, TypeVar

from evtcore import cache
from evtcore.limits import MB
from tailpath.server.stopping import Stopped, Watch, stoppable

T = TypeVar("T")

CACHE_BYTES = 128 * MB
_flags: Any = None


def shield_new_workers() -> None:
    """Keep Ctrl-C from the processes that this thread starts, even before they have settled in."""
    if sys.platform != "win32":
        resource_tracker.ensure_running()  # its own start would lift the mask again
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})


def settle_in(server: int, flags: SharedMemory) -> None:
    """Take a low priority, and end with the server, even if that is killed.

    Among the `flags`, the server sets those of the tickets whose blocks it no longer wants.
    """
    global _flags
    _flags = flags
    cache.keep_within(CACHE_BYTES)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # on Ctrl-C the server ends its workers
    if hasattr(os, "nice"):
        os.nice(10)
        threading.Thread(target=_follow, args=(server,), daemon=True).start()


def run_block(ticket: int, block: Callable[[], T]) -> T:
    if _flags.buf[ticket]:
        raise Stopped
    with stoppable(Watch(lambda: not _flags.buf[ticket], grace=0)):
        return block()


def _follow(server: int) -> None:
    while os.getppid() == server:
        time.sleep(1)
    os._exit(0)
