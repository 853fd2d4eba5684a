"""The start of a process that runs blocks of studies."""

import os
import threading
import time


def settle_in(server: int) -> None:
    """Take a low priority, and end with the server, even if that is killed."""
    if hasattr(os, "nice"):
        os.nice(10)
        threading.Thread(target=_follow, args=(server,), daemon=True).start()


def _follow(server: int) -> None:
    while os.getppid() == server:
        time.sleep(1)
    os._exit(0)
