"""The memory of a dashboard that this process has started, with that of its workers."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from urllib.parse import urlsplit

import psutil

from evtcore.limits import MB


def server_at(address: str) -> psutil.Process:
    port = str(urlsplit(address).port)
    (server,) = (child for child in psutil.Process().children() if port in child.cmdline())
    return server


def megabytes(address: str) -> float:
    """Resident memory, in which pages that two processes share are counted twice."""
    server, total = server_at(address), 0
    for process in (server, *server.children(recursive=True)):
        with suppress(psutil.NoSuchProcess):
            total += process.memory_info().rss
    return total / MB


@contextmanager
def watched(address: str, every: float = 0.05) -> Iterator[list[float]]:
    """A list that grows by one reading in each interval."""
    readings, done = [megabytes(address)], threading.Event()

    def watch() -> None:
        while not done.wait(every):
            readings.append(megabytes(address))

    thread = threading.Thread(target=watch, daemon=True)
    thread.start()
    try:
        yield readings
    finally:
        done.set()
        thread.join(30)
