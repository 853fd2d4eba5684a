"""Who goes first on a shared server: replies to visitors, one by one, before frames and studies.

All threads share Python's one lock. Two that fight over it take longer than one after the other,
and a few that never rest slow every reply many times over.
"""

import math
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import takewhile

# A run or frame that has taken longer is a heavy job itself, and nobody waits for it.
_BRIEF_SECONDS = 0.25
_BRIEF_FRAME_SECONDS = 0.06
# Background work waits no longer at a time, so that it gets on, however busy the server.
_PATIENCE_SECONDS = 0.25

# The runs in the order of their arrival, each with the time of its start.
_line: dict[object, float] = {}
_moved = threading.Condition()
_one_frame = threading.Lock()
_frame_started = math.inf


def _is_clear(ticket: object = None) -> bool:
    """Whether no run is to be waited for ahead of this one, or in the whole line."""
    ahead = takewhile(lambda other: other is not ticket, _line)
    return all(time.monotonic() - _line[other] > _BRIEF_SECONDS for other in ahead)


@contextmanager
def replying() -> Iterator[None]:
    """Around a run of a page."""
    ticket = object()
    try:
        with _moved:
            _line[ticket] = math.inf
            while not _is_clear(ticket):
                _moved.wait(_BRIEF_SECONDS / 5)
            _line[ticket] = time.monotonic()
        yield
    finally:
        with _moved:
            del _line[ticket]
            _moved.notify_all()


def give_way() -> None:
    """Between two steps of background work."""
    with _moved:
        _moved.wait_for(_is_clear, _PATIENCE_SECONDS)


@contextmanager
def in_turn() -> Iterator[None]:
    """Around one frame of a drag. All tabs take turns."""
    global _frame_started
    while not _one_frame.acquire(timeout=_BRIEF_FRAME_SECONDS / 3):
        if time.monotonic() - _frame_started > _BRIEF_FRAME_SECONDS:
            give_way()
            yield
            return
    try:
        give_way()
        _frame_started = time.monotonic()
        yield
    finally:
        _frame_started = math.inf
        _one_frame.release()
