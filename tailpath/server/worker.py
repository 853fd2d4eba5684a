"""The start of a process that runs blocks of studies."""

import os
import signal
import sys
import threading
import time
from multiprocessing import resource_tracker


def shield_new_workers() -> None:
    """Keep Ctrl-C from the processes that this thread starts, even before they have settled in."""
    if sys.platform != "win32":
        resource_tracker.ensure_running()  # its own start would lift the mask again
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})


def settle_in(server: int) -> None:
    """Take a low priority, and end with the server, even if that is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # on Ctrl-C the server ends its workers
    if hasattr(os, "nice"):
        os.nice(10)
        threading.Thread(target=_follow, args=(server,), daemon=True).start()


def _follow(server: int) -> None:
    while os.getppid() == server:
        time.sleep(1)
    os._exit(0)
